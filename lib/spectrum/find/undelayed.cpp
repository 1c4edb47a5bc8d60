#include "spectrum/find/undelayed.hpp"

#include <algorithm>
#include <numbers>

#include "spectrum/arithmetic.hpp"
#include "spectrum/find/eigenvalues.hpp"
#include "spectrum/matrix/branch_point.hpp"
#include "spectrum/matrix/powers.hpp"

namespace taufold::spectrum {

bool has_common_order(const Block& block) {
  return block.lags.empty() && block.has_cut && block.orders.front() < 1 &&
         std::ranges::count(block.orders, block.orders.front()) == block.size;
}

std::optional<std::vector<Root>> roots_of_common_order(const Block& block) {
  std::vector<Complex> eigenvalues = undelayed_eigenvalues(block);
  if (eigenvalues.empty()) return {};
  const double order = block.orders.front();
  std::vector<Root> roots;
  for (Root root : group_eigenvalues(std::move(eigenvalues), block.rate)) {
    const double size = modulus(root.value);
    const double angle = std::arg(root.value) / order;
    if (size <= axis_tolerance(0, block.rate)) {
      roots.push_back({0, weight(root)});
    } else if (angle < std::numbers::pi - cut_wedge) {
      root.value = std::polar(std::clamp(std::pow(size, 1 / order), tiny, huge), angle);
      roots.push_back(root);
    }
  }
  return roots;
}

Root root_at_origin(const Block& block) {
  // Rounding splits a double zero by less than this share of the rate.
  constexpr double split_zero = 1e-6;
  const auto zeros = std::ranges::count_if(
      eigenvalues_at_origin(block), [&](Complex value) { return modulus(value) <= split_zero * block.rate; });
  return {0, std::max(1, static_cast<int>(zeros))};
}

double origin_radius(const Block& block) {
  double least = infinity;
  for (const Complex value : eigenvalues_at_origin(block)) least = std::min(least, modulus(value));
  double radius = std::pow(100 * least, 1 / least_exponent(block));
  for (const double order : block.orders) radius = std::max(radius, std::pow(100 * least, 1 / order));
  return std::max(radius, 2 * tiny);
}

}  // namespace taufold::spectrum

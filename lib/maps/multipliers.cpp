#include "maps/multipliers.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "linalg/eigenvalues.hpp"

namespace taufold::maps {
namespace {

// The multipliers are those of a dense matrix, at a cost of the cube of this.
constexpr int most_coordinates = 400;
// Moduli are kept between this and its inverse.
constexpr double largest_modulus = 1e300;

}  // namespace

void require_dense_size(const Map& map) {
  if (map.size() <= most_coordinates) return;
  throw InputError(
      fmt::format("error: the map has {} states and earlier values, and the limit for multipliers is {}; "
                  "'simulate' takes more",
                  map.size(), most_coordinates));
}

Multipliers multipliers_of(Map& map, std::span<const double> points, std::span<const int> kept) {
  const std::size_t size = map.size();
  if (size == 1) {
    double product = 1;
    for (const double& point : points) {
      const std::vector<Map::Entry>& entries = map.jacobian({&point, 1});
      const double slope = entries.empty() || entries.front().column > 0 ? 0 : entries.front().value;
      if (!std::isfinite(slope)) return {};
      product = std::clamp(product * slope, -largest_modulus, largest_modulus);
    }
    return {product};
  }
  std::vector<Eigen::MatrixXd> factors;
  for (std::size_t first = 0; first < points.size(); first += size) {
    Eigen::MatrixXd whole = map.linearisation(points.subspan(first, size));
    if (!kept.empty()) {
      Eigen::MatrixXd block(kept.size(), kept.size());
      for (int i = 0; i < block.rows(); ++i) {
        for (int j = 0; j < block.cols(); ++j) block(i, j) = whole(kept[i], kept[j]);
      }
      whole = std::move(block);
    }
    if (!whole.allFinite()) return {};
    factors.push_back(std::move(whole));
  }
  return factors.size() == 1 ? linalg::eigenvalues(factors.front()) : linalg::product_eigenvalues(factors);
}

double growth(Complex multiplier) {
  return std::log(std::clamp(std::abs(multiplier), 1 / largest_modulus, largest_modulus));
}

std::optional<int> count_unstable(const Multipliers& multipliers, double tolerance) {
  if (multipliers.empty()) return {};
  return std::ranges::count_if(multipliers, [&](Complex value) { return growth(value) > tolerance; });
}

double distance_to(const Multipliers& multipliers, Complex value) {
  double least = INFINITY;
  for (const Complex multiplier : multipliers) least = std::min(least, std::abs(multiplier - value));
  return least;
}

Complex take_nearest(Multipliers& multipliers, Complex value) {
  const auto nearest =
      std::ranges::min_element(multipliers, {}, [&](Complex z) { return std::abs(z - value); });
  const Complex taken = *nearest;
  multipliers.erase(nearest);
  return taken;
}

double movement(const Multipliers& from, const Multipliers& to) {
  const auto seen = [](Multipliers values) {
    for (Complex& z : values) {
      const double modulus = std::abs(z);
      z *= modulus > 1 ? (2 - 1 / modulus) / modulus : modulus;
    }
    return values;
  };
  const Multipliers a = seen(from);
  const Multipliers b = seen(to);
  if (a.empty() || b.empty()) return 0;
  double most = 0;
  for (const Complex z : a) most = std::max(most, distance_to(b, z));
  for (const Complex z : b) most = std::max(most, distance_to(a, z));
  return most;
}

}  // namespace taufold::maps

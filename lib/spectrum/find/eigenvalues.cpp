#include "spectrum/find/eigenvalues.hpp"

#include <algorithm>
#include <span>

#include "linalg/eigenvalues.hpp"
#include "spectrum/arithmetic.hpp"

namespace taufold::spectrum {
namespace {

Complex mean_of(std::span<const Complex> values) {
  Complex sum = 0;
  for (const Complex value : values) sum += value;
  return sum / static_cast<double>(values.size());
}

bool coincide(std::span<const Complex> values, double rate) {
  const Complex mean = mean_of(values);
  const double size = modulus(mean) + 1e-6 * rate;
  if (size == 0) return true;
  for (int order = 2; order <= std::min<int>(4, values.size()); ++order) {
    Complex sum = 0;
    for (const Complex value : values) sum += std::pow((value - mean) / size, order);
    if (modulus(sum) > coincidence_tolerance) return false;
  }
  return true;
}

// Moves the eigenvalues that coincide with the first one next to it, and returns how many they are in all.
std::size_t gather_cluster(std::span<Complex> values, double rate) {
  const Complex first = values.front();
  const auto distance = [first](Complex value) { return modulus(value - first); };
  const double radius = 1e-2 * modulus(first) + 1e-12 * rate;
  const auto is_near = [&](Complex value) { return distance(value) <= radius; };
  const std::span near(values.begin(), std::partition(values.begin(), values.end(), is_near));
  std::ranges::sort(near, {}, distance);
  std::size_t count = near.size();
  while (count > 1 && !coincide(near.first(count), rate)) --count;
  return std::max<std::size_t>(count, 1);
}

}  // namespace

std::vector<Complex> undelayed_eigenvalues(const Block& block) {
  const auto entry = [&](int row, int column) { return entry_at(block, row, column, no_lag); };
  if (block.size == 1) return {entry(0, 0)};
  if (block.size == 2)
    return linalg::eigenvalues_of_two_by_two(entry(0, 0), entry(0, 1), entry(1, 0), entry(1, 1));

  Eigen::MatrixXd matrix = Eigen::MatrixXd::Zero(block.size, block.size);
  for (const Term& term : block.terms) {
    if (term.lag == no_lag) matrix(term.row, term.column) = term.value;
  }
  return linalg::unsorted_eigenvalues(matrix);
}

std::vector<Root> group_eigenvalues(std::vector<Complex> eigenvalues, double rate) {
  std::vector<Root> roots;
  roots.reserve(eigenvalues.size());
  for (std::span<Complex> rest = eigenvalues; !rest.empty();) {
    const auto cluster = rest.first(gather_cluster(rest, rate));
    rest = rest.subspan(cluster.size());
    const auto [lowest, highest] = std::ranges::minmax(cluster, {}, [](Complex z) { return z.imag(); });
    if (highest.imag() < 0) continue;
    const Complex mean = mean_of(cluster);
    roots.push_back({lowest.imag() > 0 ? mean : mean.real(), static_cast<int>(cluster.size())});
  }
  return roots;
}

}  // namespace taufold::spectrum

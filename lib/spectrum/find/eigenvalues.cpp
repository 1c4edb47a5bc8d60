#include "spectrum/find/eigenvalues.hpp"

#include <algorithm>
#include <span>

#include "spectrum/arithmetic.hpp"

namespace taufold::spectrum {
namespace {

// An eigenvalue's size is |z| + least_root_size * rate: nearer to zero, its error no longer shrinks with it.
constexpr double least_root_size = 1e-6;
// Only those within widest_cluster * |z| + widest_cluster_at_zero * rate of z are tried as its copies.
constexpr double widest_cluster = 1e-2;
constexpr double widest_cluster_at_zero = 1e-12;

Complex mean_of(std::span<const Complex> values) {
  Complex sum = 0;
  for (const Complex value : values) sum += value;
  return sum / static_cast<double>(values.size());
}

bool coincide(std::span<const Complex> values, double rate) {
  const Complex mean = mean_of(values);
  const double size = modulus(mean) + least_root_size * rate;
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
  const double radius = widest_cluster * modulus(first) + widest_cluster_at_zero * rate;
  const auto is_near = [&](Complex value) { return distance(value) <= radius; };
  const std::span near(values.begin(), std::partition(values.begin(), values.end(), is_near));
  std::ranges::sort(near, {}, distance);
  std::size_t count = near.size();
  while (count > 1 && !coincide(near.first(count), rate)) --count;
  return std::max<std::size_t>(count, 1);
}

}  // namespace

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

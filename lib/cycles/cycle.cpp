#include "cycles/cycle.hpp"

#include <algorithm>

namespace taufold::cycles {
namespace {

// Periods and parameters agree to this share, or to 100 times the tolerance: a fold is ill-conditioned.
constexpr double least_closeness = 1e-5;
// Extrema agree to this share of their size. They only tell apart cycles that share a period by symmetry.
constexpr double extrema_closeness = 1e-2;

}  // namespace

bool same_cycle(const CycleContext& context, const Cycle& a, const Cycle& b, int turns) {
  const double closeness = std::max(least_closeness, 100 * context.tolerance);
  if (std::abs(a.period - turns * b.period) > closeness * a.period) return false;
  if (!std::ranges::equal(a.winding, b.winding, {}, {}, [turns](int each) { return turns * each; }))
    return false;
  for (std::size_t p = 0; p < a.parameters.size(); ++p) {
    const double scale = context.parameters[p].scale(a.parameters[p]);
    if (std::abs(a.parameters[p] - b.parameters[p]) > closeness * scale) return false;
  }
  // A state that one of them has at zero, in a face, has no size of its own.
  for (std::size_t k = 0; k < a.max.size(); ++k) {
    const double size_a = std::max(std::abs(a.min[k]), std::abs(a.max[k]));
    const double size_b = std::max(std::abs(b.min[k]), std::abs(b.max[k]));
    if (size_a == 0 || size_b == 0) continue;
    if (std::abs(a.max[k] - b.max[k]) + std::abs(a.min[k] - b.min[k]) > extrema_closeness * size_a)
      return false;
  }
  return true;
}

}  // namespace taufold::cycles

#include "curves/steady/step_checks.hpp"

#include <algorithm>
#include <cmath>

#include "continuation/hermite.hpp"

namespace taufold::curves {
namespace {

// A term of the linearisation below this share of the typical rate moves no root that matters.
constexpr double negligible_term = 1e-4;
// Any other strays if |term - its cubic| > straying_share * the larger of its values at the step's ends.
constexpr double straying_share = 0.02;

// The most by which the crossings up to a position can have changed the number of unstable roots.
int roots_crossed(const spectrum::TrackedStep& step, double position) {
  int count = 0;
  for (const spectrum::RootEvent& event : step.events) {
    if (event.kind == spectrum::EventKind::node_focus || event.position > position + same_node) continue;
    count += event.root.multiplicity * (event.kind == spectrum::EventKind::pair_crossing ? 2 : 1);
  }
  return count;
}

}  // namespace

bool strays_inside(CurveContext& context, const continuation::Arc& arc, const spectrum::PathPoint& start,
                   const spectrum::PathPoint& end) {
  const std::vector<double>& sizes = context.initial.scaling.sizes;
  const double negligible = negligible_term * equilibria::typical_rate(start.system, sizes);
  for (const double r : {1.0 / 3, 2.0 / 3}) {
    const spectrum::LinearSystem& inside = context.site(arc.interpolate(r * arc.length()).u).linear;
    for (std::size_t k = 0; k < inside.coefficient_count(); ++k) {
      const double a = start.system.coefficient(k);
      const double b = end.system.coefficient(k);
      const double cubic = continuation::HermiteCubic<double>{a, start.slope.coefficient(k), b,
                                                              end.slope.coefficient(k), arc.length()}
                               .value(r);
      const double floor = inside.coefficient_unit(k, negligible, sizes);
      if (std::abs(inside.coefficient(k) - cubic) >
          straying_share * std::max(std::abs(a), std::abs(b)) + floor)
        return true;
    }
  }
  return false;
}

bool contradicts_step(CurveContext& context, std::span<const SpecialPoint> special_points,
                      const spectrum::Spectrum& start, const spectrum::TrackedStep& step) {
  return std::ranges::any_of(special_points, [&](const SpecialPoint& special) {
    if (special.kind != Kind::mark && special.kind != Kind::watch) return false;
    const std::optional<spectrum::PathPoint> point = context.path_point(special.point);
    if (!point || is_crowded(start) || is_crowded(step.end.spectrum)) return false;
    const spectrum::Spectrum here = leading_roots(point->system, &start);
    if (std::max(start.certainty, here.certainty) == spectrum::Certainty::uncertain) return false;
    const int crossed = roots_crossed(step, special.point.position);
    return here.unstable > start.unstable + start.on_axis + crossed ||
           here.unstable + here.on_axis < start.unstable - crossed;
  });
}

}  // namespace taufold::curves

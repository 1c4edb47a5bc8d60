#include "curves/steady/events.hpp"

#include <algorithm>
#include <cmath>

#include "curves/modes/mode_points.hpp"
#include "curves/steady/kind.hpp"
#include "curves/steady/singular_points.hpp"

namespace taufold::curves {
namespace {

using continuation::Arc;
using continuation::ArcPoint;

// A point at which the equations are singular is located to this scaled distance, and one with several zero
// roots to degenerate_blur.
constexpr double singular_blur = 1e-4;
constexpr double degenerate_blur = 3e-3;
// Within one step, marks or branch points that are nearer than this, scaled, are one.
constexpr double same_mark = 1e-15;
constexpr double same_branch_point = 1e-9;
// A pair with Im < least_frequency * (a typical rate) on the end of a range has shrunk to zero with a rate.
constexpr double least_frequency = 1e-6;
// A test has reached zero at the edge of the box if |after| < reached_share * |before|.
constexpr double reached_share = 1e-3;

// Beside a branch point the corrector's points are rough. So a root that touches zero may seem to cross it
// many times, and a mark on the branch point may be off it.
void merge_at_branch_points(const CurveContext& context, const Arc& arc, std::vector<SpecialPoint>& points) {
  const int varied = context.varied();
  for (SpecialPoint& mark : points) {
    const auto is_there = [&](const SpecialPoint& other) {
      return other.kind == Kind::branch && context.distance(mark.point.u, other.point.u) < singular_blur &&
             std::abs(mark.point.u[varied] - other.point.u[varied]) <
                 parameter_rounding * arc.scale()[varied];
    };
    const auto point = mark.kind == Kind::mark ? std::ranges::find_if(points, is_there) : points.end();
    if (point == points.end()) continue;
    mark.point.u.head(context.size()) = point->point.u.head(context.size());
    mark.point.position = point->point.position;
  }
  std::ranges::stable_sort(points, {}, [](const SpecialPoint& special) {
    return std::pair(special.point.position, special.kind == Kind::branch);
  });
  const auto same = [&](const SpecialPoint& a, const SpecialPoint& b) {
    return a.kind == b.kind && (a.kind == Kind::branch || a.kind == Kind::mark) &&
           context.distance(a.point.u, b.point.u) < (a.kind == Kind::mark ? same_mark : same_branch_point);
  };
  points.erase(std::unique(points.begin(), points.end(), same), points.end());
}

// A rate that is zero at the end of its range makes a zero root there, or a pair that shrinks to zero, but no
// crossing.
bool is_artefact_of_range(CurveContext& context, const SpecialPoint& special) {
  if (special.kind == Kind::mark || special.kind == Kind::fold || special.kind == Kind::watch ||
      !at_end_of_range(context, special.point.u))
    return false;
  if (special.kind == Kind::hopf)
    return special.root.value.imag() < least_frequency * context.rate_at(special.point.u);
  if (special.kind == Kind::turing && context.is_branch()) return false;
  return involves_modes(context.definition, special) || !is_nondegenerate(context, special);
}

}  // namespace

std::optional<ArcPoint> StepEvents::zero_of(const Arc::Test& test, const ArcPoint& from, const ArcPoint& to,
                                            double noise) const {
  if (auto point = arc.zero_between(test, from, to, noise)) return point;
  if (!at_end_of_range(context, to.u)) return {};
  const double before = test(from);
  const double after = test(to);
  const double slope = std::abs(after - before) / (to.position - from.position);
  if (std::abs(before) > noise &&
      std::abs(after) < std::min(0.1 * near_end * slope, reached_share * std::abs(before)))
    return to;
  return {};
}

bool StepEvents::is_oscillation(const spectrum::RootEvent& event) const {
  return event.kind == spectrum::EventKind::pair_crossing &&
         !context.search.domain().pinned_at_edge(context.equilibrium(arc.start().u), event.root.block);
}

std::vector<SpecialPoint> find_events(CurveContext& context, const Arc& arc, const spectrum::Spectrum* start,
                                      const spectrum::TrackedStep* step, Detail detail,
                                      std::span<const ModeCrossing> mode_crossings) {
  StepEvents events{.context = context, .arc = arc, .mode_crossings = mode_crossings};
  if (step) {
    events.crossings = step->events;
    events.first_roots = start;
    events.last_roots = &step->end.spectrum;
  }
  context.kind.find_events(events);
  add_mode_points(events);
  if (detail == Detail::full) {
    for (const Mark& mark : context.initial.study.marks) {
      for (ArcPoint& point : arc.passes(context.size() + mark.parameter, mark.value))
        events.add(Kind::mark, std::move(point));
    }
  }
  std::vector<SpecialPoint> points = std::move(events.found);
  std::erase_if(points, [&](const SpecialPoint& special) { return is_artefact_of_range(context, special); });
  std::ranges::stable_sort(points, {}, [](const SpecialPoint& special) { return special.point.position; });
  if (context.is_branch()) merge_at_branch_points(context, arc, points);
  return points;
}

void find_near_misses(const CurveContext& context, const Arc& arc, const spectrum::Spectrum& start,
                      const spectrum::Spectrum& end, std::vector<NearMiss>& found, Mode mode) {
  if (start.unstable != end.unstable) return;
  const Equilibrium place = context.equilibrium(arc.start().u);
  for (const spectrum::Root& root : start.roots) {
    const double side = root.value.real() > 0 ? 1 : -1;
    const double approach = -side * root.velocity.real();
    if (root.on_axis || !(approach > 0)) continue;
    if (mode == equilibria::uniform_mode && root.value.imag() != 0 &&
        context.search.domain().pinned_at_edge(place, root.block))
      continue;
    const spectrum::Complex predicted = root.value + arc.length() * root.velocity;
    const auto later = std::ranges::min_element(
        end.roots, {}, [&](const auto& other) { return std::abs(other.value - predicted); });
    if (later == end.roots.end() || later->block != root.block) continue;
    const double retreat = side * later->velocity.real();
    if (!(retreat > 0) || side * later->value.real() <= 0) continue;
    const double curvature = (approach + retreat) / arc.length();
    const double gap = std::max(std::abs(root.value.real()) - 0.5 * approach * approach / curvature, 0.0);
    found.push_back(
        {arc.interpolate(approach / curvature).u[context.varied()], gap, std::sqrt(2 * gap / curvature)});
  }
}

std::vector<SpecialPoint> marks_at(const CurveContext& context, const ArcPoint& point) {
  const auto marked = [&](const Mark& mark) {
    return point.u[context.size() + mark.parameter] == mark.value;
  };
  if (std::ranges::none_of(context.initial.study.marks, marked)) return {};
  return {{Kind::mark, point}};
}

double blur_of(const SpecialPoint& special) {
  if (special.kind == Kind::branch && special.root.multiplicity > 1) return degenerate_blur;
  return special.touching || special.kind == Kind::zero_hopf || special.kind == Kind::bogdanov_takens
             ? singular_blur
             : same_special_point;
}

}  // namespace taufold::curves

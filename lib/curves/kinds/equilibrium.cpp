#include <algorithm>
#include <array>
#include <cmath>

#include "curves/steady/hassard.hpp"
#include "curves/steady/kind.hpp"
#include "curves/steady/singular_points.hpp"

namespace taufold::curves {
namespace {

using continuation::ArcPoint;

// A branch point is solved for within this scaled distance of a zero root, whose place is rough there.
constexpr double branch_point_reach = 1e-4;
// A zero root is a fold if |d parameter / ds| < turning_share * (that at the ends of the step).
constexpr double turning_share = 1e-3;
// A scaled |d parameter / ds| < least_slope is rounding, and tells no direction.
constexpr double least_slope = 1e-9;
// A watched quantity is zero by rounding while |value| <= watch_noise * (its change over a scaled step of
// watch_probe).
constexpr double watch_noise = 1e-10;
constexpr double watch_probe = 1e-2;
// A root touches zero if it comes within this share of the way that it travels in the step: the error of the
// arc's interpolant.
constexpr double touching_share = 1e-6;
// Divergence is judged within this share of the range from its end. The pace is the scaled move of a state
// for a factor e in that gap; less of it convinces where the rates are infinite on the end.
constexpr double divergence_reach = 1e-8;
constexpr double pace_to_pole = 1e-4;
constexpr double pace_to_infinity = 2e-3;

// Points of the arc, its ends among them, with at most one zero of the test between neighbours. Where samples
// show the test turning back near zero, its extremum is solved for, since it may dip through and return.
std::vector<ArcPoint> separate_zeros(const continuation::Arc& arc, const continuation::Arc::Test& test,
                                     double noise) {
  constexpr double inset = 1e-6;  // Of the arc: a sample this near an end gives the slope there.
  constexpr std::array parts{0.0, inset, 0.25, 0.5, 0.75, 1 - inset, 1.0};
  std::array<double, parts.size()> values{};
  for (std::size_t k = 0; k < parts.size(); ++k) values[k] = test(arc.interpolate(parts[k] * arc.length()));

  std::vector<ArcPoint> knots{arc.start()};
  for (std::size_t k = 1; k + 1 < parts.size(); ++k) {
    const double side = values[k] < values[k - 1] ? 1 : -1;  // 1 for a minimum.
    const double rise = std::max(side * values[k - 1], side * values[k + 1]) - side * values[k];
    if (!(side * values[k + 1] >= side * values[k] && rise > noise && side * values[k] < 4 * rise)) continue;
    const auto height = [&](double position) { return side * test(arc.at(position)); };
    double position = parts[k] * arc.length();
    if (side * values[k] >= -noise) {
      position =
          continuation::bracketed_minimum(height, parts[k - 1] * arc.length(), parts[k + 1] * arc.length());
    }
    if (position > knots.back().position && height(position) < -noise) knots.push_back(arc.at(position));
  }
  knots.push_back(arc.end());
  return knots;
}

bool add_branch_point(StepEvents& step, ArcPoint point, double reach, const spectrum::Root& root = {}) {
  const auto exact =
      solve_branch_point(step.context.initial, point.u, step.context.varied() - step.context.size(), reach);
  if (!exact) return false;
  point.u = *exact;
  step.add(Kind::branch, std::move(point), root);
  return true;
}

void classify_zero_root(StepEvents& step, const spectrum::RootEvent& event) {
  ArcPoint point = step.point_of(event);
  if (step.context.definition.pins[event.root.block])
    return step.add(Kind::branch, std::move(point), event.root);
  const int varied = step.context.varied();
  const double drift =
      std::max(std::abs(step.arc.start().tangent[varied]), std::abs(step.arc.end().tangent[varied]));
  const bool turns = std::abs(point.tangent[varied]) < turning_share * drift;
  const bool simple = event.root.multiplicity == 1;
  if (simple && add_branch_point(step, point, branch_point_reach, event.root)) return;
  step.add(simple && turns ? Kind::fold : Kind::branch, std::move(point), event.root);
}

// On the side branch of a pitchfork, the parameter turns while the root only touches zero.
bool look_for_pitchfork(StepEvents& step) {
  const int varied = step.context.varied();
  const double before = step.arc.start().tangent[varied];
  const double after = step.arc.end().tangent[varied];
  if (!(before * after < 0) ||
      std::min(std::abs(before), std::abs(after)) < least_slope * step.arc.scale()[varied])
    return false;
  const auto slope = [&](double position) { return step.arc.interpolate(position).tangent[varied]; };
  const double position =
      continuation::bracketed_zero(slope, 0, step.arc.length(), before, after, least_slope);
  return add_branch_point(step, step.arc.interpolate(position), 0.5 * step.arc.length());
}

const spectrum::Root* real_root_nearest_zero(const spectrum::Spectrum& spectrum) {
  const spectrum::Root* nearest = root_nearest_zero(spectrum);
  return nearest && nearest->value.imag() == 0 ? nearest : nullptr;
}

// Where three branches cross, or two touch, a real root may come to zero and turn back.
void look_for_touching_root(StepEvents& step) {
  const spectrum::Root* before = step.first_roots ? real_root_nearest_zero(*step.first_roots) : nullptr;
  const spectrum::Root* after = step.last_roots ? real_root_nearest_zero(*step.last_roots) : nullptr;
  if (!before || !after) return;
  const double side = before->value.real() + after->value.real() > 0 ? 1 : -1;
  const double approach = -side * before->velocity.real();
  const double retreat = side * after->velocity.real();
  const double length = step.arc.length();
  const double height = side * (before->value.real() + after->value.real());
  if (!(approach > 0 && retreat >= 0 && height < (approach + retreat) * length)) return;

  CurveContext& context = step.context;
  const auto gap = [&](double position) {
    const auto point = context.path_point(step.arc.interpolate(position));
    const spectrum::Spectrum spectrum =
        point ? leading_roots(point->system, step.first_roots) : spectrum::Spectrum();
    const spectrum::Root* root = real_root_nearest_zero(spectrum);
    return root ? side * root->value.real() : height;
  };
  const double position = continuation::bracketed_minimum(gap, 0, length);
  ArcPoint point = step.arc.interpolate(position);
  if (std::abs(gap(position)) > touching_share * (approach + retreat) * length) return;
  if (equilibria_around(context, point.u).size() > 2)
    step.found.push_back(
        {.kind = Kind::branch, .point = std::move(point), .root = *before, .touching = true});
}

void watch(StepEvents& step, int aux) {
  const auto value = [&](const continuation::Point& point) {
    return step.context.problem.at(point.u).aux()[aux];
  };
  const double noise = watch_noise * std::abs(value({step.arc.start().u + watch_probe * step.arc.scale()}) -
                                              value(step.arc.start()));
  const std::vector<ArcPoint> knots = separate_zeros(step.arc, value, noise);
  for (std::size_t k = 1; k < knots.size(); ++k) {
    if (auto point = step.arc.zero_between(value, knots[k - 1], knots[k], noise)) {
      step.found.push_back({.kind = Kind::watch, .point = std::move(*point), .level = {.index = aux}});
    }
  }
}

// A state may grow so slowly, as ln p does at p = 0, that the end of the range comes within rounding before
// the escape bound does. It then still moves with each factor e in the gap, and no equilibrium lies on the
// end.
bool diverges_at_end_of_range(CurveContext& context, const continuation::Point& point) {
  const int varied = context.varied();
  const int k = varied - context.size();
  const Study& study = context.initial.study;
  const std::optional<double> end =
      end_near(study.settings.vary[k], study.core[k], point.u[varied], divergence_reach);
  if (!end || !((*end - point.u[varied]) * point.tangent[varied] > 0)) return false;

  const Vector drift = (*end - point.u[varied]) / point.tangent[varied] * point.tangent;
  int fastest = 0;
  const double pace = drift.cwiseQuotient(context.problem.scale(point.u)).cwiseAbs().maxCoeff(&fastest);
  Vector on_end = point.u;
  on_end[varied] = *end;
  if (std::ranges::any_of(context.problem.at(on_end).rates(), [](double rate) { return std::isinf(rate); }))
    return pace > pace_to_pole;
  return pace > pace_to_infinity && drift[fastest] * point.u[fastest] > 0 &&
         at_end_of_range(context, point.u) && !correct_holding(context.problem, on_end, varied);
}

// A branch of equilibria in one parameter. Its points are where the tracked roots cross the axis or meet. See
// docs/methods/diagrams.md.
class EquilibriumKind final : public SteadyKind {
 public:
  EquilibriumKind() : SteadyKind(Kind::equilibrium) {}

  std::unique_ptr<equilibria::Condition> condition(const InitialEquilibria& /*initial*/,
                                                   const Seed& /*seed*/) const override {
    return nullptr;
  }

  void find_events(StepEvents& step) const override {
    if (is_vertical(step.context, step.arc)) return;
    const bool ends_on_face = reaches_face(step.context, step.arc.end().u);
    bool zero_root = ends_on_face;
    for (const spectrum::RootEvent& event : step.crossings) {
      if (step.is_oscillation(event)) step.add(Kind::hopf, step.point_of(event), event.root);
      if (event.kind == spectrum::EventKind::node_focus)
        step.add(Kind::node_focus, step.point_of(event), event.root);
      if (event.kind == spectrum::EventKind::essential) step.add(Kind::essential, step.point_of(event));
      if (event.kind != spectrum::EventKind::real_crossing) continue;
      if (!ends_on_face || event.position < step.arc.length() - near_end) classify_zero_root(step, event);
      zero_root = true;
    }
    if (ends_on_face) add_branch_point(step, step.arc.end(), branch_point_reach);
    if (!zero_root && !look_for_pitchfork(step)) look_for_touching_root(step);
    for (const int aux : step.context.initial.study.watched) watch(step, aux);
  }

  std::optional<Ending> natural_ending(CurveContext& context, const continuation::Point& point,
                                       const Vector& /*origin*/) const override {
    if (diverges_at_end_of_range(context, point)) return Ending{End::unbounded};
    return {};
  }

  // Where the branch turns, the roots are no function of the parameter, and have no speed.
  void describe(CurveContext& context, const SpecialPoint& special, Solution& solution) const override {
    if (special.kind != Kind::hopf) return;
    const continuation::Point& point = special.point;
    const Vector direction = point.tangent.cwiseQuotient(context.problem.scale(point.u)).normalized();
    if (std::abs(direction[context.varied()]) > least_slope)
      add_crossing_speed(special.root.velocity / point.tangent[context.varied()], solution);
  }
};

}  // namespace

const SteadyKind& equilibrium_kind() {
  static const EquilibriumKind kind;
  return kind;
}

}  // namespace taufold::curves

#include "curves/periodic/branch_follower.hpp"

#include <algorithm>

#include "linalg/cancellation.hpp"

namespace taufold::curves::cycle_branch {
namespace {

using namespace cycles;
using continuation::Arc;
using continuation::Point;
using cycles::Branch;
using cycles::Ending;

constexpr double hopf_distance = 5e-4;  // The scaled amplitude at which a branch has arrived at a Hopf point.
// How far a family at one parameter value is followed. Its first unit is a swing at which the equations are
// still almost linear, so a family that is bounded may well grow a hundredfold.
constexpr double vertical_expansion = 1e3;
// Beyond a corner at the start, a point is sought at this scaled distance, and then at halves of it.
constexpr double first_leap = 1e-3;
// A step shorter than this is kept even if it ends beside a pitchfork: a shorter one would end no further
// off.
constexpr double shortest_leap = 1e-3;
// A branch is a canard where |d parameter / ds| < canard_slope, scaled: less than the mesh's usual error.
constexpr double canard_slope = 1e-2;
// A branch has not left the value of its Hopf point while |d parameter / ds| < level_slope, scaled. Once
// its cycles are large, the error of the mesh tilts it by up to vertical_slope.
constexpr double level_slope = 1e-7;
constexpr double vertical_slope = 1e-4;
// A branch has not got away from its Hopf point while its scaled amplitude is below this: two first steps.
constexpr double least_departure = 1e-2;
// Within this scaled distance of a bifurcation, an ordinary row may be on the wrong side of it by its mesh's
// error.
constexpr double beside_share = 1e-4;
// Doubled cycles part from their parent at about the pace of the steps; at less than this share of it they
// have not.
constexpr double least_odd_share = 1e-2;
// A branch has slipped onto its parent once its cycles have run twice over this scaled length. At a true
// halving they do so over some 1e-3.
constexpr double slipped_length = 2e-2;
// A step may be this many times as long as a multiplier needs to reach the circle: it then ends beyond it.
constexpr double crossing_reach = 1.7;
// For the multipliers' sake, no step is shorter than max(least_step_share * the last, least_multiplier_step).
constexpr double least_step_share = 0.3;
constexpr double least_multiplier_step = 0.003;
// A pitchfork may be ahead only if some multiplier has |growth| <= pitchfork_gap.
constexpr double pitchfork_gap = 0.01;
// A point found beyond a corner at the start is on the branch if its scaled distance < farthest_leap.
constexpr double farthest_leap = 0.01;

// The step over which no multiplier next to the unit circle goes much beyond it, at its present speed.
// Without `overshoot`, in its growth, the steps close in on a multiplier that only grazes the circle.
double step_for_multipliers(const Multipliers& before, const Multipliers& after, double length,
                            double overshoot) {
  double step = std::numeric_limits<double>::infinity();
  if (!before.trusted() || !after.trusted()) return step;
  for (int k = std::max(after.outside() - 1, 0); k <= after.outside(); ++k) {
    if (k >= std::ssize(before.values) || k >= std::ssize(after.values)) break;
    const double growth = after.growth(k);
    const double approach = (before.growth(k) - growth) * std::copysign(1 / length, growth);
    if (approach > 0) step = std::min(step, (overshoot + crossing_reach * std::abs(growth)) / approach);
  }
  // A real one that has passed through zero nears the other side of the circle, whatever its modulus did.
  if (after.outside() == 0 && !before.values.empty() && !after.values.empty()) {
    const std::complex<double> from = before.values[0];
    const std::complex<double> to = after.values[0];
    if (from.imag() == 0 && to.imag() == 0 && from.real() * to.real() < 0)
      step = std::min(step, (overshoot + crossing_reach * (1 - std::abs(to))) * length / std::abs(to - from));
  }
  return std::max({step, least_step_share * length, least_multiplier_step});
}

// Under a forcing, a pair that turns inside the unit circle may split as it passes the real axis, leave the
// circle and come back, with no sign of that in its modulus beforehand: a parametric resonance. This is the
// step in which no pair covers more than half of its way to 1 or -1.
double step_for_resonances(const Multipliers& before, const Multipliers& after, double length) {
  constexpr double least_modulus = 0.05;
  constexpr double least_step = 1e-3;
  double step = std::numeric_limits<double>::infinity();
  if (after.has_trivial || !before.trusted() || !after.trusted()) return step;
  for (const std::complex<double> value : after.values) {
    if (value.imag() <= 0 || std::abs(value) < least_modulus) continue;
    const auto earlier =
        std::ranges::min(before.values, {}, [&](auto other) { return std::abs(other - value); });
    const double way = std::min(std::abs(std::log(value)), std::abs(std::log(-value)));
    step = std::min(step, 0.5 * way * length * std::abs(value) / std::abs(value - earlier));
  }
  return std::max(step, least_step);
}

// On the side branch of a pitchfork a multiplier only touches 1, with the square of the parameter's slope.
// Newton's method is singular there, and a step that ends nearby may leave the branch. This is the step that
// ends as far beyond such a point as it starts before it, or zero if none is ahead.
double step_over_pitchfork(const Arc& arc, int index, const Multipliers& before, const Multipliers& after) {
  const double slope_ratio = arc.start().tangent[index] / arc.end().tangent[index];
  if (!before.trusted() || !after.trusted() || after.gap() > pitchfork_gap || !(slope_ratio > 1.3)) return 0;
  const double order = std::log(before.gap() / after.gap()) / std::log(slope_ratio);
  return order > 1.5 && order < 2.5 ? 2 * arc.length() / (slope_ratio - 1) : 0;
}

// Between a cycle that is surely stable and one that surely is not, there must be a bifurcation. A stretch of
// unknown stability has its own warning.
std::optional<std::array<std::vector<double>, 2>> unexplained_change(const CycleContext& context,
                                                                     const std::vector<Cycle>& cycles,
                                                                     const std::optional<Cycle>& origin,
                                                                     int varied) {
  const auto is_bifurcation = [](const Cycle& cycle) {
    return cycle.kind != Kind::cycle && cycle.kind != Kind::mark;
  };
  const auto beside_bifurcation = [&](const Cycle& row) {
    const double value = row.parameters[varied];
    const auto is_near = [&](const Cycle& point) {
      return std::abs(point.parameters[varied] - value) <
             beside_share * context.parameters[varied].scale(value);
    };
    return (origin && is_near(*origin)) || std::ranges::any_of(cycles, [&](const Cycle& point) {
             return is_bifurcation(point) && is_near(point);
           });
  };
  const Cycle* sure = nullptr;
  for (const Cycle& cycle : cycles) {
    const bool bifurcation = is_bifurcation(cycle);
    if (bifurcation || !cycle.unstable) sure = nullptr;
    if (bifurcation || !cycle.decisive) continue;
    if (sure && (sure->unstable == 0) != (cycle.unstable == 0) && !beside_bifurcation(cycle))
      return std::array{sure->parameters, cycle.parameters};
    sure = &cycle;
  }
  return {};
}

}  // namespace

BranchFollower::BranchFollower(const CycleContext& context, Start start)
    : context_(context),
      start_(std::move(start)),
      problem_(problem_from(context, start_)),
      locator_(problem_),
      turn_detector_(problem_),
      end_detector_(problem_, start_.orbit.point.u, hopf_distance),
      varied_(problem_.varied_index() - problem_.layout().parameter_index(0)) {}

void BranchFollower::advance(const Limits& limits) {
  End& end = branch_.ending.reason;
  if (resume_) {
    end = drive(*this, Point(*resume_), limits);
  } else if (!linalg::unless_cancelled(limits.cancelled, [&] { begin(limits); })) {
    end = End::cancelled;
  }
  if (!branch_.imprecise) branch_.imprecise = locator_.imprecise();
  if (!branch_.vertical) branch_.unexplained = unexplained_change(context_, branch_.cycles, origin_, varied_);
}

void BranchFollower::note_marks_skipped_from(const Start& hopf) {
  const auto parameters = [](const Start& start) {
    return start.orbit.layout.parameters(start.orbit.point.u);
  };
  for (const double mark : context_.parameters[varied_].marks) {
    if ((mark - parameters(hopf)[varied_]) * (mark - parameters(start_)[varied_]) >= 0) continue;
    branch_.imprecise.emplace(parameters(start_).begin(), parameters(start_).end())[varied_] = mark;
  }
}

bool BranchFollower::stuck_at_hopf() const {
  const Ending& ending = branch_.ending;
  return start_.origin == Origin::hopf && (ending.reason == End::stalled || ending.at_equilibrium) &&
         end_detector_.largest_amplitude() < least_departure;
}

void BranchFollower::begin(const Limits& limits) {
  End& end = branch_.ending.reason;
  end = End::stalled;
  if (start_.origin == Origin::linear_hopf && record_linear_family()) return;
  if (start_.origin == Origin::cycle) origin_ = locator_.describe(start_.orbit.point, {});
  const bool is_regular = start_.origin == Origin::attractor || start_.origin == Origin::face;
  if (is_regular && !record_entry()) return branch_.cycles.clear();
  end = drive(*this, start_.orbit.point, limits);
  if (end == End::stalled && branch_.cycles.empty()) {
    if (const auto point = past_sharp_turn()) end = drive(*this, *point, limits);
  }
}

continuation::FollowOptions BranchFollower::follow_options() const {
  continuation::FollowOptions options = cycles::follow_options(context_);
  if (resume_) options.first_step = resume_step_;
  return options;
}

Review BranchFollower::review(Arc& arc) {
  if (end_detector_.overshoots(arc) || problem_.outrun(arc)) return Review::retry();
  error_ = problem_.error(arc.end().u);
  after_ = locator_.multipliers(arc.end());
  return lands_on_pitchfork(arc) ? Review::retry() : Review{};
}

std::optional<End> BranchFollower::record(Arc& arc) {
  if (retraces_parent(arc)) {
    branch_.cycles.clear();
    return End::stalled;
  }
  auto orbit = std::make_shared<const Orbit>(Orbit{problem_.layout_at(arc.end().u), arc.end()});
  if (has_slipped_onto_parent(*orbit, arc.length())) return End::stalled;
  branch_.last = std::move(orbit);
  Cycle cycle = locator_.describe(arc.end(), {});
  if (error_ > 100 * context_.coarse_tolerance() && problem_.mesh_is_full() && !branch_.imprecise)
    branch_.imprecise = cycle.parameters;
  const bool outside = locator_.margin().value < -10 * std::max(error_, context_.fine_tolerance());
  const std::size_t first_row = branch_.cycles.size();
  std::vector<Event> events = find_events(arc, outside);
  if (changes_sides(cycle)) {
    for (Event& event : events) {
      if (event.cycle.kind == Kind::cycle_branch) event.ending = End::joined;
    }
  }
  add_stability(cycle, after_);
  std::vector<double> positions(events.size());
  std::ranges::transform(events, positions.begin(), &Event::position);
  if (const auto end = record_events(std::move(events))) return end;
  record_end(arc, std::move(cycle));
  if (!level_ || !start_.at_hopf()) turn_detector_.see(arc, first_row, std::move(positions), branch_.cycles);
  return look_ahead(arc);
}

// Also sets the accuracy of the mesh for that step.
double BranchFollower::next_step(const Arc& arc) {
  const int index = problem_.varied_index();
  canard_ = std::abs(arc.end().tangent[index]) < canard_slope * arc.scale()[index] &&
            (canard_ || (after_.trusted() && after_.gap() > 20));
  problem_.sharpen(canard_ ? 50 : 1);

  // On a branch that was switched to, a graze is usually the singular point where it ends, best stepped
  // over.
  const double overshoot = start_.origin == Origin::cycle ? 0.5 : 0;
  const double cautious = std::min(step_for_multipliers(before_, after_, arc.length(), overshoot),
                                   step_for_resonances(before_, after_, arc.length()));
  const double leap = step_over_pitchfork(arc, index, before_, after_);
  pitchfork_ahead_ = leap > 0;
  before_ = after_;
  const double step =
      std::min({end_detector_.next_step(), problem_.smooth_step(arc), std::max(cautious, leap)});
  resume_ = arc.end();
  resume_step_ = std::min(step, arc.length());
  return step;
}

End BranchFollower::explain(const continuation::Summary& summary) {
  return end_detector_.explain(summary.reason, branch_.cycles);
}

// Near a Bogdanov-Takens point the period rises so steeply with the amplitude that the branch has a corner
// right at its start. This finds a point just beyond.
std::optional<Point> BranchFollower::past_sharp_turn() {
  const auto& [u, tangent] = start_.orbit.point;
  const Vector scale = problem_.scale(u);
  const Vector direction = tangent / continuation::scaled_norm(tangent, scale);
  for (int halvings = 0; halvings < 18; ++halvings) {
    const auto found = correct(problem_, u + std::ldexp(first_leap, -halvings) * direction,
                               continuation::normal_to(direction, scale), scale, follow_options().corrector);
    if (found && continuation::scaled_norm(found->point.u - u, scale) < farthest_leap) return found->point;
  }
  return {};
}

// False if the first cycle is outside the domain, or is an unstable one that a chaotic trajectory came
// near.
bool BranchFollower::record_entry() {
  const Point& point = start_.orbit.point;
  const bool marked =
      std::ranges::count(context_.parameters[varied_].marks, point.u[problem_.varied_index()]) > 0;
  before_ = locator_.multipliers(point);
  branch_.cycles.push_back(locator_.refine(point, marked ? Kind::mark : Kind::cycle, varied_));
  return locator_.margin().value > -context_.tolerance &&
         (start_.origin == Origin::face || branch_.cycles.back().unstable.value_or(0) == 0);
}

// One cycle shows the whole family of a linear system, unless the domain ends it.
bool BranchFollower::record_linear_family() {
  const auto& [u, mode] = start_.orbit.point;
  locator_.describe({u + 1e3 * mode}, {});
  if (locator_.margin().value < 0) return false;
  branch_ = {{.ending = {End::unbounded}, .vertical = true}, {locator_.describe({u + mode}, {})}};
  return true;
}

// The first steps from a doubling may fall back onto the parent, run through twice.
bool BranchFollower::retraces_parent(const Arc& arc) {
  if (branch_.cycles.size() > 3 || start_.origin != Origin::cycle || !runs_twice(start_.orbit)) return false;
  const Vector odd = odd_part(problem_.layout_at(arc.end().u), arc.end().u);
  return continuation::scaled_norm(odd, arc.scale()) < least_odd_share * arc.length();
}

// On many loops the error of the mesh may round off a halving, so that the steps turn onto the parent, run
// through twice. The rows since then are dropped.
bool BranchFollower::has_slipped_onto_parent(const Orbit& orbit, double length) {
  if (start_.at_hopf() || !runs_twice(orbit)) {
    length_run_twice_.reset();
    rows_run_once_ = branch_.cycles.size() + 1;
    return false;
  }
  length_run_twice_ = length_run_twice_ ? *length_run_twice_ + length : 0;
  if (*length_run_twice_ < slipped_length) return false;
  branch_.cycles.resize(std::min(rows_run_once_, branch_.cycles.size()));
  return true;
}

// Whether a response has come through a face from the negative side. The branch beyond is followed by
// itself, in logarithms, and ends on that face.
bool BranchFollower::changes_sides(const Cycle& cycle) const {
  const model::System& system = context_.system();
  for (int s = 0; s < system.size() && system.form.has_responses && !branch_.cycles.empty(); ++s) {
    const int k = system.reported_index[s];
    if (context_.signs[s] != Sign::any && branch_.cycles.back().max[k] < 0 && cycle.min[k] > 0) return true;
  }
  return false;
}

// Within a fifth of the way from it, by the square law.
bool BranchFollower::lands_on_pitchfork(const Arc& arc) const {
  return pitchfork_ahead_ && after_.gap() < 0.04 * before_.gap() && arc.length() > shortest_leap;
}

std::vector<Event> BranchFollower::find_events(const Arc& arc, bool outside) {
  std::vector<Event> events;
  if (!branch_.cycles.empty() && !level_so_far(arc)) events = locator_.bifurcations(arc, before_, after_);
  // Doubled cycles have a multiplier that touches 1 where they meet their parent, and may pass it by its
  // error.
  std::erase_if(events, [](const Event& event) {
    return event.cycle.kind == Kind::cycle_branch && !event.ending && runs_twice(*event.cycle.orbit);
  });
  if (outside) events.push_back(locator_.exit(arc));
  for (const double value : context_.parameters[varied_].marks) {
    for (const auto& point : arc.passes(problem_.varied_index(), value)) {
      events.push_back({point.position, locator_.refine(point, Kind::mark, varied_)});
    }
  }
  std::ranges::stable_sort(events, {}, &Event::position);
  return events;
}

std::optional<End> BranchFollower::record_events(std::vector<Event> events) {
  for (Event& event : events) {
    if (!event.ending) event.ending = returns_to(event.cycle);
    branch_.cycles.push_back(std::move(event.cycle));
    if (event.ending) return event.ending;
  }
  return {};
}

// A closed branch is known by its bifurcations, as its unknowns change their meaning with the mesh.
std::optional<End> BranchFollower::returns_to(const Cycle& cycle) const {
  if (cycle.kind == Kind::mark) return {};
  if (origin_ && cycle.kind == Kind::cycle_branch && same_cycle(context_, cycle, *origin_))
    return End::closed;
  const auto repeated = [&](const Cycle& earlier) {
    return earlier.kind == cycle.kind && same_cycle(context_, cycle, earlier);
  };
  const auto first = std::ranges::find_if(branch_.cycles, repeated);
  if (branch_.cycles.end() - first > 8) return End::closed;
  return {};
}

// The end of the range is where users look, so it gets full accuracy.
void BranchFollower::record_end(const Arc& arc, Cycle cycle) {
  const double value = cycle.parameters[varied_];
  const Parameter& parameter = context_.parameters[varied_];
  if (std::ranges::count(parameter.marks, value) > 0) return;
  const bool last = value == parameter.low || value == parameter.high;
  branch_.cycles.push_back(last ? locator_.refine(arc.end(), Kind::cycle, varied_) : std::move(cycle));
}

// Whether the parameter has not moved since the Hopf point, beyond the error of the mesh.
bool BranchFollower::level_so_far(const Arc& arc) {
  const int index = problem_.varied_index();
  const double slope = std::abs(arc.end().tangent[index]) / arc.scale()[index];
  level_ = level_ && start_.at_hopf() && slope < (branch_.vertical ? vertical_slope : level_slope);
  branch_.vertical = level_ && end_detector_.amplitude() > 0.1;
  return level_;
}

std::optional<End> BranchFollower::look_ahead(const Arc& arc) {
  if (branch_.cycles.empty()) return {};
  const std::optional<Ending> ending = end_detector_.see(arc, branch_.cycles);
  if (!ending) {
    if (branch_.vertical && end_detector_.expansion() > vertical_expansion) return End::unbounded;
    return {};
  }
  if (ending->reason == End::joined && !ending->at_equilibrium)
    branch_.cycles.back() = locator_.refine(arc.end(), Kind::cycle_branch, {});
  branch_.ending = *ending;
  return ending->reason;
}

}  // namespace taufold::curves::cycle_branch

#include "cycles/event_locator.hpp"

#include <algorithm>

#include "linalg/eigenvalues.hpp"

namespace taufold::cycles {
namespace {

using continuation::Arc;
using continuation::ArcPoint;

constexpr double on_circle = 1e-4;         // The largest |growth| of a multiplier that makes a bifurcation.
constexpr double position_error = 1e-10;   // In scaled length.
constexpr double negligible_slope = 1e-4;  // Of the parameter, in scaled variables: as on a canard.
// A crossing is bracketed down to this scaled length, unless its multiplier reaches the circle sooner.
constexpr double crossing_bracket = 1e-12;
// Further multipliers with |growth| below this cross at the same point: a conjugate, or a symmetric twin.
constexpr double crossing_together = 1e-7;
// At a bifurcation the multipliers are resolved if one has |growth| <= this. Otherwise it has passed the
// circle within less than the accuracy of the point, and none is reported.
constexpr double resolved_growth = 1e-2;
// With no multiplier near the circle, one whose growth exceeds this passes it within less than rounding.
constexpr double wild_growth = 20;
// The multipliers on either side of a turn are taken this share of the step away from it.
constexpr double beside_turn = 0.05;
// No multiplier passes 1 and comes back within a step if at both ends all have |growth| > clear_gap.
constexpr double clear_gap = 2;
// A crossing is at a turn if the parameter's slope there is < level_share of its change over the step.
constexpr double level_share = 0.02;
// At a pitchfork, which is only interpolated, a multiplier touches 1 if its |growth| <= this.
constexpr double touching_growth = 1e-3;

bool is_real(std::complex<double> value) { return std::abs(value.imag()) < on_circle; }

// Whether an odd number of multipliers lie beyond 1 (side 1) or beyond -1 (side -1).
bool odd_beyond(const Multipliers& multipliers, double side) {
  const auto beyond = [side](auto z) { return z.real() * side > 0 && std::abs(z) > 1; };
  return std::ranges::count_if(multipliers.values, beyond) % 2 == 1;
}

// How many of the two parities differ.
int real_crossings(const Multipliers& a, const Multipliers& b) {
  return (odd_beyond(a, 1) != odd_beyond(b, 1) ? 1 : 0) + (odd_beyond(a, -1) != odd_beyond(b, -1) ? 1 : 0);
}

// Multipliers that stay on the circle, as in a conservative system, cross it only by their errors.
bool differ(const Multipliers& a, const Multipliers& b) {
  if (!a.trusted() || !b.trusted() || (!a.decisive() && !b.decisive())) return false;
  return a.outside() != b.outside() || real_crossings(a, b) > 0;
}

double slope(const Arc& arc, const Point& point, int index) {
  return point.tangent[index] / arc.scale()[index];
}

// On a canard the parameter stands still, but for the error of the mesh.
bool turns(const Arc& arc, int index, double tolerance) {
  const double before = slope(arc, arc.start(), index);
  const double after = slope(arc, arc.end(), index);
  return before * after < 0 && std::abs(before - after) * arc.length() > tolerance;
}

// Whether no multiplier can have come near 1 between two points.
bool clear_of_one(const Multipliers& a, const Multipliers& b) {
  return a.trusted() && b.trusted() && std::min(a.gap(), b.gap()) > clear_gap && !differ(a, b);
}

bool is_wild(const Multipliers& multipliers) {
  return multipliers.gap() > 1 && multipliers.growth(0) > wild_growth;
}

bool halves(CycleProblem& problem, const Arc& arc) {
  if (!problem.restriction().equal_halves || !problem.layout().closure.halved()) return false;
  const Vector before = odd_part(problem.layout_at(arc.start().u), arc.start().u);
  const Vector after = odd_part(problem.layout_at(arc.end().u), arc.end().u);
  return before.dot(after) < -0.5 * before.norm() * after.norm();
}

// Newton's method is singular at a pitchfork, so the zero of the test is interpolated between points that are
// solved on either side of it.
ArcPoint locate_pitchfork(const Arc& arc, const Arc::Test& test) {
  const auto zero = [&] {
    return continuation::bracketed_zero([&](double s) { return test(arc.interpolate(s)); }, 0, arc.length(),
                                        test(arc.start()), test(arc.end()), position_error);
  };
  for (const double distance : {0.1, 0.03}) {
    const double position = zero();
    for (const double side : {position - distance * arc.length(), position + distance * arc.length()}) {
      if (side > 0 && side < arc.length()) arc.at(side);
    }
  }
  return arc.interpolate(zero());
}

}  // namespace

void add_stability(Cycle& cycle, const Multipliers& multipliers) {
  if (!multipliers.trusted()) return;
  const bool critical = cycle.kind != Kind::cycle && cycle.kind != Kind::mark;
  cycle.unstable = multipliers.outside(std::max(multipliers.uncertainty(), critical ? on_circle : 0));
  cycle.decisive = multipliers.decisive();
  cycle.multipliers = multipliers.values;
  if (!multipliers.has_trivial) return;
  cycle.multipliers.emplace_back(multipliers.trivial);
  cycle.trivial_multiplier = multipliers.trivial;
  linalg::sort_by_modulus(cycle.multipliers);
}

CycleEventLocator::CycleEventLocator(CycleProblem& problem)
    : coarse_(problem),
      fine_(problem.sibling()),
      context_(problem.context()),
      floquet_(context_),
      sampler_(context_) {}

// If that fails, the fine problem is left a copy of the coarse one and the points as they were.
bool CycleEventLocator::move_to_fine_mesh(std::span<Point> points, std::optional<int> holding) {
  std::vector<Point> refined(points.begin(), points.end());
  fine_.imitate(coarse_);
  if (!fine_.refine(refined, context_.fine_tolerance(), holding)) {
    fine_.imitate(coarse_);
    return false;
  }
  std::ranges::move(refined, points.begin());
  return true;
}

Multipliers CycleEventLocator::multipliers(const Point& point) {
  Multipliers coarse = floquet_(coarse_, point.u, Accuracy::coarse);
  Point refined = point;
  if (coarse.decisive() || !move_to_fine_mesh({&refined, 1}, {})) return coarse;
  return floquet_(fine_, refined.u, Accuracy::fine);
}

Cycle CycleEventLocator::describe(const Point& point, const Multipliers& multipliers) {
  Cycle cycle = sampler_.describe(coarse_.layout_at(point.u), point.u, ordinary_rows);
  add_stability(cycle, multipliers);
  return cycle;
}

Cycle CycleEventLocator::report(const Point& point, const Multipliers& multipliers, Kind kind) {
  Cycle cycle = sampler_.describe(fine_.layout_at(point.u), point.u, special_rows);
  cycle.kind = kind;
  if (kind == Kind::cycle || kind == Kind::mark || multipliers.gap() <= resolved_growth)
    add_stability(cycle, multipliers);
  if (kind == Kind::cycle) return cycle;
  cycle.orbit = std::make_shared<const Orbit>(Orbit{fine_.layout_at(point.u), point});
  if (!imprecise_ && misses_tolerance(point)) imprecise_ = cycle.parameters;
  return cycle;
}

Cycle CycleEventLocator::refine(const Point& point, Kind kind, std::optional<int> holding) {
  Point refined = point;
  move_to_fine_mesh({&refined, 1}, holding);
  return report(refined, floquet_(fine_, refined.u, Accuracy::fine), kind);
}

// Where a front has moved across the mesh during the step, the fine mesh must also fit it halfway.
Arc CycleEventLocator::fine_arc(const Arc& arc) {
  std::vector<Point> points{arc.start(), arc.end()};
  if (coarse_.error(arc.end().u) > 3 * context_.coarse_tolerance())
    points.push_back(arc.at(0.45 * arc.length()));
  move_to_fine_mesh(points, {});
  return fine_arc_between(points);
}

Arc CycleEventLocator::fine_arc_between(std::span<Point> points) {
  const Vector scale = fine_.scale(points[0].u);
  points[0].tangent /= continuation::scaled_norm(points[0].tangent, scale);
  return {fine_, points[0], points[1], scale, fine_corrector()};
}

CycleEventLocator::Probe CycleEventLocator::probe(ArcPoint point) {
  Multipliers multipliers = floquet_(fine_, point.u, Accuracy::fine);
  return {std::move(point), std::move(multipliers)};
}

std::vector<Event> CycleEventLocator::bifurcations(const Arc& arc, const Multipliers& before,
                                                   Multipliers& after) {
  const bool turned =
      turns(arc, coarse_.varied_index(), context_.fine_tolerance()) && !clear_of_one(before, after);
  if (!turned && !differ(before, after) && !halves(coarse_, arc)) return {};

  // A mesh that fits both ends may miss a kink that moves between them. It is then fitted to the points too.
  constexpr int most_tries = 6;
  const auto imprecise_before = imprecise_;
  std::optional<Arc> fine(fine_arc(arc));
  for (int tries = 1;; ++tries) {
    std::vector<Event> events = events_within(*fine, turned, after);
    std::vector<Point> points{fine->start(), fine->end()};
    for (Event& event : events) {
      event.position *= arc.length() / fine->length();
      if (!event.cycle.orbit) continue;
      // Where the multiplier has jumped over the circle, it is the mesh that has placed the point.
      const Point& point = event.cycle.orbit->point;
      if (event.cycle.decisive ? fine_.error(point.u) > 4 * context_.fine_tolerance()
                               : misses_tolerance(point))
        points.push_back(point);
    }
    if (points.size() == 2 || tries == most_tries || fine_.mesh_is_full() ||
        !fine_.refine(points, context_.fine_tolerance()))
      return events;
    fine.emplace(fine_arc_between(points));
    imprecise_ = imprecise_before;
  }
}

bool CycleEventLocator::misses_tolerance(const Point& point) {
  return context_.misses_tolerance(fine_.error(point.u));
}

std::vector<Event> CycleEventLocator::events_within(const Arc& fine, bool turned, Multipliers& after) {
  const Probe start = probe(fine.start());
  const Probe end = probe(fine.end());
  if (end.multipliers.trusted() && end.multipliers.outside() != after.outside()) after = end.multipliers;
  std::vector<Event> events;
  find_crossings(fine, start, end, 0, events);
  const bool folds =
      std::ranges::count(events, Kind::cycle_fold, [](const Event& e) { return e.cycle.kind; }) > 0;
  if (halves(fine_, fine)) {
    const Vector odd = odd_part(fine_.layout_at(fine.start().u), fine.start().u);
    const Probe found = probe(locate_pitchfork(
        fine, [&](const Point& point) { return odd.dot(odd_part(fine_.layout_at(point.u), point.u)); }));
    // An unresolved doubling coincides with a fold of the parent, which is the point that the diagram has.
    const bool resolved = !found.multipliers.trusted() || !is_wild(found.multipliers);
    events.push_back({found.point.position,
                      report(found.point, found.multipliers, resolved ? Kind::period_doubling : Kind::cycle),
                      End::joined});
  } else if (!folds && turned && turns(fine, fine_.varied_index(), 20 * context_.fine_tolerance())) {
    if (!events.empty() || !find_crossings_around_turn(fine, start, end, events)) {
      if (auto event = examine_turn(fine, start, end)) events.push_back(std::move(*event));
    }
  }
  return events;
}

std::array<CycleEventLocator::Probe, 2> CycleEventLocator::locate_crossing(const Arc& arc, const Probe& a,
                                                                           const Probe& b, int k) {
  const double at_a = a.multipliers.growth(k);
  const double at_b = b.multipliers.growth(k);
  const double enough = context_.fine_tolerance() * std::min(1.0, std::abs(at_a - at_b));
  Probe best = std::abs(at_a) < std::abs(at_b) ? a : b;
  Probe outside = at_a > 0 ? a : b;
  const auto growth = [&](double position) {
    Probe here = probe(arc.at(position));
    const double value = here.multipliers.growth(k);
    if (value > 0) outside = here;
    if (std::abs(value) < std::abs(best.multipliers.growth(k))) best = std::move(here);
    return std::abs(value) > enough ? value : 0;
  };
  continuation::bracketed_zero(growth, a.point.position, b.point.position, at_a, at_b, crossing_bracket);
  return {std::move(best), std::move(outside)};
}

// The k-th largest modulus passes 1 where the count outside the circle passes k. Crossings in opposite
// directions, which leave the count but change a parity, are first separated by bisection.
void CycleEventLocator::find_crossings(const Arc& arc, const Probe& a, const Probe& b, int depth,
                                       std::vector<Event>& events) {
  constexpr int deepest = 24;
  if (!differ(a.multipliers, b.multipliers)) return;
  const auto [low, high] = std::minmax({a.multipliers.outside(), b.multipliers.outside()});
  if (real_crossings(a.multipliers, b.multipliers) > high - low) {
    if (depth == deepest) return;
    const Probe middle = probe(arc.at((a.point.position + b.point.position) / 2));
    find_crossings(arc, a, middle, depth + 1, events);
    find_crossings(arc, middle, b, depth + 1, events);
    return;
  }
  const int index = fine_.varied_index();
  for (int k = low; k < high; ++k) {
    const auto [found, outside] = locate_crossing(arc, a, b, k);
    if (!found.multipliers.trusted()) continue;
    // A multiplier that jumps over the circle makes a point only where stability is lost by it.
    const bool jumps = std::abs(found.multipliers.growth(k)) > on_circle;
    if (jumps && (k > 0 || !a.multipliers.decisive() || !b.multipliers.decisive())) continue;

    const std::complex<double> critical = (jumps ? outside : found).multipliers.values[k];
    const double slope_change = std::abs(slope(arc, arc.end(), index) - slope(arc, arc.start(), index));
    const bool level = std::abs(slope(arc, found.point, index)) <
                       (jumps ? 1 : level_share) * slope_change + negligible_slope;
    const Kind kind = !is_real(critical)    ? Kind::torus
                      : critical.real() < 0 ? Kind::period_doubling
                      : level               ? Kind::cycle_fold
                                            : Kind::cycle_branch;
    events.push_back({found.point.position, report(found.point, found.multipliers, kind)});
    if (jumps) {
      events.back().cycle.unstable = 0;
      return;
    }
    while (k + 1 < high && std::abs(found.multipliers.growth(k + 1)) < crossing_together) ++k;
  }
}

// A multiplier may pass 1 at a fold and come back at a branch point within one step, which looks like the
// side of a pitchfork. But there it stays on one side of 1.
bool CycleEventLocator::find_crossings_around_turn(const Arc& arc, const Probe& a, const Probe& b,
                                                   std::vector<Event>& events) {
  if (!a.multipliers.decisive() || !b.multipliers.decisive()) return false;
  const int index = fine_.varied_index();
  const double turn =
      locate_pitchfork(arc, [&](const Point& point) { return slope(arc, point, index); }).position;
  const double reach = beside_turn * arc.length();
  for (const double position : {turn - reach, turn + reach}) {
    if (position <= 0 || position >= arc.length()) continue;
    const Probe beside = probe(arc.at(position));
    if (!beside.multipliers.decisive() || odd_beyond(beside.multipliers, 1) == odd_beyond(a.multipliers, 1))
      continue;
    find_crossings(arc, a, beside, 0, events);
    find_crossings(arc, beside, b, 0, events);
    break;
  }
  return !events.empty();
}

// The parameter turns, and no multiplier was seen to pass 1. If one only touches 1, this is the side branch
// of a pitchfork, which from here would repeat itself or its mirror image. Otherwise it is a fold that the
// multipliers could not show.
std::optional<Event> CycleEventLocator::examine_turn(const Arc& arc, const Probe& a, const Probe& b) {
  const int index = fine_.varied_index();
  const auto level = [&](const Point& point) { return slope(arc, point, index); };
  const bool trusted = a.multipliers.trusted() && b.multipliers.trusted();
  if (trusted && odd_beyond(a.multipliers, 1) == odd_beyond(b.multipliers, 1)) {
    const Probe found = probe(locate_pitchfork(arc, level));
    if (found.multipliers.gap() > touching_growth) return {};
    return Event{found.point.position, report(found.point, found.multipliers, Kind::cycle_branch),
                 End::joined};
  }
  const Probe found = probe(arc.locate(level, a.point, level(a.point), b.point, level(b.point)));
  const bool refuted = found.multipliers.trusted() && found.multipliers.gap() > resolved_growth;
  if (refuted || fine_.error(found.point.u) > context_.tolerance) return {};
  return Event{found.point.position, report(found.point, found.multipliers, Kind::cycle_fold)};
}

// On the fine mesh the turn may lie just outside the step, by no more than the error of the coarse one.
Event CycleEventLocator::apex(const Arc& arc, double direction) {
  const Arc fine = fine_arc(arc);
  const int index = fine_.varied_index();
  const auto rise = [&](const Point& point) { return direction * slope(fine, point, index); };
  const double before = rise(fine.start());
  const double after = rise(fine.end());
  const Probe found =
      probe(before > 0 && after < 0 ? fine.locate(rise, fine.start(), before, fine.end(), after)
            : after >= 0            ? fine.end()
                                    : fine.start());
  return {found.point.position * arc.length() / fine.length(),
          report(found.point, found.multipliers, Kind::cycle_fold)};
}

Event CycleEventLocator::exit(const Arc& arc) {
  const Arc fine = fine_arc(arc);
  const auto [position, crossing] = sampler_.exit(fine_, fine);
  const Probe found = probe(fine.at(position));
  return {position * arc.length() / fine.length(), report(found.point, found.multipliers, Kind::cycle),
          crossing};
}

}  // namespace taufold::cycles

#include "diagram/plane/cycle_curves.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <numbers>

#include "curves/kinds/registry.hpp"
#include "curves/periodic/cycle_report.hpp"
#include "diagram/line/connection_points.hpp"
#include "diagram/plane/close_curves.hpp"
#include "diagram/plane/outline.hpp"

namespace taufold::diagram {
namespace {

using curves::as_cycle;
using curves::to_solution;
using cycles::Cycle;
using Emergence = curves::PeriodicKind::Emergence;

constexpr double curve_closeness = 5e-3;  // What a chord may be off its curve, in scaled length.
// The work for all stretches of curves that bound no stable cycles: about 0.6 s. Half a curve may take one of
// halves_sharing_work parts of what is left, and none begins with less than least_spare_work.
constexpr std::int64_t work_for_minor_curves = 5'000'000;
constexpr std::int64_t least_spare_work = 500'000;
constexpr int halves_sharing_work = 2;
// The curves of cycles with more loops than this lie too close to those before them to be told apart.
constexpr int most_loops_on_curve = 4;
// A pair of roots at a point of codimension two is critical if |Re| < on_axis_share * Im: the point's own
// error.
constexpr double on_axis_share = 1e-6;
// A curve that stays within this scaled distance of its start would be drawn as a point.
constexpr double shortest_curve = 1e-5;
// A special cycle within this share of a range from its end lies on the edge of the box, where a rate that
// vanishes can bring a multiplier to 1 with no bifurcation.
constexpr double on_edge_share = 1e-8;

// The frequencies of the pairs of roots on the axis.
std::vector<double> frequencies(const Solution& solution) {
  std::vector<double> omegas;
  for (const auto root : solution.roots) {
    if (std::abs(root.real()) < on_axis_share * root.imag()) omegas.push_back(root.imag());
  }
  return omegas;
}

bool is_source(const Point& point) {
  return std::ranges::any_of(curves::periodic_kinds(), [&](const curves::PeriodicKind* kind) {
    return kind->emerges_from(point.kind) != Emergence::never;
  });
}

// Whether it leaves a Hopf point, or a branch that does. Such cycles are no windows, whatever their shape.
bool is_primary(const Strand& strand) {
  return strand.is_from_hopf() ||
         (strand.origin && strand.origin->owner && strand.origin->owner->is_from_hopf());
}

// Whether the curve is of little use there: its cycles are unstable anyway, or deep in a cascade.
bool is_minor(const Cycle& cycle) { return cycle.unstable > 0 || is_long_cycle(cycle.states); }

}  // namespace

CycleCurves::CycleCurves(const curves::Study& study, Result& result)
    : study_(study),
      result_(result),
      context_(cycle_context(study)),
      spare_work_(study.allowance(work_for_minor_curves)) {
  std::ranges::copy_if(result.points, std::back_inserter(sources_), is_source);
}

void CycleCurves::follow_from_points() {
  study_.report("curves of cycle bifurcations");
  for (const Point& point : sources_) {
    for (const curves::PeriodicKind* kind : curves::periodic_kinds()) trace_from(point, *kind);
  }
}

void CycleCurves::follow_from(const CycleCuts& cuts) {
  struct Special {
    const Cycle* cycle;
    int held;
    bool bounds_stability;
  };
  if (!std::exchange(has_seen_cuts_, true))
    spare_work_ = std::llround(cuts.share_for_minor() * static_cast<double>(spare_work_));
  std::vector<geometry::Polyline> homoclinic;
  for (const Branch& curve : result_.branches) {
    if (std::ranges::any_of(curve.solutions, meets_shilnikov)) add_outline(curve, study_, homoclinic);
  }
  std::vector<Special> specials;
  for (const CycleCut& cut : cuts.all()) {
    for (const Strand& strand : cut.cycles->strands()) {
      for (std::size_t row = 0; row < strand.special.size() && !strand.dropped; ++row) {
        const Cycle* cycle = strand.special[row].get();
        if (!cycle || !cycle->orbit || !curves::periodic_kind(cycle->kind)) continue;
        // A doubling at which the branch ends belongs to the cycles of half the period.
        if (cycle->kind == Kind::period_doubling && runs_twice(*cycle->orbit)) continue;
        // Cycles that are stable only in a window, or in a sliver, make no region of their own.
        const auto is_stable = [&](std::size_t k) {
          return k < strand.rows.size() && strand.rows[k].unstable == 0 &&
                 (is_primary(strand) || !cuts.is_long(strand.rows[k].profile.state)) &&
                 cut.stable_width(strand.rows[k]) > 2 * audit_margin;
        };
        const bool bounds_stability = (is_stable(row - 1) || is_stable(row + 1)) && !is_minor(*cycle);
        // A note tells of the endless cycles beside such a curve.
        if (bounds_stability ||
            distance_to(homoclinic, vertex_of(study_, cycle->parameters)) > 2 * audit_margin)
          specials.push_back({cycle, 1 - cut.cut.varied, bounds_stability});
      }
    }
  }
  // Bifurcations pile up without end in a cascade and near some homoclinic orbits, at ever longer periods.
  std::ranges::stable_sort(specials, {}, [](const Special& each) {
    return std::pair(!each.bounds_stability, each.cycle->period);
  });
  study_.report("curves of cycle bifurcations");
  for (const Special& each : specials) trace_through(*each.cycle, each.held, each.bounds_stability);
}

void CycleCurves::finish() {
  if (study_.cancelled()) return;
  for (const Seed& seed : unstarted_) {
    if (already_traced(seed.kind, seed.parameters, seed.period)) continue;
    if (seed.bounds_stability) {
      const std::string text = fmt::format("the {} curve at {} could not be started", to_string(seed.kind),
                                           study_.describe(seed.parameters));
      if (is_near_edge(study_, seed.parameters, on_edge_share)) {
        results::note(result_, text + ", on the edge of the box");
      } else if (const std::optional<int> id = curve_beside(study_, result_, {&seed.parameters, 1})) {
        results::note(result_,
                      fmt::format("{}; it lies too close beside curve {} to bound a region", text, *id));
      } else {
        results::warn(result_, text);
      }
    } else {
      results::note(result_,
                    seed.was_left
                        ? "to save work, some curves of unstable cycles, or in cascades or windows, are not "
                          "followed; `effort` buys more"
                        : "some curves of unstable cycles, or in cascades or windows, could not be started");
    }
  }
  if (cut_short_.empty()) return;
  result_.notes.push_back(
      fmt::format("curve{} {} may go on beyond an end marked effort, where the cycles are unstable, or those "
                  "of a cascade or a narrow window",
                  cut_short_.size() > 1 ? "s" : "", fmt::join(cut_short_, ", ")));
}

// Parameters and period in scaled variables, with the scales of the place `near`.
Eigen::Vector3d CycleCurves::place(const std::vector<double>& parameters, double period,
                                   const std::vector<double>& near) const {
  return {parameters[0] / context_.parameters[0].scale(near[0]),
          parameters[1] / context_.parameters[1].scale(near[1]), std::log(period) / 2};
}

bool CycleCurves::already_traced(Kind kind, const std::vector<double>& parameters, double period) const {
  const Eigen::Vector3d here = place(parameters, period, parameters);
  const auto offset = [&](const auto& row) -> Eigen::Vector3d {
    return place(row.first, row.second, parameters) - here;
  };
  for (const Track& track : tracks_) {
    for (std::size_t k = 1; track.kind == kind && k < track.rows.size(); ++k) {
      const Eigen::Vector3d from = offset(track.rows[k - 1]);
      const Eigen::Vector3d chord = offset(track.rows[k]) - from;
      const double along =
          std::clamp(-from.dot(chord) / (chord.squaredNorm() + std::numeric_limits<double>::min()), 0.0, 1.0);
      if ((from + along * chord).norm() < curve_closeness) return true;
    }
  }
  return false;
}

// Where it cannot be carried on and bounds nothing stable, it is left as it would be to save work.
cycles::Branch CycleCurves::follow(const curves::CycleCurveStart& start, double direction,
                                   bool is_wanted_whole) {
  const linalg::WorkMeter meter;
  const std::int64_t allowance = spare_work_ / halves_sharing_work;
  std::int64_t counted = 0;
  std::int64_t spent = 0;
  const auto is_known = [&](const Cycle& cycle) {
    return already_traced(start.kind->kind, cycle.parameters, cycle.period);
  };
  const auto is_enough = [&](const Cycle& cycle) {
    const std::int64_t step = meter.spent() - std::exchange(counted, meter.spent());
    return (!is_wanted_whole || is_minor(cycle)) && (spent += step) > allowance;
  };
  cycles::Branch curve = curves::follow_cycle_curve(context_, start, direction, is_known, is_enough);
  End& end = curve.ending.reason;
  // Towards its point of codimension two the test vanishes with a power of the swing, and is lost in
  // rounding.
  if (end == End::stalled && source_near(curve.cycles.back(), *start.kind))
    curve.ending = {.reason = End::joined, .at_equilibrium = true};
  if ((end == End::stalled || end == End::limit) && (!is_wanted_whole || is_minor(curve.cycles.back()))) {
    end = End::effort;
    spent += meter.spent() - counted;
  }
  spare_work_ -= spent;
  return curve;
}

// A curve may emerge along each of the point's frequencies.
void CycleCurves::trace_from(const Point& point, const curves::PeriodicKind& kind) {
  const Emergence emergence = kind.emerges_from(point.kind);
  if (emergence <= Emergence::only_as_end) return;
  const Solution& solution = point.solution;
  const std::vector<double> omegas = frequencies(solution);
  for (std::size_t k = 0; k < omegas.size() && !study_.cancelled(); ++k) {
    const double period = 2 * std::numbers::pi / omegas[k];
    if (already_traced(kind.kind, solution.parameters, period)) continue;
    const double angle =
        std::abs(std::remainder(omegas[(k + 1) % omegas.size()] * period, 2 * std::numbers::pi));
    const auto start =
        curves::curve_from(context_, hopf_point(study_, solution, omegas[k]), kind, std::polar(1.0, angle));
    if (!start) {
      if (emergence == Emergence::always) unstarted_.push_back({kind.kind, solution.parameters, period});
      continue;
    }
    cycles::Branch curve = follow(*start, 1, true);
    if (curve.cycles.size() > 2)
      add(kind.kind, {{.ending = {End::joined}}}, as_cycle(solution, omegas[k]), std::move(curve));
  }
}

void CycleCurves::trace_through(const Cycle& cycle, int held, bool bounds_stability) {
  if (study_.cancelled() || already_traced(cycle.kind, cycle.parameters, cycle.period)) return;
  if (std::ranges::count(unstarted_, cycle.parameters, &Seed::parameters) > 0) return;
  Seed seed{cycle.kind, cycle.parameters, cycle.period, bounds_stability};
  seed.was_left =
      !bounds_stability && (spare_work_ < least_spare_work ||
                            loops_of(cycle.states) > most_loops_on_curve * study_.settings.effort);
  const linalg::WorkMeter meter;
  const auto start = seed.was_left ? std::nullopt : curves::curve_through(context_, cycle, held);
  if (!bounds_stability) spare_work_ -= meter.spent();
  if (!start) return unstarted_.push_back(std::move(seed));
  cycles::Branch onward = follow(*start, 1, bounds_stability);
  cycles::Branch back{{.ending = {End::closed}}};
  if (onward.ending.reason != End::closed) {
    back = follow(*start, -1, bounds_stability);
    back.cycles.erase(back.cycles.begin());
  }
  if (goes_nowhere(back, cycle) && goes_nowhere(onward, cycle)) {
    tracks_.push_back({cycle.kind, {{cycle.parameters, cycle.period}, {cycle.parameters, cycle.period}}});
    return results::note(result_,
                         fmt::format("no curves are followed from the bifurcations of cycles that crowd "
                                     "towards a homoclinic orbit at {}",
                                     study_.describe(cycle.parameters)));
  }
  std::optional<Solution> first = equilibrium_at_end(cycle.kind, back);
  add(cycle.kind, std::move(back), std::move(first), std::move(onward));
}

// Whether it is so near a homoclinic orbit that it ends where it starts.
bool CycleCurves::goes_nowhere(const cycles::Branch& half, const Cycle& start) const {
  return half.ending.reason == End::homoclinic && std::ranges::all_of(half.cycles, [&](const Cycle& cycle) {
           return (place(cycle.parameters, 1, start.parameters) -
                   place(start.parameters, 1, start.parameters))
                      .norm() < shortest_curve;
         });
}

// The point of codimension two, if the cycle is about to shrink to one from which such curves emerge.
std::optional<Solution> CycleCurves::source_near(const Cycle& last, const curves::PeriodicKind& kind) const {
  std::optional<Solution> nearest;
  double least = 4 * curve_closeness;
  for (const Point& point : sources_) {
    if (kind.emerges_from(point.kind) == Emergence::never) continue;
    for (const double omega : frequencies(point.solution)) {
      const Eigen::Vector3d there =
          place(point.solution.parameters, 2 * std::numbers::pi / omega, last.parameters);
      const double distance = (there - place(last.parameters, last.period, last.parameters)).norm();
      if (distance < least) nearest = as_cycle(point.solution, omega);
      least = std::min(least, distance);
    }
  }
  return nearest;
}

std::optional<Solution> CycleCurves::equilibrium_at_end(Kind kind, const cycles::Branch& curve) const {
  if (!curve.ending.at_equilibrium || curve.cycles.empty()) return {};
  return source_near(curve.cycles.back(), *curves::periodic_kind(kind));
}

// One branch from `first`, back along the first half and on along the second.
void CycleCurves::add(Kind kind, cycles::Branch back, std::optional<Solution> first, cycles::Branch onward) {
  const int id = static_cast<int>(result_.branches.size()) + 1;
  std::optional<Solution> last = equilibrium_at_end(kind, onward);
  Branch curve{.kind = kind, .ends = {back.ending.reason, onward.ending.reason}};
  if (first) curve.solutions.push_back(std::move(*first));
  std::ranges::reverse(back.cycles);
  for (auto* half : {&back, &onward}) {
    for (Cycle& cycle : half->cycles) {
      const Kind own = cycle.kind;
      curve.solutions.push_back(to_solution(std::move(cycle)));
      if (own == Kind::mark || own == Kind::resonance || own == Kind::cusp)
        results::add_point(result_, {.kind = own, .branch = id, .solution = curve.solutions.back()});
    }
  }
  if (last) curve.solutions.push_back(std::move(*last));
  Track& track = tracks_.emplace_back(Track{kind});
  for (const Solution& row : curve.solutions) track.rows.emplace_back(row.parameters, row.period.value_or(0));
  if (std::ranges::count(curve.ends, End::effort) > 0) cut_short_.push_back(id);
  join_stalls_to_neighbours(study_, result_, curve);
  if (!onward.imprecise) onward.imprecise = back.imprecise;
  remark_on(study_, result_, onward, add_branch(study_, result_, std::move(curve)));
}

}  // namespace taufold::diagram

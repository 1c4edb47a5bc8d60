#include "diagram/plane/cycle_curves.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <numbers>

#include "curves/kinds/cycle.hpp"
#include "curves/kinds/registry.hpp"
#include "curves/periodic/cycle_curve.hpp"
#include "curves/periodic/cycle_report.hpp"

namespace taufold::diagram {
namespace {

using curves::as_cycle;
using curves::to_solution;
using cycles::Cycle;
using Emergence = curves::PeriodicKind::Emergence;

// Where the box is cut, as fractions of each range; irregular, so as to miss special values.
constexpr std::array cut_fractions{0.04, 0.27, 0.52, 0.76, 0.97};
constexpr double curve_closeness = 5e-3;   // What a chord may be off its curve, in scaled length.
constexpr std::size_t seeds_per_cut = 12;  // Bifurcations pile up without end near some homoclinic orbits.
// A pair of roots at a point of codimension two is critical if |Re| < on_axis_share * Im: the point's own
// error.
constexpr double on_axis_share = 1e-6;
// A curve that stays within this scaled distance of its start would be drawn as a point.
constexpr double shortest_curve = 1e-5;

// A point of a Hopf curve, from which cycles are followed with one parameter held.
struct HopfCut {
  cycles::HopfPoint hopf;
  int held;
};

// A point of a curve that was not started there, and may yet be reached from elsewhere.
struct Unstarted {
  Kind kind;
  std::vector<double> parameters;
  double period;
  bool beyond_limit = false;  // It was not tried.
};

// Where a curve that has been followed runs: its parameters and period at each row.
struct Track {
  Kind kind;
  std::vector<std::pair<std::vector<double>, double>> rows;
};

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

// Finds the curves of cycle bifurcations in the box: from the points of codimension two that they leave, and
// from the bifurcations of the cycles along cuts through the Hopf curves. See docs/methods/cycles.md.
class CycleCurves {
 public:
  CycleCurves(const curves::Study& study, Result& result)
      : study_(study), result_(result), context_(cycle_context(study)) {
    std::ranges::copy_if(result.points, std::back_inserter(sources_), is_source);
  }

  void run() {
    const std::vector<HopfCut> cuts = choose_cuts();
    std::vector<std::vector<Cycle>> found(cuts.size());
    cycles::CycleContext unmarked = context_;
    for (cycles::Parameter& parameter : unmarked.parameters) parameter.marks.clear();
    study_.in_parallel(static_cast<int>(cuts.size()), [&](int k) {
      study_.report("cycles along cuts", static_cast<double>(k) / static_cast<double>(cuts.size()));
      const auto start = cycles::start_at_hopf(unmarked, cuts[k].hopf, cuts[k].held);
      if (start) collect_bifurcations(unmarked, *start, study_.settings.switch_depth, found[k]);
    });

    study_.report("curves of cycle bifurcations");
    for (const Point& point : sources_) {
      for (const curves::PeriodicKind* kind : curves::periodic_kinds()) trace_from(point, *kind);
    }
    for (std::size_t k = 0; k < cuts.size(); ++k) {
      for (std::size_t j = 0; j < found[k].size(); ++j) {
        const Cycle& cycle = found[k][j];
        if (j < seeds_per_cut) trace_through(cycle, cuts[k].held);
        if (j >= seeds_per_cut) unstarted_.push_back({cycle.kind, cycle.parameters, cycle.period, true});
      }
    }
    warn_of_unstarted();
    if (cuts.empty()) {
      result_.notes.emplace_back(
          "curves of cycle bifurcations are sought from Hopf curves, and the box has none to start from");
    }
  }

 private:
  void warn_of_unstarted() {
    for (const Unstarted& seed : unstarted_) {
      if (study_.cancelled() || already_traced(seed.kind, seed.parameters, seed.period)) continue;
      results::warn(result_,
                    seed.beyond_limit
                        ? fmt::format("the limit of {} bifurcations of cycles on one cut through the box is "
                                      "reached: some curves are missing; a smaller box has room for more",
                                      seeds_per_cut)
                        : fmt::format("the {} curve at {} could not be started", to_string(seed.kind),
                                      study_.describe(seed.parameters)));
    }
  }

  // Each cut passes through the computed point that is nearest to where a Hopf curve crosses its line. Much
  // happens near the ends of a curve, so there are cuts there too.
  std::vector<HopfCut> choose_cuts() const {
    std::vector<HopfCut> cuts;
    for (const Branch& curve : result_.branches) {
      if (curve.kind != Kind::hopf || curve.solutions.size() < 3) continue;

      for (const int held : {0, 1}) {
        for (const double fraction : cut_fractions) add_crossings(curve, held, fraction, cuts);
        for (const double share : {0.15, 0.85}) {
          const auto inner = static_cast<double>(curve.solutions.size() - 2);
          add_cut(curve.solutions[1 + static_cast<std::size_t>(share * inner)], held, cuts);
        }
      }
    }
    return cuts;
  }

  void add_crossings(const Branch& curve, int held, double fraction, std::vector<HopfCut>& cuts) const {
    const auto offset = [&](std::size_t k) {
      return curves::fraction_of(study_.settings.vary[held], curve.solutions[k].parameters[held]) - fraction;
    };
    for (std::size_t k = 1; k < curve.solutions.size(); ++k) {
      if ((offset(k - 1) < 0) == (offset(k) < 0)) continue;
      const std::size_t nearest = std::abs(offset(k - 1)) < std::abs(offset(k)) ? k - 1 : k;
      add_cut(curve.solutions[std::clamp<std::size_t>(nearest, 1, curve.solutions.size() - 2)], held, cuts);
    }
  }

  void add_cut(const Solution& solution, int held, std::vector<HopfCut>& cuts) const {
    const double omega = solution.omega.value_or(0);
    if (omega > 0 && curves::pairs_at(solution, omega) <= 1)
      cuts.push_back({hopf_point(study_, solution, omega), held});
  }

  static void collect_bifurcations(const cycles::CycleContext& context, const cycles::Start& start, int depth,
                                   std::vector<Cycle>& found) {
    if (found.size() > seeds_per_cut) return;
    const cycles::Branch branch = curves::follow_cycles(context, start, curves::limits_of(context));
    std::vector<const Cycle*> doublings;
    for (const Cycle& cycle : branch.cycles) {
      // A doubling at which the branch ends belongs to the cycles of half the period.
      if (!curves::periodic_kind(cycle.kind) || &cycle == &branch.cycles.back()) continue;

      found.push_back(cycle);
      if (cycle.kind == Kind::period_doubling && depth > 0) doublings.push_back(&cycle);
    }
    for (const Cycle* doubling : doublings) {
      for (const auto& next : cycles::start_at_doubling(context, *doubling->orbit, start.restriction.held)) {
        collect_bifurcations(context, next, depth - 1, found);
      }
    }
  }

  // Parameters and period in scaled variables, with the scales of the place `near`.
  Eigen::Vector3d place(const std::vector<double>& parameters, double period,
                        const std::vector<double>& near) const {
    return {parameters[0] / context_.parameters[0].scale(near[0]),
            parameters[1] / context_.parameters[1].scale(near[1]), std::log(period) / 2};
  }

  bool already_traced(Kind kind, const std::vector<double>& parameters, double period) const {
    const auto offset = [&](const auto& row) -> Eigen::Vector3d {
      return place(row.first, row.second, parameters) - place(parameters, period, parameters);
    };
    for (const Track& track : tracks_) {
      for (std::size_t k = 1; track.kind == kind && k < track.rows.size(); ++k) {
        const Eigen::Vector3d from = offset(track.rows[k - 1]);
        const Eigen::Vector3d chord = offset(track.rows[k]) - from;
        const double along = std::clamp(
            -from.dot(chord) / (chord.squaredNorm() + std::numeric_limits<double>::min()), 0.0, 1.0);
        if ((from + along * chord).norm() < curve_closeness) return true;
      }
    }
    return false;
  }

  cycles::Branch follow(const curves::CycleCurveStart& start, double direction) const {
    return curves::follow_cycle_curve(context_, start, direction, [&](const Cycle& cycle) {
      return already_traced(start.kind->kind, cycle.parameters, cycle.period);
    });
  }

  // A curve may emerge along each of the point's frequencies.
  void trace_from(const Point& point, const curves::PeriodicKind& kind) {
    const Emergence emergence = kind.emerges_from(point.kind);
    if (emergence == Emergence::never) return;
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
      cycles::Branch curve = follow(*start, 1);
      if (curve.cycles.size() > 2)
        add(kind.kind, {{.ending = {End::joined}}}, as_cycle(solution, omegas[k]), std::move(curve));
    }
  }

  void trace_through(const Cycle& cycle, int held) {
    if (study_.cancelled() || already_traced(cycle.kind, cycle.parameters, cycle.period)) return;
    const auto start = curves::curve_through(context_, cycle, held);
    if (!start) return unstarted_.push_back({cycle.kind, cycle.parameters, cycle.period});
    cycles::Branch onward = follow(*start, 1);
    cycles::Branch back{{.ending = {End::closed}}};
    if (onward.ending.reason != End::closed) {
      back = follow(*start, -1);
      back.cycles.erase(back.cycles.begin());
    }
    if (goes_nowhere(back, cycle) && goes_nowhere(onward, cycle)) {
      return results::note(result_,
                           fmt::format("no curves are followed from the bifurcations of cycles that crowd "
                                       "towards a homoclinic orbit at {}",
                                       study_.describe(cycle.parameters)));
    }
    std::optional<Solution> first = equilibrium_at_end(back);
    add(cycle.kind, std::move(back), std::move(first), std::move(onward));
  }

  // Whether it is so near a homoclinic orbit that it ends where it starts.
  bool goes_nowhere(const cycles::Branch& half, const Cycle& start) const {
    return half.ending.reason == End::homoclinic && std::ranges::all_of(half.cycles, [&](const Cycle& cycle) {
             return (place(cycle.parameters, 1, start.parameters) -
                     place(start.parameters, 1, start.parameters))
                        .norm() < shortest_curve;
           });
  }

  // The point of codimension two to which the cycles of a curve have shrunk.
  std::optional<Solution> equilibrium_at_end(const cycles::Branch& curve) const {
    if (!curve.ending.at_equilibrium || curve.cycles.empty()) return {};
    const Cycle& last = curve.cycles.back();
    for (const Point& point : sources_) {
      for (const double omega : frequencies(point.solution)) {
        const Eigen::Vector3d there =
            place(point.solution.parameters, 2 * std::numbers::pi / omega, last.parameters);
        if ((there - place(last.parameters, last.period, last.parameters)).norm() < 4 * curve_closeness) {
          return as_cycle(point.solution, omega);
        }
      }
    }
    return {};
  }

  // One branch from `first`, back along the first half and on along the second.
  void add(Kind kind, cycles::Branch back, std::optional<Solution> first, cycles::Branch onward) {
    const int id = static_cast<int>(result_.branches.size()) + 1;
    std::optional<Solution> last = equilibrium_at_end(onward);
    Branch curve{.kind = kind, .ends = {back.ending.reason, onward.ending.reason}};
    if (first) curve.solutions.push_back(std::move(*first));
    std::ranges::reverse(back.cycles);
    for (auto* half : {&back, &onward}) {
      for (Cycle& cycle : half->cycles) {
        const bool marked = cycle.kind == Kind::mark;
        curve.solutions.push_back(to_solution(std::move(cycle)));
        if (marked)
          results::add_point(result_, {.kind = Kind::mark, .branch = id, .solution = curve.solutions.back()});
      }
    }
    if (last) curve.solutions.push_back(std::move(*last));
    Track& track = tracks_.emplace_back(Track{kind});
    for (const Solution& row : curve.solutions)
      track.rows.emplace_back(row.parameters, row.period.value_or(0));
    if (!onward.imprecise) onward.imprecise = back.imprecise;
    remark_on(study_, result_, onward, add_branch(study_, result_, std::move(curve)));
  }

  const curves::Study& study_;
  Result& result_;
  cycles::CycleContext context_;
  std::vector<Point> sources_;  // The points from which curves may emerge.
  std::vector<Track> tracks_;
  std::vector<Unstarted> unstarted_;
};

}  // namespace

void add_cycle_curves(const curves::Study& study, Result& result) {
  if (study.system.form.has_cycles) CycleCurves(study, result).run();
}

}  // namespace taufold::diagram

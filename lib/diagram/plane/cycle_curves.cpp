#include "diagram/plane/cycle_curves.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <numbers>

#include "cycles/branch.hpp"
#include "cycles/curve.hpp"
#include "diagram/cycle_report.hpp"

namespace taufold::diagram {
namespace {

using cycles::Cycle;
using cycles::Label;

// Where the box is cut, as fractions of each range; irregular, so as to miss special values.
constexpr std::array cut_fractions{0.04, 0.27, 0.52, 0.76, 0.97};
constexpr double curve_closeness = 5e-3;   // What a chord may be off its curve, in scaled length.
constexpr std::size_t seeds_per_cut = 12;  // Bifurcations pile up without end near some homoclinic orbits.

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

// The frequencies of the pairs of roots on the axis.
std::vector<double> frequencies(const Solution& solution) {
  std::vector<double> omegas;
  for (const auto root : solution.roots) {
    if (std::abs(root.real()) < 1e-6 * root.imag()) omegas.push_back(root.imag());
  }
  return omegas;
}

class CycleCurves {
 public:
  CycleCurves(const curves::Study& study, Result& result)
      : study_(study), result_(result), context_(cycle_context(study)) {}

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
    const std::vector<Point> points = result_.points;
    for (const Point& point : points) trace_from(point);
    for (std::size_t k = 0; k < cuts.size(); ++k) {
      for (std::size_t j = 0; j < found[k].size(); ++j) {
        const Cycle& cycle = found[k][j];
        if (j < seeds_per_cut) trace_through(cycle, cuts[k].held);
        if (j >= seeds_per_cut)
          unstarted_.push_back({kind_of(cycle.label), cycle.parameters, cycle.period, true});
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
    if (omega > 0 && pairs_at(solution, omega) <= 1)
      cuts.push_back({hopf_point(study_, solution, omega), held});
  }

  static void collect_bifurcations(const cycles::CycleContext& context, const cycles::Start& start, int depth,
                                   std::vector<Cycle>& found) {
    const cycles::Branch branch =
        cycles::follow_branch(context, start, [&] { return found.size() > seeds_per_cut; });
    std::vector<const Cycle*> doublings;
    for (const Cycle& cycle : branch.cycles) {
      // A doubling at which the branch ends belongs to the cycles of half the period.
      if (cycle.label == Label::none || cycle.label == Label::branch || &cycle == &branch.cycles.back())
        continue;

      found.push_back(cycle);
      if (cycle.label == Label::doubling && depth > 0) doublings.push_back(&cycle);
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
    const auto offset = [&](const Solution& row) -> Eigen::Vector3d {
      return place(row.parameters, row.period.value_or(0), parameters) -
             place(parameters, period, parameters);
    };
    for (const Branch& curve : result_.branches) {
      for (std::size_t k = 1; curve.kind == kind && k < curve.solutions.size(); ++k) {
        const Eigen::Vector3d from = offset(curve.solutions[k - 1]);
        const Eigen::Vector3d chord = offset(curve.solutions[k]) - from;
        const double along = std::clamp(-from.dot(chord) / (chord.squaredNorm() + 1e-300), 0.0, 1.0);
        if ((from + along * chord).norm() < curve_closeness) return true;
      }
    }
    return false;
  }

  cycles::Branch follow(const cycles::CurveStart& start, double direction) const {
    return cycles::follow_curve(context_, start, direction, [&](const Cycle& cycle) {
      return already_traced(kind_of(start.criterion.label), cycle.parameters, cycle.period);
    });
  }

  // Folds of cycles leave a generalized Hopf point, and torus points leave a double Hopf point along each of
  // its frequencies. Only some zero-Hopf points have a torus curve.
  void trace_from(const Point& point) {
    const bool folds = point.kind == Kind::generalized_hopf;
    if (!folds && point.kind != Kind::double_hopf && point.kind != Kind::zero_hopf) return;
    const Solution& solution = point.solution;
    const std::vector<double> omegas = frequencies(solution);
    const Label label = folds ? Label::fold : Label::torus;
    for (std::size_t k = 0; k < omegas.size() && !study_.cancelled(); ++k) {
      const double period = 2 * std::numbers::pi / omegas[k];
      if (already_traced(kind_of(label), solution.parameters, period)) continue;
      const double angle =
          std::abs(std::remainder(omegas[(k + 1) % omegas.size()] * period, 2 * std::numbers::pi));
      const auto start = cycles::curve_from(context_, hopf_point(study_, solution, omegas[k]),
                                            {label, std::polar(1.0, angle)});
      if (!start) {
        if (point.kind != Kind::zero_hopf)
          unstarted_.push_back({kind_of(label), solution.parameters, period});
        continue;
      }
      cycles::Branch curve = follow(*start, 1);
      if (curve.cycles.size() > 2)
        add(label, {.ending = cycles::Ending::joined}, as_cycle(solution, omegas[k]), std::move(curve));
    }
  }

  void trace_through(const Cycle& cycle, int held) {
    if (study_.cancelled() || already_traced(kind_of(cycle.label), cycle.parameters, cycle.period)) return;
    const auto start = cycles::curve_through(context_, cycle, held);
    if (!start) return unstarted_.push_back({kind_of(cycle.label), cycle.parameters, cycle.period});
    cycles::Branch onward = follow(*start, 1);
    cycles::Branch back{.ending = cycles::Ending::closed};
    if (onward.ending != cycles::Ending::closed) {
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
    add(cycle.label, std::move(back), std::move(first), std::move(onward));
  }

  // Whether it is so near a homoclinic orbit that it ends where it starts.
  bool goes_nowhere(const cycles::Branch& half, const Cycle& start) const {
    return half.ending == cycles::Ending::homoclinic &&
           std::ranges::all_of(half.cycles, [&](const Cycle& cycle) {
             return (place(cycle.parameters, 1, start.parameters) -
                     place(start.parameters, 1, start.parameters))
                        .norm() < 1e-5;
           });
  }

  // The point of codimension two to which the cycles of a curve have shrunk.
  std::optional<Solution> equilibrium_at_end(const cycles::Branch& curve) const {
    if (curve.ending != cycles::Ending::equilibrium || curve.cycles.empty()) return {};
    const Cycle& last = curve.cycles.back();
    for (const Point& point : result_.points) {
      if (point.kind != Kind::generalized_hopf && point.kind != Kind::double_hopf &&
          point.kind != Kind::zero_hopf)
        continue;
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
  void add(Label label, cycles::Branch back, std::optional<Solution> first, cycles::Branch onward) {
    const int id = static_cast<int>(result_.branches.size()) + 1;
    std::optional<Solution> last = equilibrium_at_end(onward);
    Branch curve{.kind = kind_of(label), .ends = {end_of(back.ending), end_of(onward.ending)}};
    if (first) curve.solutions.push_back(std::move(*first));
    std::ranges::reverse(back.cycles);
    for (auto* half : {&back, &onward}) {
      for (Cycle& cycle : half->cycles) {
        const bool marked = cycle.label == Label::mark;
        curve.solutions.push_back(to_solution(std::move(cycle)));
        if (marked)
          results::add_point(result_, {.kind = Kind::mark, .branch = id, .solution = curve.solutions.back()});
      }
    }
    if (last) curve.solutions.push_back(std::move(*last));
    if (!onward.imprecise) onward.imprecise = back.imprecise;
    remark_on(study_, result_, onward, add_branch(study_, result_, std::move(curve)));
  }

  const curves::Study& study_;
  Result& result_;
  cycles::CycleContext context_;
  std::vector<Unstarted> unstarted_;
};

}  // namespace

void add_cycle_curves(const curves::Study& study, Result& result) {
  if (study.system.form.has_cycles) CycleCurves(study, result).run();
}

}  // namespace taufold::diagram

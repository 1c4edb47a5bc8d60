// The portrait of any flow that can be simulated: its attractors, seen along the axes.
#include <fmt/format.h>

#include <algorithm>
#include <numbers>

#include "diagram/line/findings.hpp"
#include "equilibria/domain.hpp"
#include "model/algebra/derivatives.hpp"
#include "model/syntax/settings.hpp"
#include "model/system/forcing.hpp"
#include "portrait/long_run.hpp"
#include "portrait/methods.hpp"
#include "result/building.hpp"
#include "simulation/trajectory.hpp"

namespace taufold::portrait {
namespace {

using attractors::Fate;

constexpr int seeded_starts = 24;
constexpr double search_work = 1e9;
constexpr double exponent_accuracy = 0.02;
// A transient lasts for so many times of decay, but at most so many turns, at the tolerance.
constexpr double transient_decays = 6;
constexpr double transient_turns = 30;
constexpr double transient_tolerance = 1e-7;
// Without initial values, it begins this share of each size from an equilibrium.
constexpr double transient_offset = 0.3;
constexpr int conservative_periods = 2000;
constexpr int rows_in_a_period = 32;
// A flow preserves volume if |sum of the Jacobian's diagonal| <= volume_error * sum of its moduli, at each of
// volume_probes points.
constexpr double volume_error = 1e-12;
constexpr int volume_probes = 12;
// Two solved cycles are one if their periods, extrema and means agree to this share of period and swing.
constexpr double same_solution = 1e-4;

bool preserves_volume(const Subject& subject) {
  const model::System& system = subject.system;
  if (!system.lags.empty() || !system.orders.empty() || system.memory) return false;
  model::Graph graph = system.graph;
  std::vector<model::Node> states(system.size());
  for (int i = 0; i < system.size(); ++i) states[i] = graph.variable(i);
  std::vector<model::Node> diagonal;
  for (const model::Partial& partial : model::jacobian(graph, system.rates, states)) {
    if (partial.row == partial.column) diagonal.push_back(partial.value);
  }
  model::Tape tape(graph, diagonal);
  tape.set_parameters({});
  std::vector<double> variables(system.size() + 1);
  std::vector<double> values(diagonal.size());
  for (int probe = 0; probe < volume_probes; ++probe) {
    for (int i = 0; i <= system.size(); ++i)
      variables[i] =
          2 * equilibria::quasi_random(probe, i) * (i < system.size() ? subject.space.sizes[i] : 1);
    tape.evaluate(variables, values);
    double sum = 0;
    double moduli = 0;
    for (const double value : values) {
      sum += value;
      moduli += std::abs(value);
    }
    if (!(std::abs(sum) <= volume_error * moduli)) return false;
  }
  return true;
}

bool is_same_solution(const Solution& a, const Solution& b) {
  const double period = a.period.value_or(0);
  if (std::abs(period - b.period.value_or(0)) > same_solution * period) return false;
  for (std::size_t i = 0; i < a.min.size(); ++i) {
    const double gap =
        std::abs(a.min[i] - b.min[i]) + std::abs(a.max[i] - b.max[i]) + std::abs(a.state[i] - b.state[i]);
    if (gap > same_solution * (a.max[i] - a.min[i] + same_solution * std::abs(a.max[i]))) return false;
  }
  return true;
}

class ProjectedPortrait {
 public:
  ProjectedPortrait(const Subject& subject, Projection& projection, Result& result)
      : subject_(subject), system_(subject.system), projection_(projection), result_(result) {
    if (system_.forcing) forcing_period_ = system_.forcing->period({});
  }

  void run() {
    const bool is_conservative = preserves_volume(subject_);
    if (is_conservative) {
      results::note(result_, "the flow preserves volume, so nothing attracts");
    } else if (system_.form.has_exponents) {
      add_attractors();
    } else {
      results::note(result_,
                    "these equations are not searched for attractors: the portrait has their equilibria and "
                    "single orbits, and `orbit` adds more");
    }
    const auto is_cloud = [](const PortraitCurve& curve) {
      return curve.kind == PortraitCurveKind::attractor;
    };
    std::vector<NamedValues> starts = subject_.orbits;
    const std::vector<PortraitCurve>& curves = result_.portrait.curves;
    if (starts.empty() && (curves.empty() || (system_.has_initial_values && !system_.forcing &&
                                              std::ranges::none_of(curves, is_cloud))))
      starts.push_back(usual_start());
    for (const NamedValues& start : starts) add_transient(start, is_conservative);
    if (std::ranges::any_of(curves, &PortraitCurve::discrete))
      results::note(result_, fmt::format("the dots are taken at each whole period of the forcing, {:.6g}",
                                         forcing_period_));
    projection_.place_equilibria(result_);
    projection_.frame(result_);
  }

 private:
  void add_attractors() {
    subject_.report("searching for attractors");
    attractors::Query query{
        .seeded_starts = seeded_starts, .work_limit = search_work, .exponent_accuracy = exponent_accuracy};
    if (!system_.forcing) query.equilibria = subject_.equilibria;
    query.cancelled = subject_.options.cancelled;
    attractors::SearchResult found = attractors::Search(system_, subject_.space).run(query);
    if (subject_.cancelled()) return;
    diagram::drop_artefacts(found.attractors, subject_.space.sizes, !result_.attractors.empty());
    bool undecided = found.undecided > 0;
    for (const attractors::Attractor& attractor : found.attractors) {
      undecided = undecided || attractor.fate == Fate::unknown;
      if (!attractor.known && attractor.fate != Fate::unknown) add_found(attractor);
    }
    for (std::size_t k = 0; system_.forcing && k < subject_.equilibria.size(); ++k) {
      for (Solution& response : solver().responses_from(subject_.equilibria[k].state))
        add_solved(std::move(response));
    }
    if (!undecided) return;
    if (!result_.attractors.empty())
      return results::note(result_, "besides what is listed, some orbits had not settled");
    results::warn(result_, "nothing stable is known, and simulation did not tell what orbits do");
  }

  void add_found(const attractors::Attractor& found) {
    if (found.fate == Fate::cycle) {
      if (auto cycle = solver().solve(diagram::period_of(found))) return add_solved(*std::move(cycle));
      results::warn(result_,
                    fmt::format("a cycle of period about {:.4g} could not be solved for, and is drawn as "
                                "simulation found it",
                                found.period));
    } else if (found.fate == Fate::equilibrium && !found.singular && !subject_.has_continuum &&
               !system_.forcing) {
      return add_rest(found);
    }
    Attractor attractor = diagram::describe_attractor(system_, found, {});
    attractor.peaks.clear();
    const auto is_alike = [&](const attractors::Attractor* other) {
      return found.fate == Fate::equilibrium ? other->fate == found.fate && subject_.has_continuum
                                             : diagram::is_same_torus(found, *other);
    };
    if (std::ranges::any_of(listed_, is_alike) ||
        (attractor.kind == AttractorKind::unbounded &&
         std::ranges::count(result_.attractors, attractor.kind, &Attractor::kind) > 0))
      return;
    listed_.push_back(&found);
    PortraitCurve curve{.kind = PortraitCurveKind::attractor,
                        .attractor = add_attractor(result_, std::move(attractor))};
    if (found.last.times.empty() || found.fate == Fate::equilibrium) return;
    const LongRun run = run_on(subject_, found.last, projection_.longest_lag());
    curve.discrete = !run.strobes.empty();
    projection_.add(result_, std::move(curve), {run.rows, result_}, run.strobes);
  }

  // Orbits rest at an equilibrium that is not known to be stable: a degenerate one, or one that was missed.
  void add_rest(const attractors::Attractor& found) {
    constexpr double same_rest = 1e-2;  // Of each size. Such an equilibrium is approached slowly.
    for (std::size_t k = 0; k < subject_.equilibria.size(); ++k) {
      bool same = true;
      for (int i = 0; i < system_.size(); ++i) {
        const double gap = found.state[i] - subject_.equilibria[k].state[i];
        same = same && std::abs(subject_.space.angles[i] ? std::remainder(gap, 2 * std::numbers::pi) : gap) <=
                           same_rest * subject_.space.sizes[i];
      }
      if (!same) continue;
      std::optional<int>& attractor = result_.portrait.equilibria[k].attractor;
      if (!attractor) attractor = add_attractor(result_, result_.points[k].solution);
      return;
    }
    results::warn(result_,
                  fmt::format("attractor {} is an equilibrium that the search for equilibria had missed",
                              add_attractor(result_, diagram::describe_attractor(system_, found, {}))));
  }

  void add_solved(Solution cycle) {
    const auto is_same = [&](const Point& point) {
      return point.solution.period && is_same_solution(point.solution, cycle);
    };
    if (std::ranges::any_of(result_.points, is_same)) return;
    PortraitCurve curve = add_cycle(result_, std::move(cycle));
    const Point& point = result_.points.back();
    if (!point.solution.unstable)
      results::warn(result_,
                    fmt::format("the stability of the cycle {} is unknown: its multipliers fail the check",
                                point.label));
    const Rows rows{point.solution.profile, result_, true};
    projection_.add(result_, curve, rows);
    if (!system_.forcing) return;
    std::vector<double> strobes(std::lround(point.solution.period.value_or(0) / forcing_period_));
    for (std::size_t k = 0; k < strobes.size(); ++k) strobes[k] = static_cast<double>(k) * forcing_period_;
    curve.discrete = true;
    projection_.add(result_, std::move(curve), rows, strobes);
  }

  // The one that attracts, if any does; of those, the one on the fewest faces.
  const attractors::KnownEquilibrium* main_equilibrium() const {
    const attractors::KnownEquilibrium* main = nullptr;
    for (const attractors::KnownEquilibrium& each : subject_.equilibria) {
      if (main == nullptr || each.stable || !main->stable) main = &each;
    }
    return main;
  }

  NamedValues usual_start() const {
    NamedValues start;
    const attractors::KnownEquilibrium* main = main_equilibrium();
    for (int i = 0; i < system_.size() && !system_.has_initial_values; ++i) {
      if (std::ranges::count(subject_.model.states(), system_.states[i]) == 0) continue;
      const double centre = main != nullptr ? main->state[i] : 0;
      const double offset =
          transient_offset * subject_.space.sizes[i] * (0.5 + equilibria::quasi_random(1, i));
      start.emplace_back(system_.states[i], std::min(centre + offset, (centre + system_.upper[i]) / 2));
    }
    return start;
  }

  double transient_time() const {
    if (const auto total = model::settings(subject_.model).total) return *total;
    double period = forcing_period_;
    for (const Point& point : result_.points) period = std::max(period, point.solution.period.value_or(0));
    if (period > 0) return transient_turns / 2 * period;
    const attractors::KnownEquilibrium* main = main_equilibrium();
    if (main == nullptr || main->roots.empty() || std::abs(main->roots[0]) == 0)
      return transient_turns * transient_decays;
    const std::complex<double> root = main->roots[0];
    const double turning = transient_turns * 2 * std::numbers::pi / std::abs(root);
    return main->stable && system_.orders.empty()
               ? std::min(2 * transient_decays / std::abs(root.real()), turning)
               : turning;
  }

  void add_transient(const NamedValues& start, bool is_conservative) {
    if (subject_.cancelled()) return;
    Options options = subject_.options;
    options.start = start;
    const bool strobed = is_conservative && system_.forcing;
    const double time = strobed ? conservative_periods * forcing_period_ : transient_time();
    SimulationSettings settings{
        .time = model::settings(subject_.model).t0.value_or(0) + time + projection_.longest_lag(),
        .tolerance = transient_tolerance};
    if (strobed) settings.step = forcing_period_ / rows_in_a_period;
    const Result run = simulation::compute_trajectory(subject_.model, settings, options);
    for (const std::string& warning : run.warnings) results::note(result_, "an orbit ends early: " + warning);
    std::vector<double> strobes;
    for (int k = 0; strobed && k <= conservative_periods; ++k) strobes.push_back(k * forcing_period_);
    projection_.add(result_, {.kind = PortraitCurveKind::transient, .discrete = strobed},
                    {run.trajectory, run}, strobes);
  }

  const CycleSolver& solver() { return solver_ ? *solver_ : solver_.emplace(subject_); }

  const Subject& subject_;
  const model::System& system_;
  Projection& projection_;
  Result& result_;
  double forcing_period_ = 0;
  std::optional<CycleSolver> solver_;
  std::vector<const attractors::Attractor*> listed_;
};

}  // namespace

void portray_in_projection(const Subject& subject, Projection& projection, Result& result) {
  ProjectedPortrait(subject, projection, result).run();
}

}  // namespace taufold::portrait

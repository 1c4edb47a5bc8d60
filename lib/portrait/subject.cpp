#include "portrait/subject.hpp"

#include <algorithm>

#include "curves/periodic/cycle_report.hpp"
#include "cycles/event_locator.hpp"
#include "cycles/responses.hpp"
#include "model/algebra/traversal.hpp"
#include "model/syntax/names.hpp"
#include "model/system/forcing.hpp"
#include "result/building.hpp"

namespace taufold::portrait {
namespace {

// A root is on the axis if |Re z| <= critical_root * the largest |z|, which is zero but for rounding. A
// multiplier is on the circle if |log |z|| <= critical_multiplier.
constexpr double critical_root = 1e-12;
constexpr double critical_multiplier = 1e-9;

constexpr std::array idle_value{0.0};

EquilibriumType type_of(const model::System& system, const Solution& solution) {
  const bool is_map = system.form.is_iterated;
  const std::vector<std::complex<double>>& roots = is_map ? solution.multipliers : solution.roots;
  if (!solution.unstable) return EquilibriumType::degenerate;
  const auto unstable = static_cast<std::size_t>(solution.unstable.value_or(0));
  double largest = 0;
  for (const auto root : roots) largest = std::max(largest, std::abs(root));
  const auto is_critical = [&](std::complex<double> root) {
    return is_map ? std::abs(std::abs(root) - 1) <= critical_multiplier
                  : system.orders.empty() && std::abs(root.real()) <= critical_root * largest;
  };
  if (std::ranges::any_of(roots, is_critical)) return EquilibriumType::degenerate;
  // The roots next to the boundary of stability decide how most orbits come and go.
  const auto turns = [&](std::size_t k) { return k < roots.size() && roots[k].imag() != 0; };
  if (unstable == 0) return turns(0) ? EquilibriumType::stable_focus : EquilibriumType::stable_node;
  const bool is_finite = is_map || (system.lags.empty() && system.orders.empty());
  if (is_finite && unstable >= (is_map ? roots.size() : system.states.size()))
    return turns(unstable - 1) ? EquilibriumType::unstable_focus : EquilibriumType::unstable_node;
  return turns(unstable - 1) || (is_finite && turns(unstable)) ? EquilibriumType::saddle_focus
                                                               : EquilibriumType::saddle;
}

model::System with_idle_parameter(model::System system) {
  add_idle_parameter(system);
  return system;
}

}  // namespace

std::vector<double> Subject::start(const NamedValues& values) const {
  std::vector<double> state;
  state.reserve(system.initial.size());
  for (const model::Node value : system.initial) state.push_back(model::value_at(system.graph, value, {}));
  for (const auto& [name, value] : values) {
    const std::string& exact = model.states()[model::resolve_name(name, model.states(), "state", "`orbit`")];
    const auto own = std::ranges::find(system.states, exact);
    if (own != system.states.end()) state[own - system.states.begin()] = value;
  }
  return state;
}

void add_equilibrium(const model::System& system, Point& point, Result& result) {
  point.label = "E" + std::to_string(point.id);
  PortraitEquilibrium equilibrium{point.id, type_of(system, point.solution)};
  if (equilibrium.type == EquilibriumType::stable_node || equilibrium.type == EquilibriumType::stable_focus)
    equilibrium.attractor = add_attractor(result, point.solution);
  result.portrait.equilibria.push_back(std::move(equilibrium));
}

int add_attractor(Result& result, Attractor attractor) {
  result.attractors.push_back(std::move(attractor));
  return static_cast<int>(result.attractors.size());
}

int add_attractor(Result& result, const Solution& solution) {
  if (solution.period) return add_attractor(result, {{}, AttractorKind::cycle, solution.min, solution.max});
  return add_attractor(result, {{}, AttractorKind::equilibrium, solution.state, solution.state});
}

PortraitCurve add_cycle(Result& result, Solution cycle) {
  PortraitCurve curve{PortraitCurveKind::cycle};
  if (cycle.unstable == 0) curve.attractor = add_attractor(result, cycle);
  cycle.parameters.clear();
  Point point{.kind = Kind::cycle, .solution = std::move(cycle)};
  point.label = "C" + std::to_string(std::ranges::count(result.points, Kind::cycle, &Point::kind) + 1);
  curve.point = results::add_point(result, std::move(point));
  return curve;
}

void add_idle_parameter(model::System& system) {
  system.free.emplace_back("idle");
  if (!system.forcing) return;
  system.forcing = std::make_shared<const model::Forcing>(system, system.forcing->period_node(),
                                                          std::vector<std::vector<double>>{{0.0}});
}

CycleSolver::CycleSolver(const Subject& subject)
    : system_(with_idle_parameter(subject.system)), context_(system_, {{-1, 1, [](double) { return 1.0; }}}) {
  context_.cancelled = [&subject] { return subject.cancelled(); };
}

std::optional<Solution> CycleSolver::refined(const cycles::Start& start) const {
  cycles::CycleProblem problem = problem_from(context_, start);
  return context_.unless_cancelled([&] {
    return std::optional(
        curves::to_solution(cycles::CycleEventLocator(problem).refine(start.orbit.point, Kind::mark, 0)));
  });
}

std::optional<Solution> CycleSolver::solve(const cycles::SampledPeriod& samples) const {
  const std::optional<cycles::Start> start = start_from_period(context_, samples, idle_value);
  return start ? refined(*start) : std::nullopt;
}

std::vector<Solution> CycleSolver::responses_from(std::span<const double> equilibrium) const {
  std::vector<Solution> responses;
  for (const cycles::Start& start : cycles::responses_from(context_, equilibrium, idle_value, {})) {
    if (auto response = refined(start)) responses.push_back(*std::move(response));
  }
  return responses;
}

}  // namespace taufold::portrait

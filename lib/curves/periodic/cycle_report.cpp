#include "curves/periodic/cycle_report.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <numbers>

#include "linalg/eigenvalues.hpp"

namespace taufold::curves {
namespace {

// A root z is i omega if |z - i omega| < same_frequency * omega: above the error of a double root.
constexpr double same_frequency = 1e-7;
// A multiplier whose angle is below this is real: its root is i omega but for rounding.
constexpr double real_angle = 1e-9;

// A stretch of unknown stability matters if the cycles are stable on just one side of it.
void remark_on_stability(const Study& study, Result& result, const Branch& branch) {
  const auto unknown = [](const Solution& solution) { return !solution.unstable; };
  const auto& rows = branch.solutions;
  auto gap = std::ranges::find_if(rows, unknown);
  if (gap == rows.end()) return;
  result.notes.push_back(
      fmt::format("the stability of some cycles of branch {} is unknown, the first at {}: their multipliers "
                  "fail the check",
                  branch.id, study.describe(gap->parameters)));
  while (branch.kind == Kind::cycle && gap != rows.end()) {
    const auto next = std::find_if_not(gap, rows.end(), unknown);
    if (gap != rows.begin() && next != rows.end() && (gap[-1].unstable == 0) != (next->unstable == 0)) {
      results::warn(
          result,
          fmt::format("cycle branch {} changes stability between {} and {}, where its multipliers fail "
                      "the check: a bifurcation there may be missing",
                      branch.id, study.describe(gap[-1].parameters), study.describe(next->parameters)));
    }
    gap = std::find_if(next, rows.end(), unknown);
  }
}

}  // namespace

cycles::CycleContext cycle_context(const Study& study) {
  std::vector<cycles::Parameter> parameters;
  parameters.reserve(study.settings.vary.size());
  for (int k = 0; k < std::ssize(study.settings.vary); ++k) {
    const Range& range = study.settings.vary[k];
    parameters.push_back(
        {range.low, range.high, [&study, k](double value) { return study.scale(k, value); }});
  }
  for (const Mark& mark : study.marks) parameters[mark.parameter].marks.push_back(mark.value);
  cycles::CycleContext context(study.system, std::move(parameters));
  context.tolerance = study.settings.cycle_tolerance;
  context.most_work = study.allowance(context.most_work);
  context.cancelled = [&study] { return study.cancelled(); };
  return context;
}

cycles::HopfPoint hopf_point(const Study& study, const Solution& solution, double omega) {
  return {study.system_state(solution), solution.parameters, omega};
}

int pairs_at(const Solution& solution, double omega) {
  return static_cast<int>(std::ranges::count_if(solution.roots, [omega](auto root) {
    return std::abs(root - std::complex(0.0, omega)) < same_frequency * omega;
  }));
}

Solution to_solution(cycles::Cycle cycle) {
  return {.parameters = std::move(cycle.parameters),
          .state = std::move(cycle.mean),
          .aux = std::move(cycle.aux_mean),
          .unstable = cycle.unstable,
          .coefficients = cycle.order ? NamedValues{{"order", *cycle.order}} : NamedValues{},
          .period = cycle.period,
          .min = std::move(cycle.min),
          .max = std::move(cycle.max),
          .multipliers = std::move(cycle.multipliers),
          .profile = {std::move(cycle.times), std::move(cycle.states), std::move(cycle.aux)},
          .winding = std::move(cycle.winding),
          .trivial_multiplier = cycle.trivial_multiplier};
}

Solution as_cycle(const Solution& equilibrium, double omega) {
  const double period = 2 * std::numbers::pi / omega;
  Solution cycle{.parameters = equilibrium.parameters,
                 .state = equilibrium.state,
                 .aux = equilibrium.aux,
                 .unstable = equilibrium.unstable,
                 .period = period,
                 .min = equilibrium.state,
                 .max = equilibrium.state,
                 .profile = {.t = {0, period}}};
  for (const double value : cycle.state) cycle.profile.state.push_back({value, value});
  for (const double value : cycle.aux) cycle.profile.aux.push_back({value, value});
  for (const auto root : equilibrium.roots) {
    const double angle = std::remainder(root.imag(), omega) * period;
    const double modulus = std::exp(std::min(root.real() * period, std::log(1e300)));
    cycle.multipliers.push_back(std::polar(modulus, std::abs(angle) < real_angle ? 0 : angle));
  }
  linalg::sort_by_modulus(cycle.multipliers);
  return cycle;
}

void remark_on(const Study& study, Result& result, const cycles::Remarks& branch, int id) {
  const Branch& added = result.branches[id - 1];
  if (branch.imprecise) {
    results::warn(result,
                  fmt::format("the cycles of branch {} do not all meet the tolerance, the first at {}", id,
                              study.describe(*branch.imprecise)));
  }
  if (branch.unexplained) {
    results::warn(
        result,
        fmt::format("cycle branch {} changes stability between {} and {}, but no bifurcation was found there",
                    id, study.describe(branch.unexplained->front()),
                    study.describe(branch.unexplained->back())));
  }
  if (!branch.vertical) remark_on_stability(study, result, added);
}

}  // namespace taufold::curves

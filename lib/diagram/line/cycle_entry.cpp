#include "diagram/line/cycle_entry.hpp"

#include <algorithm>
#include <numbers>

#include "cycles/recurrence.hpp"
#include "simulation/trajectory.hpp"

namespace taufold::diagram {
namespace {

constexpr double simulated_periods = 150;
constexpr int most_simulated_steps = 20000;
constexpr int most_simulated_states = 200;

// A state in a face stays there; any other gets a push.
NamedValues nudged(const curves::Study& study, const cycles::CycleContext& context,
                   const Solution& equilibrium) {
  const std::vector<double> state = study.system_state(equilibrium);
  const std::vector<double> typical = model::typical_sizes(study.system, equilibrium.parameters);
  NamedValues start;
  for (std::size_t k = 0; k < equilibrium.state.size(); ++k)
    start.emplace_back(study.system.reported[k].name, equilibrium.state[k]);
  for (int s = 0; s < study.system.size(); ++s) {
    const double size = context.signs[s] == cycles::Sign::any ? typical[s] : state[s];
    start[study.system.reported_index[s]].second += 0.02 * std::sin(s + 1.0) * size;
  }
  return start;
}

cycles::Samples simulate_from(const curves::Study& study, const cycles::CycleContext& context,
                              const Solution& equilibrium, double omega) {
  int steps = 0;
  Options options{.set = study.options.set, .start = nudged(study, context, equilibrium)};
  options.set.emplace_back(study.system.free[0], equilibrium.parameters[0]);
  options.cancelled = [&] { return ++steps > most_simulated_steps || study.cancelled(); };
  Trajectory run;
  try {
    run = simulation::compute_trajectory(
              study.model, {.time = simulated_periods * 2 * std::numbers::pi / omega, .tolerance = 1e-6},
              options)
              .trajectory;
  } catch (const InputError&) {
    return {};  // The model's own options for simulation do not allow this run.
  }
  cycles::Samples samples{std::move(run.t)};
  for (const int k : study.system.reported_index) samples.states.push_back(std::move(run.state[k]));
  return samples;
}

// The leading unstable root with Im > 0; failing that, the second unstable one; failing that, zero.
std::complex<double> oscillating_root(const Solution& equilibrium) {
  const auto& roots = equilibrium.roots;
  const auto pair = std::ranges::find_if(
      roots, [](auto root) { return root.imag() > 0 && root.real() > 1e-9 * root.imag(); });
  if (pair != roots.end()) return *pair;
  return equilibrium.unstable >= 2 && roots.size() >= 2 ? roots[1] : 0;
}

}  // namespace

std::vector<const Solution*> restless_equilibria(const Result& result, double value) {
  std::vector<const Solution*> found;
  for (const Branch& branch : result.branches) {
    if (branch.solutions.empty()) continue;
    for (const Solution* end : {&branch.solutions.front(), &branch.solutions.back()}) {
      if (end->parameters[0] != value) continue;
      if (branch.kind == Kind::cycle) return {};
      found.push_back(end);
    }
  }
  const bool some_stable = std::ranges::count(found, 0, &Solution::unstable) > 0;
  std::erase_if(found, [&](const Solution* equilibrium) {
    const auto root = oscillating_root(*equilibrium);
    return root == 0.0 || (some_stable && root.imag() == 0) ||
           std::ssize(equilibrium->state) > most_simulated_states;
  });
  std::ranges::stable_sort(found, {}, &Solution::unstable);
  return found;
}

std::optional<cycles::Start> entering_cycle(const curves::Study& study, const cycles::CycleContext& context,
                                            const Result& result, double value) {
  for (const Solution* equilibrium : restless_equilibria(result, value)) {
    const auto root = oscillating_root(*equilibrium);
    const cycles::Samples samples =
        simulate_from(study, context, *equilibrium, root.imag() > 0 ? root.imag() : root.real());
    const double inward = value == context.parameters[0].low ? 1 : -1;
    if (auto start = cycles::start_from_trajectory(context, samples, value, inward)) return start;
  }
  return {};
}

}  // namespace taufold::diagram

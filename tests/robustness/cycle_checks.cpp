#include <fmt/format.h>

#include <algorithm>

#include "tests/robustness/checks.hpp"

namespace taufold::robustness {
namespace {

constexpr int periods_on_stable = 20;
constexpr double magnification =
    1e9;  // Of a push, by the leading multiplier, before an unstable cycle is judged.
constexpr int most_steps_on_cycle = 100'000;
constexpr double cycle_step_tolerance = 1e-8;
constexpr double cycle_push = 1e-5;  // Of each coordinate.
// In its unit. It must stay rare while it grows, within a period, by as many orders as it then falls.
constexpr double invader = 1e-150;
constexpr double departure =
    0.03;  // An orbit has left if an extremum is off by more than this share of the swing.
// Just after a doubling the attractor is closer than that. So an orbit has also left an unstable cycle if, in
// the end, |u(t) - u(t - period)| > least_splitting in some coordinate, which is ten times the push.
constexpr double least_splitting = 1e-4;

bool is_absent(const RandomModel& model, const Solution& cycle, std::size_t i) {
  return model.nonnegative && cycle.max[i] == 0;
}

// The cubic through four rows of the profile, and the push. A density that is zero is made to invade.
Coordinates beside_cycle(const RandomModel& model, const Solution& cycle, double t) {
  const std::vector<double>& times = cycle.profile.t;
  t -= times.back() * std::floor(t / times.back());
  const auto first = std::upper_bound(times.begin() + 2, times.end() - 2, t) - times.begin() - 2;
  Coordinates u{};
  for (std::size_t i = 0; i < cycle.state.size(); ++i) {
    for (auto j = first; j < first + 4; ++j) {
      double weight = 1;
      for (auto k = first; k < first + 4; ++k) weight *= k == j ? 1 : (t - times[k]) / (times[j] - times[k]);
      u[i] += weight * to_coordinate(model, is_absent(model, cycle, i)
                                                ? invader
                                                : cycle.profile.state[i][j] / model.units[i]);
    }
    u[i] += cycle_push * std::cos(2.0 * static_cast<double>(i));
  }
  return u;
}

bool repeats(const RandomModel& model, const Solution& cycle, const Orbit& orbit, double period) {
  constexpr int samples = 32;
  for (int k = 0; k < samples; ++k) {
    const double t = orbit.now() - period * k / samples;
    const Coordinates later = orbit.at(t);
    const Coordinates earlier = orbit.at(t - period);
    for (int i = 0; i < orbit.size(); ++i) {
      if (!is_absent(model, cycle, i) && std::abs(later[i] - earlier[i]) > least_splitting) return false;
    }
  }
  return true;
}

// Whether an orbit that begins just off the cycle keeps to it. Nothing if that takes too many steps.
std::optional<bool> stays_near(const RandomModel& model, const Solution& cycle, double periods) {
  const LimitSet expected = as_limit_set(model, cycle);
  Orbit orbit(
      model, cycle.parameters[0], [&](double t) { return beside_cycle(model, cycle, t); },
      cycle_step_tolerance);
  const double window = 1.05 * expected.period;
  std::optional<Extent> first;
  for (int period = 1; period <= periods; ++period) {
    while (orbit.now() < period * window) {
      if (orbit.steps() > most_steps_on_cycle || !orbit.advance()) return {};
    }
    const Extent now = orbit.extent((period - 1) * window, period * window);
    if (!first) first = now;
    for (int i = 0; i < orbit.size(); ++i) {
      const double allowed =
          departure * (expected.max[i] - expected.min[i]) + 30 * cycle_push * (1 + std::abs(expected.max[i]));
      // An invader that dies out may still grow by many orders within a period, so its peaks are compared.
      const bool near = is_absent(model, cycle, i)
                            ? now.high[i] <= first->high[i] + std::log(1e3)
                            : std::abs(from_coordinate(model, now.low[i]) - expected.min[i]) <= allowed &&
                                  std::abs(from_coordinate(model, now.high[i]) - expected.max[i]) <= allowed;
      if (!near) return false;
    }
  }
  return cycle.unstable == 0 || repeats(model, cycle, orbit, expected.period);
}

}  // namespace

std::string check_cycles(const RandomModel& model, const Result& result, Coverage& coverage) {
  for (const Point& point : result.points) {
    const Solution& cycle = point.solution;
    if (point.kind != Kind::mark || !cycle.period) continue;
    ++coverage.cycles;
    if (!cycle.unstable) continue;
    const bool stable = cycle.unstable == 0;
    const double periods =
        stable ? periods_on_stable : 3 + std::log(magnification) / std::log(std::abs(cycle.multipliers[0]));
    const std::optional<bool> stays = stays_near(model, cycle, periods);
    if (!stays) continue;
    ++coverage.cycles_checked;
    if (*stays != stable) {
      return fmt::format("the cycle of period {} at p={} is not {}", *cycle.period, cycle.parameters[0],
                         stable ? "stable" : "unstable");
    }
  }
  return {};
}

}  // namespace taufold::robustness

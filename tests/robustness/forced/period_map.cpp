#include "tests/robustness/forced/period_map.hpp"

#include <algorithm>
#include <cmath>
#include <complex>

namespace taufold::robustness::forced {
namespace {

constexpr int longest_period = 24;
// States repeat if they differ by less than `repeated`, and then do so sooner if within `same_state`.
constexpr double repeated = 1e-8;
constexpr double same_state = 1e-5;
constexpr double difference = 1e-6;
constexpr double too_near_circle = 2e-3;

State image(const Equations& equations, const State& point, int periods) {
  PeriodMap map(equations, point, exact_steps);
  for (int k = 0; k < periods; ++k) map.advance();
  return map.state();
}

// By columns.
std::array<State, 2> jacobian(const ForcedModel& model, const Equations& equations, const State& point,
                              const State& value, int periods) {
  std::array<State, 2> columns{};
  for (int j = 0; j < model.size; ++j) {
    State moved = point;
    moved[j] += difference;
    const State there = image(equations, moved, periods);
    for (int i = 0; i < 2; ++i) columns[j][i] = (there[i] - value[i]) / difference;
  }
  return columns;
}

}  // namespace

double distance(const State& a, const State& b) { return std::hypot(a[0] - b[0], a[1] - b[1]); }

PeriodMap::PeriodMap(Equations equations, State start, int steps,
                     const std::function<double(double)>& history)
    : equations_(std::move(equations)), state_(start), steps_(steps) {
  if (equations_.lag == 0) return;
  const double h = equations_.period / steps;
  for (int k = static_cast<int>(equations_.lag / h) + 3; k > 0; --k) {
    past_.push_back(history ? Knot{history(-k * h), (history((1 - k) * h) - history((-1 - k) * h)) / (2 * h)}
                            : Knot{start[0], 0});
  }
}

PeriodMap PeriodMap::under(Equations other) const {
  PeriodMap map = *this;
  map.equations_ = std::move(other);
  return map;
}

// The present step has the index past_.size(), until it is done.
double PeriodMap::delayed(double steps_ahead) const {
  if (past_.empty()) return 0;
  const double h = equations_.period / steps_;
  const double place = static_cast<double>(past_.size()) + steps_ahead - equations_.lag / h;
  const Knot& a = past_[static_cast<std::size_t>(place)];
  const Knot& b = past_[static_cast<std::size_t>(place) + 1];
  const double s = place - std::floor(place);
  const double rise = b.value - a.value;
  return a.value + s * (rise + (1 - s) * ((1 - s) * (h * a.slope - rise) - s * (h * b.slope - rise)));
}

void PeriodMap::step(double phase, double length, bool early) {
  const double h = length * equations_.period;
  const auto stage = [&](double share, const State& slope) {
    const State at{state_[0] + share * h * slope[0], state_[1] + share * h * slope[1]};
    return equations_.rates(phase + share * length, early, at, delayed(share));
  };
  const State k1 = stage(0, {});
  const State k2 = stage(0.5, k1);
  const State k3 = stage(0.5, k2);
  const State k4 = stage(1, k3);
  if (!past_.empty()) past_.push_back({state_[0], k1[0]});
  for (int i = 0; i < 2; ++i) state_[i] += h * (k1[i] + 2 * k2[i] + 2 * k3[i] + k4[i]) / 6;
}

const State& PeriodMap::advance() {
  const double middle = equations_.switch_phase;
  const int half = steps_ / 2;
  for (int k = 0; k < half; ++k) step(middle * k / half, middle / half, true);
  for (int k = 0; k < half; ++k) step(middle + (1 - middle) * k / half, (1 - middle) / half, false);
  if (!past_.empty()) past_.erase(past_.begin(), past_.begin() + steps_);
  return state_;
}

std::optional<std::vector<State>> PeriodMap::settle(int periods) {
  std::vector<State> states;
  const auto repeats_after = [&](int period, double allowed) {
    if (std::ssize(states) < 2 * period + 2) return false;
    for (int back = 1; back <= period + 2; ++back) {
      if (!(distance(states.end()[-back], states.end()[-back - period]) < allowed)) return false;
    }
    return true;
  };
  for (int k = 0; k < periods; ++k) {
    states.push_back(advance());
    // A population that dies out has no logarithm to repeat.
    for (double& value : states.back()) value = std::max(value, -200.0);
    for (int period = 1; period <= longest_period; ++period) {
      if (!repeats_after(period, repeated)) continue;
      int least = 1;
      while (!repeats_after(least, same_state)) ++least;
      return std::vector(states.end() - least, states.end());
    }
  }
  return {};
}

std::optional<int> count_unstable(const ForcedModel& model, const Equations& equations, const State& point,
                                  int periods) {
  // Differences tell nothing if the orbit cannot be followed for its whole period. It is then a saddle: no
  // response of these families repels so strongly both ways.
  constexpr double followed = 1e-2;
  if (!(distance(image(equations, point, periods), point) < followed)) return 1;
  // One-sided differences would spoil the small multiplier beside a large one.
  std::array<State, 2> columns{};
  for (int j = 0; j < model.size; ++j) {
    std::array moved{point, point};
    moved[0][j] -= difference / 10;
    moved[1][j] += difference / 10;
    const State low = image(equations, moved[0], periods);
    const State high = image(equations, moved[1], periods);
    for (int i = 0; i < 2; ++i) columns[j][i] = (high[i] - low[i]) / (difference / 5);
  }
  const auto [a, b] = columns;
  const double half_trace = (a[0] + b[1]) / 2;
  const std::complex<double> root =
      std::sqrt(std::complex(half_trace * half_trace - a[0] * b[1] + a[1] * b[0]));
  int count = 0;
  for (const double modulus : {std::abs(half_trace + root), std::abs(half_trace - root)}) {
    if (std::abs(modulus - 1) < too_near_circle || modulus > 1 / too_near_circle) return {};
    count += modulus > 1 ? 1 : 0;
  }
  return count;
}

std::optional<State> shoot(const ForcedModel& model, const Equations& equations, State guess) {
  constexpr int most_iterations = 20;
  for (int iteration = 0; iteration < most_iterations; ++iteration) {
    const State value = image(equations, guess, 1);
    if (distance(value, guess) < repeated / 100) return guess;
    auto [a, b] = jacobian(model, equations, guess, value, 1);
    a[0] -= 1;
    b[1] -= 1;
    const State miss{value[0] - guess[0], value[1] - guess[1]};
    const double determinant = a[0] * b[1] - a[1] * b[0];
    const State update{(b[1] * miss[0] - b[0] * miss[1]) / determinant,
                       (a[0] * miss[1] - a[1] * miss[0]) / determinant};
    const double damping = std::max(1.0, distance(update, {}));
    if (!std::isfinite(damping)) return {};
    for (int i = 0; i < 2; ++i) guess[i] -= update[i] / damping;
  }
  return {};
}

}  // namespace taufold::robustness::forced

#include "tests/robustness/orbit_oracle.hpp"

#include <algorithm>
#include <cmath>

#include "tests/robustness/oracle.hpp"

namespace taufold::robustness {
namespace {

using State = std::vector<double>;

constexpr double most_steps = 3e5;
constexpr double push = 1e-4;       // As a share of each state's swing, or of its value if it is a density.
constexpr double invader = 1e-40;   // In its unit.
constexpr double departure = 0.03;  // Of an extremum, as a share of the state's swing.

State moved(State x, double step, const State& slope) {
  for (std::size_t i = 0; i < x.size(); ++i) x[i] += step * slope[i];
  return x;
}

// The classical method of order 4, with the cycle as its history and Hermite's cubics between steps.
class RungeKutta {
 public:
  RungeKutta(const RandomModel& model, const Solution& cycle, double step)
      : model_(model), cycle_(cycle), step_(step), at_{.varied = cycle.parameters[0]} {
    for (const Formula& lag : model.lags) lags_.push_back(lag.value(at_).real());
    states_.push_back(history(0));
    slopes_.push_back(rates(0, states_.back()));
  }

  const State& advance() {
    const double t = step_ * static_cast<double>(states_.size() - 1);
    const State& x = states_.back();
    const State& k1 = slopes_.back();
    const State k2 = rates(t + step_ / 2, moved(x, step_ / 2, k1));
    const State k3 = rates(t + step_ / 2, moved(x, step_ / 2, k2));
    const State k4 = rates(t + step_, moved(x, step_, k3));
    State next = moved(moved(moved(moved(x, step_ / 6, k1), step_ / 3, k2), step_ / 3, k3), step_ / 6, k4);
    slopes_.push_back(rates(t + step_, next));
    return states_.emplace_back(std::move(next));
  }

 private:
  // The cubic through four rows of the profile, and the push. A density that is zero is made to invade.
  State history(double t) const {
    const std::vector<double>& times = cycle_.profile.t;
    t -= times.back() * std::floor(t / times.back());
    const auto first = std::upper_bound(times.begin() + 2, times.end() - 2, t) - times.begin() - 2;
    State x(cycle_.state.size(), 0.0);
    for (auto j = first; j < first + 4; ++j) {
      double weight = 1;
      for (auto k = first; k < first + 4; ++k) weight *= k == j ? 1 : (t - times[k]) / (times[j] - times[k]);
      for (std::size_t i = 0; i < x.size(); ++i) x[i] += weight * cycle_.profile.state[i][j];
    }
    for (std::size_t i = 0; i < x.size(); ++i) {
      const double size = model_.nonnegative ? x[i] : cycle_.max[i] - cycle_.min[i];
      x[i] += size == 0 ? invader * model_.units[i] : push * size * std::cos(2.0 * static_cast<double>(i));
    }
    return x;
  }

  // A lag shorter than the step continues the last cubic.
  State past(double t) const {
    if (t <= 0 || states_.size() < 2) return history(t);
    const std::size_t k = std::min(static_cast<std::size_t>(t / step_), states_.size() - 2);
    const double s = t / step_ - static_cast<double>(k);
    State x = states_[k];
    for (std::size_t i = 0; i < x.size(); ++i) {
      x[i] += s * s * (3 - 2 * s) * (states_[k + 1][i] - x[i]) +
              step_ * s * (1 - s) * ((1 - s) * slopes_[k][i] - s * slopes_[k + 1][i]);
    }
    return x;
  }

  State rates(double t, const State& x) {
    at_.values[0].assign(x.begin(), x.end());
    for (std::size_t k = 0; k < lags_.size(); ++k) {
      const State delayed = past(t - lags_[k]);
      at_.values[k + 1].assign(delayed.begin(), delayed.end());
    }
    State slope(x.size());
    for (std::size_t i = 0; i < x.size(); ++i) slope[i] = model_.rates[i].value(at_).real();
    return slope;
  }

  const RandomModel& model_;
  const Solution& cycle_;
  double step_;
  Arguments at_;
  std::vector<double> lags_;
  std::vector<State> states_;
  std::vector<State> slopes_;
};

double steps_in_a_period(const RandomModel& model, const Solution& cycle) {
  double rate = 0;
  State x(cycle.state.size());
  for (std::size_t row = 0; row < cycle.profile.t.size(); row += 4) {
    for (std::size_t i = 0; i < x.size(); ++i) x[i] = cycle.profile.state[i][row];
    rate = std::max(rate, fastest_rate(model, cycle.parameters[0], x));
  }
  return std::ceil(std::max(200.0, 2 * rate * cycle.profile.t.back()));
}

struct Extrema {
  State low;
  State high;
};

// Over one period of the trajectory, and a little more.
Extrema next_extrema(RungeKutta& trajectory, int steps) {
  const State first = trajectory.advance();
  Extrema extrema{first, first};
  for (int step = 0; step < steps + steps / 20; ++step) {
    const State& x = trajectory.advance();
    std::ranges::transform(extrema.low, x, extrema.low.begin(), std::ranges::min);
    std::ranges::transform(extrema.high, x, extrema.high.begin(), std::ranges::max);
  }
  return extrema;
}

// An invader that dies out may still grow by many orders within a period, so its peaks are compared.
bool is_near(const Solution& cycle, const Extrema& now, const Extrema& first) {
  for (std::size_t i = 0; i < now.low.size(); ++i) {
    const double allowed = departure * (cycle.max[i] - cycle.min[i]) + 30 * push * std::abs(cycle.state[i]);
    const bool near = cycle.max[i] == 0 && cycle.min[i] == 0
                          ? std::abs(now.high[i]) <= 1e3 * std::abs(first.high[i])
                          : std::abs(now.low[i] - cycle.min[i]) <= allowed &&
                                std::abs(now.high[i] - cycle.max[i]) <= allowed;
    if (!near) return false;
  }
  return true;
}

}  // namespace

std::optional<bool> stays_near(const RandomModel& model, const Solution& cycle, int periods) {
  const double steps = steps_in_a_period(model, cycle);
  if (steps * periods > most_steps) return {};
  RungeKutta trajectory(model, cycle, cycle.profile.t.back() / steps);
  const Extrema first = next_extrema(trajectory, static_cast<int>(steps));
  for (int period = 1; period < periods; ++period) {
    if (!is_near(cycle, next_extrema(trajectory, static_cast<int>(steps)), first)) return false;
  }
  return true;
}

}  // namespace taufold::robustness

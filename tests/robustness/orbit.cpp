#include "tests/robustness/orbit.hpp"

#include <algorithm>

namespace taufold::robustness {
namespace {

constexpr int stages = 7;
using Weights = std::array<double, stages>;
constexpr Weights nodes{0, 1. / 5, 3. / 10, 4. / 5, 8. / 9, 1, 1};
constexpr std::array<Weights, stages> tableau{
    {{},
     {1. / 5},
     {3. / 40, 9. / 40},
     {44. / 45, -56. / 15, 32. / 9},
     {19372. / 6561, -25360. / 2187, 64448. / 6561, -212. / 729},
     {9017. / 3168, -355. / 33, 46732. / 5247, 49. / 176, -5103. / 18656},
     {35. / 384, 0, 500. / 1113, 125. / 192, -2187. / 6784, 11. / 84}}};
constexpr Weights error_weights{71. / 57600,      0,         -71. / 16695, 71. / 1920,
                                -17253. / 339200, 22. / 525, -1. / 40};
constexpr Weights extension_weights{-12715105075. / 11282082432,  0,
                                    87487479700. / 32700410799,   -10690763975. / 1880347072,
                                    701980252875. / 199316789632, -1453857185. / 822651844,
                                    69997945. / 29380423};

// A density is evaluated as at least exp(least_logarithm), which is still a normal number. Its rate per head
// no longer depends on it there, so that the logarithm can sink further and return.
constexpr double least_logarithm = -690;

constexpr int most_rejections = 30;
constexpr int most_iterations = 4;    // Of a step that is longer than a lag.
constexpr int samples_in_step = 8;    // For extrema.
constexpr double least_step = 1e-13;  // length >= least_step * t, or time no longer resolves the stages.

}  // namespace

double from_coordinate(const RandomModel& model, double u) {
  return model.nonnegative ? std::exp(std::max(u, least_logarithm)) : u;
}

double to_coordinate(const RandomModel& model, double x) {
  if (!model.nonnegative) return x;
  return x > 0 ? std::log(x) : least_logarithm;
}

double Orbit::Step::at(int i, double share) const {
  const double rest = 1 - share;
  return terms[0][i] +
         share * (terms[1][i] + rest * (terms[2][i] + share * (terms[3][i] + rest * terms[4][i])));
}

Orbit::Orbit(const RandomModel& model, double varied, History history, double tolerance)
    : model_(model),
      history_(std::move(history)),
      tolerance_(tolerance),
      arguments_{.varied = varied},
      state_(history_(0)) {
  for (const Formula& lag : model.lags) lags_.push_back(lag.value(arguments_));
  slope_ = slope(0, state_);
}

double Orbit::longest_lag() const { return lags_.empty() ? 0 : std::ranges::max(lags_); }

int Orbit::step_holding(double t) const {
  return std::max(
      0, static_cast<int>(std::ranges::upper_bound(steps_, t, {}, &Step::start) - steps_.begin()) - 1);
}

Coordinates Orbit::in_step(int step, double t) const {
  const double share = (t - steps_[step].start) / steps_[step].length;
  Coordinates u{};
  for (int i = 0; i < size(); ++i) u[i] = steps_[step].at(i, share);
  return u;
}

Coordinates Orbit::at(double t) const { return t <= 0 ? history_(t) : in_step(step_holding(t), t); }

Coordinates Orbit::delayed(int lag, double t) {
  t -= lags_[lag];
  if (t <= 0 || steps_.empty()) return history_(std::min(t, 0.0));
  int& step = last_read_[lag];
  step = std::min(step, steps() - 1);
  while (step > 0 && steps_[step].start > t) --step;
  while (step + 1 < steps() && steps_[step + 1].start <= t) ++step;
  return in_step(step, t);
}

Coordinates Orbit::slope(double t, const Coordinates& u) {
  for (int k = 0; k <= std::ssize(lags_); ++k) {
    const Coordinates then = k == 0 ? u : delayed(k - 1, t);
    for (int i = 0; i < size(); ++i)
      arguments_.values[k][i] = model_.units[i] * from_coordinate(model_, then[i]);
  }
  Coordinates rates{};
  for (int i = 0; i < size(); ++i) {
    rates[i] =
        model_.rates[i].value(arguments_) / (model_.nonnegative ? arguments_.values[0][i] : model_.units[i]);
  }
  return rates;
}

// Fills in the step's terms, and returns its error as a multiple of the tolerance.
double Orbit::attempt(Step& step, Coordinates& last_slope) {
  std::array<Coordinates, stages> slopes{slope_};
  const auto sum = [&](const Weights& weights, int count, int i) {
    double total = 0;
    for (int j = 0; j < count; ++j) total += weights[j] * slopes[j][i];
    return step.length * total;
  };
  Coordinates u{};
  for (int stage = 1; stage < stages; ++stage) {
    for (int i = 0; i < size(); ++i) u[i] = state_[i] + sum(tableau[stage], stage, i);
    slopes[stage] = slope(step.start + nodes[stage] * step.length, u);
  }
  last_slope = slopes.back();
  double error = 0;
  for (int i = 0; i < size(); ++i) {
    step.terms[0][i] = state_[i];
    step.terms[1][i] = u[i] - state_[i];
    step.terms[2][i] = step.length * slope_[i] - step.terms[1][i];
    step.terms[3][i] = step.terms[1][i] - step.length * last_slope[i] - step.terms[2][i];
    step.terms[4][i] = sum(extension_weights, stages, i);
    const double estimate = std::abs(sum(error_weights, stages, i));
    error = std::isfinite(estimate) ? std::max(error, estimate) : INFINITY;
  }
  return error / tolerance_;
}

bool Orbit::advance() {
  for (int trial = 0; trial < most_rejections && next_length_ >= least_step * now(); ++trial) {
    Step step{.start = now(), .length = next_length_};
    Coordinates last_slope{};
    double error = attempt(step, last_slope);
    double change = !lags_.empty() && step.length > std::ranges::min(lags_) ? INFINITY : 0;
    for (int iteration = 0; iteration < most_iterations && change > 1 && std::isfinite(error); ++iteration) {
      steps_.push_back(step);
      error = attempt(step, last_slope);
      change = 0;
      for (int i = 0; i < size(); ++i)
        change = std::max(change, std::abs(step.terms[1][i] - steps_.back().terms[1][i]) / tolerance_);
      steps_.pop_back();
    }
    if (change > 1) error = std::max(error, change);
    next_length_ *= std::clamp(0.85 * std::pow(error, -0.2), 0.2, trial == 0 ? 3.0 : 1.0);
    if (error > 1) continue;
    steps_.push_back(step);
    for (int i = 0; i < size(); ++i) state_[i] += step.terms[1][i];
    slope_ = last_slope;
    return true;
  }
  return false;
}

Extent Orbit::extent(double from, double to) const {
  Extent extent{at(to), at(to)};
  for (int k = step_holding(from), last = step_holding(to); k <= last; ++k) {
    const Step& step = steps_[k];
    const double first = std::max(0.0, (from - step.start) / step.length);
    const double span = std::min(1.0, (to - step.start) / step.length) - first;
    for (int i = 0; i < size(); ++i) {
      // The slopes at the two ends, times the length.
      const bool turns =
          (step.terms[1][i] + step.terms[2][i]) * (step.terms[1][i] - step.terms[2][i] - step.terms[3][i]) <=
          0;
      for (int sample = 0; sample < (turns ? samples_in_step : 1); ++sample) {
        const double u = step.at(i, first + span * sample / samples_in_step);
        extent.low[i] = std::min(extent.low[i], u);
        extent.high[i] = std::max(extent.high[i], u);
      }
    }
  }
  return extent;
}

std::vector<double> Orbit::crossings(int i, double level, double from) const {
  std::vector<double> times;
  for (int k = step_holding(from); k + 1 < steps(); ++k) {
    if (steps_[k].terms[0][i] >= level || steps_[k + 1].terms[0][i] < level) continue;
    double share = 0;
    for (int halvings = 1; halvings <= 36; ++halvings) {
      const double further = share + std::ldexp(1.0, -halvings);
      if (steps_[k].at(i, further) < level) share = further;
    }
    times.push_back(steps_[k].start + share * steps_[k].length);
  }
  return times;
}

}  // namespace taufold::robustness

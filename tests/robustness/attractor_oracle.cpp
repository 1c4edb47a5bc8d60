#include "tests/robustness/attractor_oracle.hpp"

#include <algorithm>
#include <numbers>

#include "tests/robustness/equilibrium_oracle.hpp"

namespace taufold::robustness {
namespace {

// An orbit is captured if |x - equilibrium| <= capture_radius * (0.1 + |equilibrium|). This may be loose: a
// stable equilibrium is an attractor, whether or not this orbit ends there.
constexpr double capture_radius = 0.02;
constexpr double same_equilibrium =
    1e-8;  // |difference| <= this, in each state's unit; Newton's error is far less.
constexpr double escape_radius = 1e9;  // Escaped if |x| > this; no family has an attractor near that size.
constexpr double longest_time = 1e9;   // An orbit that rests on a saddle takes ever longer steps.
constexpr double least_swing = 1e-3;   // An oscillation has max - min >= this, far above a step's error.
constexpr double swing_floor =
    0.02;  // Added to a swing that scales a difference, for states that barely move.
constexpr double negligible_logarithm = -14;  // A density that stays below this, and falls, is dying out.
constexpr int most_loops = 48;
// Returns that alternate as they converge repeat after two loops sooner than after one. So the period is the
// first at which the difference is <= divisor_allowance * recurrence.
constexpr double divisor_allowance = 30;
// Aperiodic if, whatever the number of loops, returns differ by >= least_irregularity of the swing; and if
// from the third quarter of the run to the last, neither that nor any extremum changes by more than `drift`.
constexpr double least_irregularity = 0.01;
constexpr double drift = 0.1;
constexpr double onward_push = 1e-3;  // Of each coordinate; a hundred times the recurrence of a long look.

LimitSet limit_set(const RandomModel& model, Fate fate, const Extent& extent) {
  LimitSet limit{fate};
  for (std::size_t i = 0; i < model.rates.size(); ++i) {
    limit.min.push_back(from_coordinate(model, extent.low[i]));
    limit.max.push_back(from_coordinate(model, extent.high[i]));
  }
  return limit;
}

// The passages of the later half of an orbit through the middle of its widest swing.
class Returns {
 public:
  Returns(const RandomModel& model, const Orbit& orbit)
      : model_(model), orbit_(orbit), extent_(orbit.extent(orbit.time(orbit.steps() / 2), orbit.now())) {
    const LimitSet box =
        limit_set(model, Fate::undecided, orbit.extent(orbit.time(3 * orbit.steps() / 4), orbit.now()));
    int widest = 0;
    for (int i = 0; i < orbit.size(); ++i) {
      if (box.max[i] - box.min[i] > box.max[widest] - box.min[widest]) widest = i;
    }
    if (box.max[widest] - box.min[widest] < least_swing) return;
    const double level = to_coordinate(model, (box.min[widest] + box.max[widest]) / 2);
    times_ = orbit.crossings(widest, level, orbit.time(orbit.steps() / 2));
    const double lag = orbit.longest_lag();
    for (const double t : times_)
      states_.push_back({orbit.at(t), orbit.at(t - 0.4 * lag), orbit.at(t - lag)});
  }

  std::optional<LimitSet> cycle(double recurrence) const {
    const int last = count() - 1;
    for (int loops = 1; loops <= most_loops && 2 * loops <= last; ++loops) {
      if (difference(last, loops) > recurrence || difference(last - loops, loops) > recurrence) continue;
      int least = 1;
      while (loops % least != 0 || difference(last, least) > divisor_allowance * recurrence) ++least;
      LimitSet limit = limit_set(model_, Fate::cycle, orbit_.extent(times_[last - loops], times_[last]));
      limit.period = (times_[last] - times_[last - loops]) * least / loops;
      limit.loops = least;
      return limit;
    }
    return {};
  }

  std::optional<LimitSet> aperiodic(int least_returns) const {
    if (count() < least_returns) return {};
    const int middle = count() / 2;
    const double later = irregularity(middle, count());
    if (later < least_irregularity || later < (1 - drift) * irregularity(0, middle)) return {};
    const LimitSet whole = limit_set(model_, Fate::aperiodic, extent_);
    const LimitSet end = limit_set(model_, Fate::aperiodic, orbit_.extent(times_[middle], orbit_.now()));
    const LimitSet start = limit_set(model_, Fate::aperiodic, orbit_.extent(times_[0], times_[middle]));
    for (int i = 0; i < orbit_.size(); ++i) {
      const double change =
          std::max(std::abs(end.min[i] - start.min[i]), std::abs(end.max[i] - start.max[i]));
      if (change > drift * (whole.max[i] - whole.min[i]) + least_swing || invades(i, middle)) return {};
    }
    return whole;
  }

 private:
  int count() const { return static_cast<int>(times_.size()); }
  bool negligible(int i) const { return model_.nonnegative && extent_.high[i] < negligible_logarithm; }
  bool invades(int i, int since) const {
    return negligible(i) && states_.back()[0][i] > states_[since][0][i];
  }

  // Between a return and the one that many loops before it, as a share of the swing.
  double difference(int which, int loops) const {
    double largest = 0;
    for (int i = 0; i < orbit_.size(); ++i) {
      for (std::size_t k = 0; k < states_[which].size(); ++k) {
        const double change = states_[which][k][i] - states_[which - loops][k][i];
        // The depth of a trough, or of a decline, must not hide a change.
        const double swing = std::min(extent_.high[i] - extent_.low[i], 5.0) + swing_floor;
        if (!negligible(i) || change > 0) largest = std::max(largest, std::abs(change) / swing);
      }
    }
    return largest;
  }

  // The mean difference between returns, at the number of loops that makes it least.
  double irregularity(int first, int end) const {
    double least = INFINITY;
    for (int loops = 1; loops <= most_loops && 2 * loops <= end - first; ++loops) {
      double sum = 0;
      for (int which = first + loops; which < end; ++which) sum += difference(which, loops);
      least = std::min(least, sum / (end - first - loops));
    }
    return least;
  }

  const RandomModel& model_;
  const Orbit& orbit_;
  Extent extent_;
  std::vector<double> times_;
  std::vector<std::array<Coordinates, 3>>
      states_;  // At each of these times, and at two within the lag before.
};

bool has_escaped(const RandomModel& model, const Orbit& orbit) {
  return std::ranges::any_of(orbit.at(orbit.now()),
                             [&](double u) { return std::abs(from_coordinate(model, u)) > escape_radius; });
}

// A table of the last two lags, which is ample for a neighbouring value of the lag.
History pushed_end(const Orbit& orbit) {
  constexpr int intervals = 400;
  const double span = 2 * orbit.longest_lag();
  std::vector<Coordinates> table;
  for (int k = 0; k <= (span > 0 ? intervals : 0); ++k) {
    Coordinates& u = table.emplace_back(orbit.at(orbit.now() - span * k / intervals));
    for (int i = 0; i < orbit.size(); ++i) u[i] += onward_push * std::cos(2.0 * i);
  }
  return [table = std::move(table), span](double t) {
    if (-t >= span) return table.back();
    const double place = -t / span * intervals;
    const int k = std::min(static_cast<int>(place), intervals - 1);
    Coordinates u{};
    for (int i = 0; i < most_states; ++i) u[i] = std::lerp(table[k][i], table[k + 1][i], place - k);
    return u;
  };
}

}  // namespace

std::optional<LimitSet> AttractorOracle::equilibrium_reached(const Orbit& orbit) {
  const double from = std::min(orbit.time(3 * orbit.steps() / 4), orbit.now() - orbit.longest_lag());
  const LimitSet box = limit_set(model_, Fate::undecided, orbit.extent(std::max(from, 0.0), orbit.now()));
  const auto radius = [](double x) { return capture_radius * (0.1 + std::abs(x)); };
  std::vector<double> guess;
  for (int i = 0; i < orbit.size(); ++i) {
    if (box.max[i] - box.min[i] > 2 * radius(box.max[i])) return {};
    guess.push_back(model_.units[i] * (box.min[i] + box.max[i]) / 2);
  }
  const auto exact = solve_equilibrium(model_, varied_, guess);
  if (!exact) return {};
  std::vector<double> x = *exact;
  for (int i = 0; i < orbit.size(); ++i) {
    x[i] /= model_.units[i];
    if (model_.nonnegative && x[i] < -same_equilibrium) return {};
    if (std::max(box.max[i] - x[i], x[i] - box.min[i]) > radius(x[i])) return {};
  }
  auto known = std::ranges::find_if(equilibria_, [&](const auto& each) {
    return std::ranges::equal(each.first, x,
                              [](double a, double b) { return std::abs(a - b) <= same_equilibrium; });
  });
  if (known == equilibria_.end())
    known = equilibria_.emplace(known, x, count_unstable(model_, varied_, *exact) == 0);
  if (!known->second) return {};
  return LimitSet{Fate::equilibrium, x, x};
}

AttractorOracle::Outcome AttractorOracle::follow(const History& start, const Scrutiny& scrutiny) {
  Orbit orbit(model_, varied_, start, scrutiny.tolerance);
  for (int steps = 60; steps <= scrutiny.most_steps; steps += steps / 3) {
    bool moving = true;
    while (moving && orbit.steps() < steps) moving = orbit.advance() && orbit.now() < longest_time;
    if (orbit.steps() == 0) break;
    if (has_escaped(model_, orbit)) return {{Fate::escape}, start};
    std::optional<LimitSet> limit = equilibrium_reached(orbit);
    if (!limit) {
      const Returns returns(model_, orbit);
      limit = returns.cycle(scrutiny.recurrence);
      if (!limit) limit = returns.aperiodic(scrutiny.returns);
    }
    if (limit) return {*limit, pushed_end(orbit)};
    if (!moving) break;
  }
  return {{}, pushed_end(orbit)};
}

History random_history(const RandomModel& model, double varied, std::mt19937& random, const LimitSet* box) {
  double lag = 0;
  for (const Formula& each : model.lags) lag = std::max(lag, each.value(Arguments<double>{.varied = varied}));
  const double reach = log_uniform(random, 0.5, 5);
  Coordinates centre{};
  Coordinates amplitude{};
  Coordinates frequency{};
  Coordinates phase{};
  for (std::size_t i = 0; i < model.rates.size(); ++i) {
    const auto draw = [&] {
      if (box) return to_coordinate(model, std::lerp(box->min[i], box->max[i], uniform(random, 0, 1)));
      return model.nonnegative ? uniform(random, -4, 2) : uniform(random, -reach, reach);
    };
    const double one_end = draw();
    const double other_end = lag > 0 ? draw() : one_end;
    centre[i] = (one_end + other_end) / 2;
    amplitude[i] = (one_end - other_end) / 2;
    frequency[i] = lag > 0 ? log_uniform(random, 1, 12) / lag : 0;
    phase[i] = uniform(random, 0, 2 * std::numbers::pi);
  }
  return [=](double t) {
    Coordinates u{};
    for (int i = 0; i < most_states; ++i)
      u[i] = centre[i] + amplitude[i] * std::cos(frequency[i] * t + phase[i]);
    return u;
  };
}

}  // namespace taufold::robustness

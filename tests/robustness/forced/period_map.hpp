#pragma once

#include <optional>
#include <vector>

#include "tests/robustness/forced/families.hpp"

namespace taufold::robustness::forced {

double distance(const State& a, const State& b);

/// An orbit from one period of the forcing to the next, by the classical Runge-Kutta method on a fixed grid
/// with a point at the switch. Delayed values come from Hermite's cubic.
class PeriodMap {
 public:
  /// `history` gives the first state for t <= 0. Without it that is constant.
  PeriodMap(Equations equations, State start, int steps, const std::function<double(double)>& history = {});

  /// Goes on for one period.
  const State& advance();
  const State& state() const { return state_; }
  /// The same orbit under other equations with the same lag.
  PeriodMap under(Equations other) const;

  /// The states at whole periods, once they repeat. Nothing if they do not within so many.
  std::optional<std::vector<State>> settle(int periods);

 private:
  struct Knot {
    double value;
    double slope;
  };
  double delayed(double steps_ahead) const;
  void step(double phase, double length, bool early);

  Equations equations_;
  State state_;
  int steps_;
  std::vector<Knot> past_;  // One for each step, up to the last that has begun.
};

/// For equations without a lag: the number of multipliers outside the unit circle at a point of this period,
/// by differences. Nothing if one is too near the circle to tell.
std::optional<int> count_unstable(const ForcedModel& model, const Equations& equations, const State& point,
                                  int periods);

/// Likewise: a response of one period, by Newton's method on the map.
std::optional<State> shoot(const ForcedModel& model, const Equations& equations, State guess);

inline constexpr int quick_steps = 64;
inline constexpr int exact_steps = 256;

}  // namespace taufold::robustness::forced

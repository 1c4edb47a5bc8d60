#pragma once

#include <functional>

#include "tests/robustness/random_model.hpp"

namespace taufold::robustness {

/// The states, each in its own unit; for a model of densities, the logarithms of these.
using Coordinates = std::array<double, most_states>;
/// For t <= 0.
using History = std::function<Coordinates(double t)>;

/// The least and the greatest value of each coordinate.
struct Extent {
  Coordinates low;
  Coordinates high;
};

/// A solution by the Dormand-Prince pair of orders 5 and 4, which shares no code with the library. Delayed
/// values come from the pair's continuous extension; a step longer than a lag is iterated on its own.
class Orbit {
 public:
  /// A step is accepted if |error| <= tolerance in every coordinate.
  Orbit(const RandomModel& model, double varied, History history, double tolerance);

  /// Takes one step. False if none succeeds, as at a blow-up.
  bool advance();

  int size() const { return static_cast<int>(model_.rates.size()); }
  int steps() const { return static_cast<int>(steps_.size()); }
  /// After that many steps.
  double time(int step) const { return step == 0 ? 0 : steps_[step - 1].start + steps_[step - 1].length; }
  double now() const { return time(steps()); }
  double longest_lag() const;
  Coordinates at(double t) const;
  Extent extent(double from, double to) const;
  /// The times after `from` at which coordinate i rises through the level.
  std::vector<double> crossings(int i, double level, double from) const;

 private:
  struct Step {
    double start = 0;
    double length = 0;
    std::array<Coordinates, 5> terms{};  // The first is the value at the start, the second the change.
    double at(int i, double share) const;
  };

  int step_holding(double t) const;
  Coordinates in_step(int step, double t) const;
  Coordinates delayed(int lag, double t);
  Coordinates slope(double t, const Coordinates& u);
  double attempt(Step& step, Coordinates& last_slope);

  const RandomModel& model_;
  History history_;
  double tolerance_;
  Arguments<double> arguments_;
  std::vector<double> lags_;
  std::array<int, most_lags> last_read_{};
  std::vector<Step> steps_;
  Coordinates state_;
  Coordinates slope_;
  double next_length_ = 1e-4;
};

/// A state in its own unit from its coordinate, and the reverse.
double from_coordinate(const RandomModel& model, double u);
double to_coordinate(const RandomModel& model, double x);

}  // namespace taufold::robustness

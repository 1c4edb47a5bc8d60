#pragma once

#include <complex>
#include <optional>
#include <random>

#include "tests/robustness/random_map.hpp"

namespace taufold::robustness {

/// What plain iteration, differences and polynomial roots tell of a map at one pair of values. It shares no
/// code with the library.
class MapOracle {
 public:
  using State = RandomMap::State;

  MapOracle(const RandomMap& map, double p, double q) : map_(map), p_(p), q_(q) {}

  struct Limit {
    State point;
    int period = 0;  ///< 0 if it has none up to 64.
    State min, max;
    int starts = 1;  ///< That reach it.
  };
  /// Nothing if the orbit escapes.
  std::optional<Limit> limit_from(State point, int steps) const;
  /// The stable cycles and the aperiodic sets that random starts reach.
  std::vector<Limit> limits(std::mt19937& random) const;
  /// By Newton's method from random starts.
  std::vector<State> fixed_points(std::mt19937& random) const;

  /// The first point of a solution of a result, and how far the map moves any of its points from the next.
  State point_of(const Solution& solution, int index = 0) const;
  double defect(const Solution& solution) const;
  /// The roots of the characteristic polynomial, with the derivatives from differences at the solution's
  /// points.
  std::vector<std::complex<double>> multipliers(const Solution& solution) const;

 private:
  using Matrix = std::vector<State>;
  State image(State point) const;
  Matrix derivative(const State& point) const;
  State random_point(std::mt19937& random) const;
  bool attracts(const Limit& cycle) const;

  const RandomMap& map_;
  double p_, q_;
};

double largest_difference(const RandomMap::State& a, const RandomMap::State& b);

}  // namespace taufold::robustness

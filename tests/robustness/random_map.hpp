#pragma once

#include <functional>
#include <string>
#include <vector>

#include "taufold/result.hpp"

namespace taufold::robustness {

/// A map as text for the library, and written once more in C++ for the oracle.
struct RandomMap {
  using State = std::vector<double>;

  std::string family;
  std::string text;
  Range range;   ///< Of p.
  Range second;  ///< Of q.
  double q = 0;
  /// The model's state i is units[i] times coordinate i of the oracle.
  std::vector<double> units;
  /// The earlier values of state 0, which follow the states among the oracle's coordinates.
  int lag = 0;
  std::function<void(State&, double p, double q)> step;
  /// The oracle's orbits start with each coordinate between these.
  double low = 0;
  double high = 1;
  bool nonnegative = false;

  int size() const { return static_cast<int>(units.size()) + lag; }
};

/// A population, a predator and its prey, competitors, a neural network, or a polynomial, Gaussian or
/// piecewise linear map, with random coefficients, units and range.
RandomMap random_map(unsigned seed);

/// Checks the diagrams of so many seeds against iteration, and prints the outcome. False if a target is
/// missed.
bool check_random_maps(unsigned first_seed, int count, bool in_plane, bool with_search, bool print);

}  // namespace taufold::robustness

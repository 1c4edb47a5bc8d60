#pragma once

#include <array>
#include <functional>
#include <random>
#include <string>

#include "taufold/result.hpp"

namespace taufold::robustness::forced {

/// One state or two. The second of a scalar model stays at zero.
using State = std::array<double, 2>;

/// The equations at one value of the varied parameter, in code that owes nothing to the library.
struct Equations {
  double period;
  /// From the phase in [0, 1], the state, and the first state one lag ago. `early` tells on which side of
  /// `switch_phase` the step lies.
  std::function<State(double phase, bool early, const State& x, double delayed)> rates;
  double lag = 0;
  double switch_phase = 0.5;
};

struct ForcedModel {
  std::string family;
  std::string text;
  Range range;
  int size = 2;
  bool in_logarithms = false;  ///< Whether the equations' states are the logarithms of the model's.
  State low{-2, -2};           ///< The box of the oracle's starts.
  State high{2, 2};
  std::function<Equations(double p)> at;
};

double uniform(std::mt19937& random, double low, double high);

ForcedModel random_forced_model(unsigned seed);

}  // namespace taufold::robustness::forced

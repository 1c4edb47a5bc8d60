#pragma once

#include <optional>
#include <random>
#include <string>
#include <vector>

#include "taufold/result.hpp"
#include "tests/robustness/formula.hpp"

namespace taufold::robustness {

struct RandomModel {
  std::string family;
  std::string text;
  Range range;                  ///< Of the parameter p.
  std::optional<Range> second;  ///< Of q, which the formulas take at its value in the file.
  std::vector<Formula> rates;
  std::vector<Formula> lags;
  std::vector<double> units;  ///< The size of each state.
  bool nonnegative = false;

  double width() const { return range.high - range.low; }
};

/// An oscillator if 4 divides the seed, and otherwise a network.
RandomModel random_model(unsigned seed);

/// One with two parameters that is planar or has delays: an oscillator if the seed is even, and otherwise a
/// network. Its formulas take q at the value given.
RandomModel random_plane_model(unsigned seed, std::optional<double> q = {});

/// A food web, a population with delayed recruitment, a gene circuit or a neural network, of 1 to 5 states
/// and up to two lags. Its rates span three orders of magnitude, and its states six.
RandomModel random_network(unsigned seed, std::optional<double> q = {});

/// A slow-fast, bistable or chaotic model of 1 to 3 states, with random coefficients, units and range.
RandomModel random_oscillator(unsigned seed, std::optional<double> q = {});

/// The same on every standard library, which std::uniform_real_distribution is not.
double uniform(std::mt19937& random, double low, double high);

/// Uniform in the logarithm, and rounded to three digits.
double log_uniform(std::mt19937& random, double low, double high);

/// Multiplies the rate of state i, so far in its own unit, by the speed and the unit, and adds it to the
/// text.
void write_equation(RandomModel& model, int i, double speed);

}  // namespace taufold::robustness

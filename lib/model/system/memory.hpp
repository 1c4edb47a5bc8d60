#pragma once

#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "model/system/system.hpp"

// Distributed delays. See docs/methods/distributed-delays.md.

namespace taufold::model {

/// A weight k(s) on the lags s >= 0, whose transform is known in closed form, and with integral |k| <= 1.
struct Kernel {
  enum class Shape {
    gamma,  ///< The gamma density of scale `width`. Its shape is the one coefficient.
    window  ///< On [0, width], the Legendre series with these coefficients, over the width.
  };
  Shape shape;
  Node width;
  std::vector<Node> coefficients;
};

/// The integral of k(s) signal(t - s), with the signal an expression of states and delayed terms.
struct Average {
  int kernel;
  Node signal;
};

/// The integral of any expression over the lags s from 0 to `width`. The integrand has further variables
/// after time: s, and then the value of each read.
struct Convolution {
  /// The state at the time t - offset - s.
  struct Read {
    int state;
    Node offset;
  };
  Node width;
  Node integrand;
  std::vector<Read> reads;
  std::vector<Node> knots;  ///< Values of s between which the kernel has no hidden feature.
  bool singular;            ///< The integrand is not smooth at s = 0.
  bool from_start;          ///< What lies before the start of the run is left out, as in XPPAUT.
};

struct PlannedEquations;

/// What a System with integrals holds besides. Its own equations have a sum over discrete lags in the place
/// of each integral, which is exact at rest. Cycles and the search for attractors need nothing else.
struct Memory {
  /// The same equations, with a variable for each integral. It stands for an average in analysis, and for a
  /// convolution in a simulation. All three lists have their expressions in the graph of `exact`.
  /// None if all kernels have become stages.
  std::optional<System> exact;
  std::vector<Kernel> kernels;
  std::vector<Average> averages;
  std::vector<Convolution> convolutions;

  /// The states that make up gamma kernels of whole shape. They come last, and results leave them out.
  std::vector<std::string> stages;
  /// With one term for each integral, so that terms can be compared in size.
  std::optional<System> outline;
  /// The equations on which the quantities along a cycle are evaluated: with finer sums, or with more delays.
  std::optional<System> observed;
  std::shared_ptr<const PlannedEquations> planned;  ///< Null if there is no integral.
};

/// Each of these is the system itself, unless its Memory has that form.
const System& exact_form(const System& system);
const System& observed_form(const System& system);

/// How many of the reported states are the model's own.
int own_states(const System& system);

/// The transforms of all kernels converge right of this line. Minus infinity if that is everywhere.
double abscissa(const System& system, std::span<const double> parameters);

/// The sums over discrete lags that stand for the integrals, at one resolution.
struct CheckedSums {
  /// Its last aux quantities are two for each sum. Along a cycle, they are the square of its difference from
  /// a finer sum, and the square of its size.
  System system;
  int sums = 0;
  bool finest = false;  ///< No sum can have more terms.
};

/// The system with `density` times the usual number of terms in each sum.
CheckedSums with_checked_sums(const System& system, double density);

/// The least density at which the sums follow an oscillation of this frequency.
double density_for(const System& system, std::span<const double> parameters, double frequency);

}  // namespace taufold::model

#pragma once

#include <vector>

#include "simulation/radau.hpp"

namespace taufold::simulation {

/// The past of one state with a Caputo derivative, x(t) = x(0) + integral of K(t - s) f(s), where
/// K(t) = t^(order - 1) / Gamma(order). Over the current step that is integrated exactly, with f a polynomial
/// through the nodes. For the rest K is a sum of exponentials, each of which remembers one number, so that a
/// step costs the same however late it is. See "Fractional order" in docs/methods/simulation.md.
///
/// A step is described by its impulses: length^order f at each node.
class FractionalMemory {
 public:
  /// K is within `tolerance` of itself from the time `shortest` to `longest`.
  FractionalMemory(double order, double initial, double shortest, double longest, double tolerance);

  double order() const { return order_; }

  /// What x would be this long after the last step, if f were zero from then on.
  double recall(double time) const;
  /// What each impulse adds to that at a fraction of the step.
  StageWeights response(double fraction) const;

  /// Adds a step, as far as a fraction of it.
  void remember(const StageWeights& impulses, double length, double fraction);

  /// The polynomials of degree 6 that interpolate between the nodes.
  static StageWeights interpolation(double fraction);

 private:
  struct Exponential {
    double rate;
    double weight;
    double amount = 0;  ///< weight * integral of e^(-rate (t - s)) f(s).
  };

  double order_;
  double initial_;
  std::vector<Exponential> exponentials_;  ///< By rate, from zero.
};

}  // namespace taufold::simulation

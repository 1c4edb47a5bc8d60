#pragma once

#include <limits>
#include <span>
#include <vector>

#include "simulation/ensemble.hpp"

namespace taufold::simulation {

struct GrowthRate {
  double value = 0;
  double error = 0;  ///< One standard error, from the scatter between equal parts of the run.
};

/// The leading Lyapunov exponents of an orbit, by Benettin's method: tangent vectors follow the variational
/// equations, and Gram and Schmidt's process keeps them orthonormal. With lags a tangent is a function on the
/// last lag's worth of time. See docs/methods/simulation.md.
class Lyapunov {
 public:
  /// The error comes from so many equal parts of the run.
  static constexpr int run_parts = 16;

  /// Carries on from an orbit without tangents, with one for each exponent. States that are `ignored`, which
  /// may be empty, take no part in the tangents.
  Lyapunov(const model::System& system, const std::vector<Coordinate>& coordinates, int exponents,
           std::span<const double> parameters, const Orbit& from, std::vector<bool> ignored = {});
  Lyapunov(const Lyapunov&) = delete;
  Lyapunov& operator=(const Lyapunov&) = delete;

  /// As Ensemble::advance. The orbit keeps at least its last `kept_steps`.
  void advance(int tries, double tolerance, long kept_steps,
               double until = std::numeric_limits<double>::infinity());

  /// Over the run since the given time, in the order of the tangents. That is the order of size, but for
  /// exponents that are equal within their errors.
  std::vector<GrowthRate> exponents(double since) const;

  const Flow& flow() const { return flow_; }
  const Orbit& orbit() const { return orbit_; }
  const Ensemble& ensemble() const { return ensemble_; }

 private:
  double inner_product(int first_piece, int left, int right) const;
  void add_multiple(int first_piece, int target, double factor, int source);
  void rescale(int first_piece, int tangent, double factor);
  double orthonormalise();
  void record();
  double growth_at(int tangent, double time) const;

  Flow flow_;
  Ensemble ensemble_;
  Orbit orbit_;
  std::vector<double> weights_;  ///< Of the states, in the norm.
  int interval_ = 1;             ///< Steps between orthonormalisations.

  std::vector<double> growth_;  ///< The logarithm of each tangent's growth so far.
  // That growth at some of the times passed, a row of tangents for each.
  std::vector<double> times_;
  std::vector<double> growths_;
  long records_ = 0;
  long stride_ = 1;
};

}  // namespace taufold::simulation

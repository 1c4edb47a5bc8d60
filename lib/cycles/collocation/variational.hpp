#pragma once

#include <vector>

#include "cycles/collocation/field.hpp"
#include "linalg/bordered_band_lu.hpp"

namespace taufold::cycles {

/// Several solutions of a linear equation, carried side by side.
inline constexpr int lane_count = 8;
using Lanes = Eigen::Array<double, lane_count, 1>;

/// The collocation equations linearised at an orbit, as a time stepper: given the past, each interval's
/// equations determine the values at its nodes.
///
/// A solution is an array in which state s at node k has index k * states + s. Node 0 is at time 0, the past
/// has negative indices, and the period ends at node mesh.nodes().
class Variational {
 public:
  /// The field must have been differentiated at the scheme's points. False if an interval is singular.
  bool factor(const Field& field, const Mesh& mesh, const Basis::Scheme& scheme);

  /// Solves for the nodes of the interval after its first. `forcing` is null, or the right-hand side of all
  /// equations. For double and Lanes.
  template <typename Lane>
  void advance(int interval, Lane* solution, const Lane* forcing = nullptr) const;

  /// The derivatives of each equation in log T and in each parameter, in the leading lanes.
  std::vector<Lanes> scalar_columns() const;

  /// The indices, at or before the start of interval `first`, that the intervals up to `end` read. Ascending.
  std::vector<int> inputs(int first, int end) const;

  /// The interval's width times a bound on the fastest rate of the linear equation at its middle.
  double stiffness(int interval) const;
  /// The same for the fastest rate at which a state makes itself grow, or zero.
  double self_growth(int interval) const;
  /// The sum over all points of weights[point of its interval] * width * (trace of the undelayed Jacobian).
  double integrate_trace(const NodeWeights& weights) const;
  /// The same for one entry of the diagonal, if nothing else acts on that state.
  std::optional<double> integrate_lone_rate(int state, const NodeWeights& weights) const;

  /// The first node that the interval reads.
  int oldest_node(int interval) const { return oldest_[interval]; }
  /// The number of values before time 0 that a solution must have room for.
  int past() const { return past_; }
  int states() const { return states_; }
  int degree() const { return degree_; }
  int intervals() const { return static_cast<int>(oldest_.size()); }
  /// The number of values in one period.
  int size() const { return intervals() * degree_ * states_; }
  /// The states that the WorkMeter counts. Large systems are dearer, but may take longer in proportion.
  int weight() const { return std::min(states_, 5); }

 private:
  // The part of a delayed value that lies before its interval's unknowns: `count` nodes from `first`.
  struct Lookup {
    int first;
    int count;
    NodeWeights weights;
  };

  void record(const Field& field, const Mesh& mesh, int point);
  bool factor_interval(int interval);

  const Pattern* pattern_ = nullptr;
  const Basis::Scheme* scheme_ = nullptr;
  int states_ = 0;
  int degree_ = 0;
  int lags_ = 0;
  int past_ = 0;
  std::vector<double> couplings_;  // For each point, each entry of a rate times the interval's width.
  std::vector<Lookup> lookups_;    // For each point, each lag.
  std::vector<int> oldest_;
  std::vector<linalg::BorderedBandLu> blocks_;
  mutable std::vector<Lanes> work_;
};

}  // namespace taufold::cycles

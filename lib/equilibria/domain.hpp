#pragma once

#include <cmath>
#include <span>
#include <vector>

#include "equilibria/steady_state.hpp"

namespace taufold::equilibria {

/// For each state, whether it is held on an invariant face: at zero or at a bound, where its rate vanishes
/// whatever the other states and the parameters are. Holding it there exactly keeps every defining system
/// regular where another branch leaves the face.
using Pins = std::vector<bool>;

struct Equilibrium {
  std::vector<double> state;
  std::vector<double> parameters;
  Pins pins;
};

/// Where the turn of an angle begins: so that neither 0 nor pi lies on its edge.
inline constexpr double first_angle = -3;

/// A state is on a face, or on the domain's edge, when |x - edge| <= on_face * size. Newton's method is a
/// hundred times as accurate.
inline constexpr double on_face = 1e-10;

/// A pinned state moves when |rate| > least_leaving_rate * its typical rate, which no rounding explains.
inline constexpr double least_leaving_rate = 1e-6;

/// The values that the free parameters will take.
struct ParameterBox {
  std::vector<double> low;
  std::vector<double> high;
};

/// Where equilibria are looked for, and the invariant faces of that place. Faces and angles are found by
/// testing identities at points in general position; see docs/methods/diagrams.md. Immutable.
class Domain {
 public:
  Domain(SteadyState& steady, const ParameterBox& box);

  /// The model's bounds, and one turn for each angle.
  const std::vector<double>& lower() const { return lower_; }
  const std::vector<double>& upper() const { return upper_; }
  /// Whether the state has no bounds of its own, and the rates have the period 2 pi in it.
  bool is_angle(int state) const { return angles_[state]; }
  /// The size of each state at which the terms of the equations balance.
  const std::vector<double>& sizes() const { return sizes_; }

  /// The size of each rate at states of those sizes.
  const std::vector<double>& typical_rates() const { return typical_rates_; }

  /// The interior and the invariant faces, each as a point with its pins. For many states, only the main
  /// ones.
  const std::vector<Equilibrium>& faces() const { return faces_; }

  /// For each state, whether some invariant face holds it at zero.
  const Pins& pinnable() const { return pinnable_; }

  /// Whether a pinned state has a rate after all. That a face is invariant is only sampled.
  bool leaves_face(int state, double rate) const {
    return std::abs(rate) > least_leaving_rate * typical_rates_[state];
  }

  /// Pins the states that lie within `tolerance` times their size of an invariant face, and puts them exactly
  /// on it.
  void pin(SteadyState& steady, Equilibrium& point, std::span<const double> sizes,
           double tolerance = on_face) const;

  /// Whether the point satisfies the bounds and constraints within rounding, with no negative lag.
  bool contains(SteadyState& steady, const Equilibrium& point) const;

  /// False at a point that is within rounding of an edge where the rates are undefined, as x / (x + y) is at
  /// 0.
  bool is_defined_at(SteadyState& steady, const Equilibrium& point) const;

  /// Whether the state is pinned on the domain's edge. The eigenvector of a root of its block points across
  /// it.
  bool pinned_at_edge(const Equilibrium& point, int state) const;

 private:
  void find_angles(SteadyState& steady);
  void find_faces(SteadyState& steady);
  void challenge_faces(SteadyState& steady, const ParameterBox& box);
  Equilibrium far_probe(const ParameterBox& box, int index) const;
  std::vector<double> edge_values(int state) const;
  /// Removes the pins of the states that move at the probe, were it on the face. False if there are none.
  bool release_moving(SteadyState& steady, const Equilibrium& probe, Equilibrium& point) const;
  /// Removes pins until the rates of the pinned states vanish on the face.
  void keep_invariant(SteadyState& steady, Equilibrium& point) const;

  std::vector<double> lower_, upper_, sizes_, typical_rates_;
  std::vector<bool> angles_;
  Pins pinnable_;
  std::vector<Equilibrium> probes_;  // Points in general position, at which identities are tested.
  std::vector<Equilibrium> faces_;
};

/// Coordinate `dimension` of point `index` of a sequence that fills the unit cube evenly.
double quasi_random(int index, int dimension);

}  // namespace taufold::equilibria

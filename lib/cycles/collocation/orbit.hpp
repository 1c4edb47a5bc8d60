#pragma once

#include <cmath>
#include <span>
#include <vector>

#include "continuation/problem.hpp"
#include "cycles/collocation/closure.hpp"
#include "cycles/collocation/mesh.hpp"

namespace taufold::cycles {

using continuation::Vector;

/// How a state x is held as an unknown w of order 1: x = unit * w, or x = unit * exp(w). The logarithm keeps
/// the relative accuracy, and the sign, of a population that dips through many orders of magnitude.
struct Coordinate {
  /// Below this, state() stands still as w falls, so that its square does not underflow. The field makes up
  /// for that.
  static constexpr double lowest = -320;
  /// A state that stays below this many units all along a cycle counts as zero.
  static constexpr double negligible = 1e-11;

  double unit = 1;
  bool logarithmic = false;

  double state(double w) const { return unit * (logarithmic ? std::exp(std::max(w, lowest)) : w); }
  /// dx/dw where the state is x.
  double stretch(double x) const { return logarithmic ? x : unit; }
};

/// What gives the vector of unknowns its meaning. It holds the coordinates of all states at each node in
/// turn, then the logarithm of the period, then the free parameters. Time is measured in periods. The node at
/// the end of the period is not held: it is the first, moved by the closure's shift.
struct OrbitLayout {
  Mesh mesh;
  std::vector<Coordinate> coordinates;  ///< That of a state that winds is not logarithmic.
  Closure closure;

  OrbitLayout on(Mesh other) const { return {std::move(other), coordinates, closure}; }

  /// What the state's coordinate gains in a period.
  double shift(int state) const { return closure.shift(state) / coordinates[state].unit; }

  int states() const { return static_cast<int>(coordinates.size()); }
  int period_index() const { return mesh.nodes() * states(); }
  int parameter_index(int parameter) const { return period_index() + 1 + parameter; }

  double period(const Vector& u) const { return std::exp(u[period_index()]); }
  std::span<const double> parameters(const Vector& u) const {
    return {u.data() + parameter_index(0), u.data() + u.size()};
  }

  /// sum_j weights[j] * (the state's coordinate at node j of the interval).
  double combine(const Vector& u, int interval, const NodeWeights& weights, int state) const {
    const int m = mesh.degree();
    const int n = states();
    const double* first = u.data() + interval * m * n + state;
    double sum = weights[m] * (interval + 1 == mesh.intervals() ? at_end(u, state) : first[m * n]);
    for (int j = 0; j < m; ++j) sum += weights[j] * first[j * n];
    return sum;
  }
  double at_end(const Vector& u, int state) const {
    return closure.winds(state) ? u[state] + shift(state) : u[state];
  }
  /// The state's coordinate at a place in any period, given the values of the basis there.
  double interpolate(const Vector& u, const MeshLocation& place, const NodeWeights& weights,
                     int state) const {
    const double within = combine(u, place.interval, weights, state);
    return closure.winds(state) ? within + place.turn * shift(state) : within;
  }

  /// The coordinates as a matrix with a row for each state and a column for each node.
  auto nodal(const Vector& u) const {
    return Eigen::Map<const Eigen::MatrixXd>(u.data(), states(), mesh.nodes());
  }
  auto nodal(Vector& u) const { return Eigen::Map<Eigen::MatrixXd>(u.data(), states(), mesh.nodes()); }

  /// The coordinate of one state at any time.
  double value(const Vector& u, int state, double time) const;
  /// The mean of each coordinate over the period.
  Vector mean(const Vector& u) const;
  /// Whether the state is exactly zero all along the orbit, as in a face of the domain.
  bool is_absent(const Vector& u, int state) const {
    return !coordinates[state].logarithmic && nodal(u).row(state).isZero(0);
  }
  /// The coordinates less their means, laid out as the unknowns, with zeros for period and parameters.
  Vector oscillation(const Vector& u) const;
  /// d/dt of the coordinates at the nodes, laid out as the unknowns, with zeros for period and parameters.
  Vector velocity(const Vector& u) const;
  /// The unknowns whose values at the nodes are those of u at the given times.
  Vector sampled(const Vector& u, std::span<const double> times) const;
  /// The same for a change in the unknowns, which is periodic whatever the closure.
  Vector sampled_change(const Vector& change, std::span<const double> times) const;
};

/// A cycle, and the direction in which its branch is followed.
struct Orbit {
  OrbitLayout layout;
  continuation::Point point;
};

/// The same orbit and tangent on another mesh.
Orbit on_mesh(const Orbit& orbit, Mesh mesh);

/// The same orbit and tangent in other coordinates. A state that becomes logarithmic must be positive.
Orbit in_coordinates(Orbit orbit, std::vector<Coordinate> coordinates);

/// The orbit run through twice, as one of twice the period.
Orbit doubled(const Orbit& orbit);

/// The first half of an orbit that runs through a cycle twice, with no tangent.
Orbit halved(const Orbit& orbit);

/// The cycle less itself half a period later, which reverses where a doubled branch meets its parent.
Vector odd_part(const OrbitLayout& layout, const Vector& u);

/// Whether the orbit runs through one cycle twice, but for the error of a mesh.
bool runs_twice(const Orbit& orbit);

}  // namespace taufold::cycles

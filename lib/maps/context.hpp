#pragma once

#include "continuation/problem.hpp"
#include "curves/initial_equilibria.hpp"
#include "maps/multipliers.hpp"

namespace taufold::maps {

using continuation::Vector;

/// A periodic orbit; a fixed point has the period 1.
struct Orbit {
  int period = 1;
  Vector u;               ///< Its points in order, and then the free parameters.
  equilibria::Pins pins;  ///< By state.
};

/// Two solved orbits are one if their distance is <= same_orbit, which is above the error of a double root.
inline constexpr double same_orbit = 1e-6;

/// A map under study, and how its orbits are measured. Each thread needs its own copy.
class Context {
 public:
  /// Throws InputError for a map of too many coordinates.
  explicit Context(const curves::InitialEquilibria& first_look);

  const curves::InitialEquilibria& initial;
  const curves::Study& study;
  equilibria::Search search;
  Map map;

  int size() const { return map.size(); }
  /// Of a coordinate, over the whole diagram.
  double size_of(int coordinate) const { return initial.scaling.sizes[map.coordinate(coordinate).state]; }
  std::span<const double> parameters(int period, const Vector& u) const {
    return {u.data() + period * size(), static_cast<std::size_t>(map.parameter_count())};
  }
  std::span<const double> parameters(const Orbit& orbit) const { return parameters(orbit.period, orbit.u); }
  /// The orbit's points. Gives the map its parameters.
  std::span<const double> visit(int period, const Vector& u);
  Multipliers multipliers(int period, const Vector& u) { return multipliers_of(map, visit(period, u)); }

  Orbit orbit_of(const equilibria::Equilibrium& point) const;
  /// Pins the states that lie on an invariant face at every point.
  Orbit orbit_of(std::span<const double> points, std::span<const double> values);
  /// Whether the point lies in the model's domain, at the map's present parameters.
  bool contains(std::span<const double> point);
  bool contains(const Orbit& orbit);

  /// The size of each unknown, such that a length is a root mean square over the points.
  Vector scale(int period, const Vector& u) const;
  /// u, begun `shift` points later, with its angles in the turns nearest to those of `reference`.
  Vector aligned(int period, const Vector& u, int shift, const Vector& reference) const;
  /// The least scaled distance over all shifts; infinite for orbits of different periods.
  double distance(const Orbit& a, const Orbit& b) const;
  /// The same orbit with its least period, if it repeats sooner within the tolerance.
  Orbit with_least_period(Orbit orbit, double tolerance = same_orbit) const;

  /// The orbit as a result gives it. The multipliers nearest to the `critical` values count as on the circle.
  Solution describe(int period, const Vector& u, std::span<const Complex> critical = {});
};

}  // namespace taufold::maps

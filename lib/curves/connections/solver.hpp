#pragma once

#include <optional>
#include <variant>

#include "curves/connections/saddle_finder.hpp"
#include "cycles/sampler.hpp"

namespace taufold::curves {

/// A cycle of long period that stands for a connecting orbit.
struct Connection {
  cycles::Orbit orbit;
  Itinerary itinerary;
};

/// Why a cycle of long period gives no connection.
enum class NoConnection {
  no_equilibrium,  ///< The time that it gains is not spent at saddles or at a fold.
  unsolved
};

/// Solves for the connecting orbit that a cycle of long period is close to, with one parameter free. The
/// period is continued until the truncation is below the tolerance. In two parameters, one is `held`. It
/// belongs to one thread. See docs/methods/connections.md.
class ConnectionSolver {
 public:
  /// Both must outlive it.
  ConnectionSolver(const InitialEquilibria& known, const cycles::CycleContext& cycles)
      : initial(known), context(cycles), finder(known), sampler(cycles) {}

  const InitialEquilibria& initial;
  const cycles::CycleContext& context;
  SaddleFinder finder;
  cycles::CycleSampler sampler;

  cycles::Cycle sample(const cycles::Orbit& orbit, int rows = cycles::ordinary_rows) {
    return sampler.describe(orbit.layout, orbit.point.u, rows);
  }

  /// Tells where the period diverges, and solves for the connection there.
  std::variant<Connection, NoConnection> solve(const cycles::Orbit& orbit, std::optional<int> held);
  /// A connection to the same saddles, to the tolerance.
  std::optional<Connection> refine(Connection connection, std::optional<int> held);
  /// Continues the cycle to another period. If that fails, it is left as it was.
  bool change_period(cycles::Orbit& orbit, double period, std::optional<int> held) const;

  Solution describe(const Connection& connection) {
    return finder.describe(sample(connection.orbit, cycles::special_rows), connection.itinerary);
  }

  /// Whether the cycle is slow at a saddle for long enough to be worth solving for, though its branch has not
  /// settled.
  bool is_promising(const cycles::Orbit& orbit);

 private:
  std::optional<double> drift(cycles::Orbit& orbit, std::optional<int> held, double tolerance) const;
  std::optional<Connection> saddle_node(cycles::Orbit orbit, std::optional<int> held);
  std::variant<Connection, NoConnection> identify(cycles::Orbit orbit, std::optional<int> held);
  double keep_growing(const cycles::Cycle& cycle, const Itinerary& before, Itinerary& after) const;
};

/// On a sensitive cycle, Newton's method may level off at a scaled update of this size. It moves one pass
/// against another, and leaves the parameters alone.
inline constexpr double sensitive_noise = 1e-3;

/// How deep a connection is taken, given what suffices for a single pass.
double depth_for(const Itinerary& itinerary, double single);

}  // namespace taufold::curves

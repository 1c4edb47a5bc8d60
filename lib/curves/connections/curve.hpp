#pragma once

#include "curves/connections/kind.hpp"

namespace taufold::curves {

/// Where a curve of connections begins.
struct ConnectionStart {
  Connection connection;
  int held;  ///< A parameter that changes along the curve there.
  /// Of the logarithm of the period that is needed, in the parameters.
  Eigen::Vector2d gradient = Eigen::Vector2d::Zero();
};

/// From a connection that was solved with the parameter `held` fixed.
ConnectionStart start_through(ConnectionSolver& solver, Connection connection, int held);

/// A small homoclinic orbit beside a Bogdanov-Takens point, from its normal form. No mark lies between the
/// two, unless they are within straight_gap. Nothing at a degenerate point, or if Newton's method fails.
std::optional<ConnectionStart> start_at_bogdanov_takens(ConnectionSolver& solver, const Solution& point);

/// Follows the curve towards higher (direction 1) or lower (-1) values of the start's held parameter. The
/// start is its first row. `points` are the special points of the equilibria.
ConnectionCurve follow_connections(ConnectionSolver& solver, const ConnectionStart& start, double direction,
                                   std::span<const taufold::Point> points);

}  // namespace taufold::curves

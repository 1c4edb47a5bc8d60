#pragma once

#include <array>
#include <functional>
#include <limits>
#include <span>
#include <vector>

// The continuation engine alone, on a caller's own equations.
namespace taufold {

/// n equations F(u) = 0 in n + 1 unknowns. A value that is not finite means "not defined here".
struct CurveEquations {
  struct Unknown {
    double start = 0;  ///< A guess near the curve.
    double low = -std::numeric_limits<double>::infinity();
    double high = std::numeric_limits<double>::infinity();
    double scale = 1;  ///< Its typical variation: steps are a few hundredths of this.
  };

  std::vector<Unknown> unknowns;
  /// Writes F(u).
  std::function<void(std::span<const double> u, std::span<double> f)> residual;
  /// Writes dF_i/du_j to entries[i * (n + 1) + j], which start as zeros.
  std::function<void(std::span<const double> u, std::span<double> entries)> jacobian;
  /// Functions whose zeros along the curve are wanted. A zero is found where the sign changes over a step.
  std::vector<std::function<double(std::span<const double> u)>> tests;
};

struct Curve {
  enum class End {
    bound,      ///< The point lies exactly on the `low` or `high` of an unknown.
    closed,     ///< The last point is the first.
    undefined,  ///< F is not defined further on, or jumps.
    limit,      ///< The most steps were taken, as happens on a curve that no bound stops.
    stalled,    ///< No further step succeeded.
  };
  struct Zero {
    int test;  ///< An index into CurveEquations::tests.
    std::vector<double> u;
  };

  std::vector<std::vector<double>> points;  ///< In order. Empty if no solution was found near the start.
  std::vector<Zero> zeros;                  ///< In the same order.
  std::array<End, 2> ends{End::stalled, End::stalled};  ///< At the first and at the last point.
};

/// Follows the curve through a solution near the start, in both directions. Throws std::invalid_argument if a
/// function is missing, a start is not finite and within its bounds, or a scale is not finite and positive.
Curve follow_curve(const CurveEquations& equations);

}  // namespace taufold

#pragma once

#include <optional>

#include "cycles/curve_problem.hpp"
#include "cycles/start.hpp"

namespace taufold::cycles {

/// A point of a curve of cycle bifurcations in two parameters.
struct CurveStart {
  Orbit across;    ///< As CurveProblem takes it.
  Vector tangent;  ///< Along the curve.
  Criterion criterion;
  std::optional<int> held;  ///< The parameter of the cut on which it lies, by which a loop is recognised.
};

/// From a fold, doubling or torus point that was found with the parameter `held` fixed.
std::optional<CurveStart> curve_through(const CycleContext& context, const Cycle& cycle, int held);

/// From a small cycle beside a Hopf point of codimension two, away from that point.
std::optional<CurveStart> curve_from(const CycleContext& context, const HopfPoint& hopf, Criterion criterion);

/// Follows the curve along the start's tangent (direction 1) or against it (-1). The start is its first
/// cycle.
/// It ends where it has run for a while along cycles that are `known`.
Branch follow_curve(const CycleContext& context, const CurveStart& start, double direction,
                    const std::function<bool(const Cycle&)>& known);

}  // namespace taufold::cycles

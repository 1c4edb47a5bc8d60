#pragma once

#include <optional>

#include "curves/periodic/kind.hpp"
#include "cycles/start.hpp"

namespace taufold::curves {

/// A point of a curve of cycle bifurcations in two parameters.
struct CycleCurveStart {
  const PeriodicKind* kind;
  cycles::Criterion criterion;
  cycles::Orbit across;          ///< As CurveProblem takes it.
  continuation::Vector tangent;  ///< Along the curve.
  std::optional<int> held;  ///< The parameter of the cut on which it lies, by which a loop is recognised.
};

/// From a special cycle, of a kind that has curves, that was found with the parameter `held` fixed.
std::optional<CycleCurveStart> curve_through(const cycles::CycleContext& context, const cycles::Cycle& cycle,
                                             int held);

/// From a small cycle beside a Hopf point of codimension two, away from that point. `critical` is the
/// multiplier that its other critical root becomes.
std::optional<CycleCurveStart> curve_from(const cycles::CycleContext& context, const cycles::HopfPoint& hopf,
                                          const PeriodicKind& kind, std::complex<double> critical);

/// Follows the curve along the start's tangent (direction 1) or against it (-1). The start is its first
/// cycle. It ends `joined` where it has run for a while along cycles that are `known`, and `effort` at a
/// cycle that is far `enough`.
cycles::Branch follow_cycle_curve(const cycles::CycleContext& context, const CycleCurveStart& start,
                                  double direction, const std::function<bool(const cycles::Cycle&)>& known,
                                  const std::function<bool(const cycles::Cycle&)>& enough);

}  // namespace taufold::curves

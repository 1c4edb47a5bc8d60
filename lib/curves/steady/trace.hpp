#pragma once

#include <string>
#include <vector>

#include "curves/steady/context.hpp"

namespace taufold::curves {

/// A special point, as it is met on a branch or curve. With the kind `equilibrium`, an ordinary one.
struct SpecialPoint {
  Kind kind;
  continuation::ArcPoint point;
  /// The root that makes it special, where there is one besides that of the curve.
  spectrum::Root root;
  equilibria::Level level;  ///< For `watch`.
  Solution solution;
  /// The root only touches zero, so the branching equation tells no directions.
  bool touching = false;
  Mode mode{};  ///< Of `root`.
};

/// A place where a root comes closest to the imaginary axis and turns back. Off the cut, it may cross.
struct NearMiss {
  double value;  ///< Of the varied parameter.
  double gap;    ///< The root's distance from the axis.
  /// How far off, in scaled length, a root that curved alike across the cut would reach the axis.
  double distance;
};

/// A branch of equilibria or a curve of special ones, followed to both its ends.
struct TracedCurve {
  CurveDefinition definition;
  /// The steps, in order, with their tangents.
  std::vector<continuation::Point> nodes;
  std::vector<double> lengths;  ///< Of the steps between the nodes.
  Branch branch;
  std::vector<SpecialPoint> special_points;
  /// Ends at which the equilibrium ceases to exist without a bifurcation: on the domain's edge, or at
  /// infinity.
  std::vector<SpecialPoint> exits;
  /// Where the branch ends at a jump of the equations: an equilibrium just beyond, which starts another.
  std::vector<Equilibrium> beyond_jumps;
  std::vector<NearMiss> near_misses;  ///< On a cut.
  std::vector<std::string> warnings;
  std::vector<std::string> notes;
  bool estimated = false;  ///< Some count came from Arnoldi iteration.
};

enum class Detail {
  full,     ///< For the result: with every solution, marks and normal forms.
  seeds,    ///< For a cut: only the nodes and the special points.
  outline,  ///< Only the nodes.
};

/// Follows the seed's branch or curve both ways. It has no nodes if the seed cannot be solved.
TracedCurve trace(const InitialEquilibria& initial, const Seed& seed, Detail detail);

/// A node away from the ends, and from the centre, where a symmetric branch has its branch point.
inline const Vector& ordinary_point(const TracedCurve& traced) {
  return traced.nodes[(3 * traced.nodes.size() + 2) / 8].u;
}

/// Whether the trace passes through u, a solution of the context.
bool covers(const TracedCurve& known, CurveContext& context, const Vector& u);

}  // namespace taufold::curves

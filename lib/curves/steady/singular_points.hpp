#pragma once

#include "curves/steady/trace.hpp"

// Places where the equations of a branch or curve are singular: how to know them, and how to solve for them.
namespace taufold::curves {

/// A state within this many of its sizes of a bound is near the edge: the equations of a branch are singular
/// on a face, so its points there have half the digits, and the steps stop some way short of it.
inline constexpr double edge_reach = 1e-6;
/// A parameter within this share of its range from an end is on that end: the error of the corrector.
inline constexpr double end_of_range_reach = 1e-10;
/// A scaled parameter that is exact but for rounding is off by less than this.
inline constexpr double parameter_rounding = 1e-13;

/// Whether a state that is not pinned is within edge_reach of a bound.
bool touches_edge(const CurveContext& context, const Vector& u);

/// A branch that meets a face at a small angle, or in a sharp bend, can lose the corrector to the face's own
/// branch.
bool has_jumped_to_face(const CurveContext& context, const continuation::Arc& arc);

/// Whether u is so near a branch point, or a multiple zero root, that no step can be taken: other branches
/// meet there.
bool is_junction(CurveContext& context, const Vector& u);

/// Whether u lies on an invariant face that its branch does not run in.
bool reaches_face(CurveContext& context, const Vector& u);

/// Whether a branch meets such a face just at the end of the range, as where a rate or a threshold vanishes
/// there. The end comes first, so the face is reached only within rounding.
bool meets_face_at_end_of_range(CurveContext& context, const Vector& u);

/// Whether the arc is part of a line of equilibria at one value of the parameter, with a zero root all along.
bool is_vertical(const CurveContext& context, const continuation::Arc& arc);

bool at_end_of_range(const CurveContext& context, const Vector& u);

/// Whether a point of codimension two is non-degenerate. On the edge of the box, a rate that is zero there
/// makes degenerate ones, which are no bifurcations.
bool is_nondegenerate(CurveContext& context, const SpecialPoint& special);

/// False where a curve of branch points has come to points at which the branches no longer cross.
bool is_genuine(const CurveContext& context, const Vector& u);

/// The branch point near u, solved exactly, as `across` moves. Nothing if no two branches cross there.
std::optional<Vector> solve_branch_point(const InitialEquilibria& initial, const Vector& u, int across,
                                         double reach);

/// The equilibria near u on a branch, a little to either side in its parameter. A branch that meets no other
/// there has two.
std::vector<Equilibrium> equilibria_around(CurveContext& context, const Vector& u);

/// Whether two branches cross at u whichever of the two parameters moves, as they do on a curve of branch
/// points.
bool lies_on_branch_curve(const InitialEquilibria& initial, const Vector& u);

}  // namespace taufold::curves

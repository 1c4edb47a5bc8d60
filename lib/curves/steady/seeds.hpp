#pragma once

#include "curves/steady/trace.hpp"

// Seeds of curves in two parameters. `plain` is the context of the equilibria themselves.
namespace taufold::curves {

CurveContext plain_context(const InitialEquilibria& initial, const TracedCurve& on);

/// Seeds of the curves through the special points of a branch on a cut, and through its exits.
std::vector<Seed> seeds_on_cut(const InitialEquilibria& initial, const TracedCurve& branch);

/// Seeds of the other curves that leave the special points of a curve. `known` is all the curves so far.
std::vector<Seed> seeds_on_curve(const InitialEquilibria& initial, const TracedCurve& curve,
                                 std::span<const TracedCurve> known);

/// A state of the block that has the root nearest zero.
int block_of_zero_root(CurveContext& plain, const Equilibrium& point);

/// A branch point is followed on its face if it has one, and otherwise as a crossing.
Seed zero_root_seed(CurveContext& plain, const Vector& u, Kind kind);

/// For a curve whose extra unknown describes a root of the block.
Seed root_seed(Kind kind, const Equilibrium& point, int block, double extra);

Seed turing_seed(const Equilibrium& point, Mode mode, int block);

/// The Hopf curve of the pair of roots that makes the point special.
Seed hopf_seed(const CurveContext& plain, const SpecialPoint& special);

}  // namespace taufold::curves

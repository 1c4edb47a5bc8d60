#pragma once

#include "equilibria/domain.hpp"

// Exactly at a fold or a pitchfork, the rates vanish within rounding over a whole stretch of states, and
// Newton's method stops anywhere in it.
namespace taufold::equilibria {

/// Whether rounding in the rates explains the difference between two equilibria at the same parameters.
bool differ_by_rounding(SteadyState& steady, const Domain& domain, const Equilibrium& a,
                        const Equilibrium& b);

/// Whether the point is so far out that the largest terms round away the others, and it only seems to be an
/// equilibrium.
bool is_lost_in_rounding(SteadyState& steady, const Domain& domain, const Equilibrium& point);

/// If rounding cannot tell the equilibrium from one with a zero root, moves it to where that root is least,
/// and returns true.
bool centre_if_degenerate(SteadyState& steady, const Domain& domain, Equilibrium& point);

}  // namespace taufold::equilibria

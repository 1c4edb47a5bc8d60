#pragma once

#include "equilibria/domain.hpp"

// Exactly at a fold or a pitchfork, the rates vanish within rounding over a whole stretch of states, and
// Newton's method stops anywhere in it.
namespace taufold::equilibria {

/// Whether rounding in the rates explains the difference between two equilibria at the same parameters.
bool differ_by_rounding(SteadyState& steady, const Domain& domain, const Equilibrium& a,
                        const Equilibrium& b);

/// If rounding cannot tell the equilibrium from one with a zero root, moves it to where that root is least,
/// and returns true.
bool centre_if_degenerate(SteadyState& steady, const Domain& domain, Equilibrium& point);

}  // namespace taufold::equilibria

#pragma once

#include "equilibria/domain.hpp"

namespace taufold::equilibria {

/// Follows, both ways from an equilibrium and within its face, the curve on which every rate vanishes but
/// that of one state, as the current-voltage curve of a neuron is drawn. That is a continuation in a constant
/// added to the rate. Returns the places where the rate changes sign or comes near zero: guesses of other
/// equilibria. See docs/methods/diagrams.md.
std::vector<Equilibrium> guesses_along_nullclines(SteadyState& steady, const Domain& domain,
                                                  const Equilibrium& start, int state);

}  // namespace taufold::equilibria

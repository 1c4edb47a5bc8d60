#pragma once

#include <vector>

#include "attractors/context.hpp"

namespace taufold::attractors {

/// The orbits that stand for all the others.
struct SievedOrbits {
  std::vector<Orbit> periodic;  ///< Their values at whole periods repeat.
  std::vector<Orbit> wandering;
};

/// Reduces many starts of a system with a clock to a few, by cell mapping: the states at whole periods of the
/// forcing are cut into cells, and an orbit that enters a cell which another has visited is taken to share
/// its fate. This only chooses starts, and decides no fate. See docs/methods/forcing.md.
SievedOrbits sieve(SearchContext& context, std::vector<Orbit> starts);

}  // namespace taufold::attractors

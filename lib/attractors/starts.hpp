#pragma once

#include <vector>

#include "attractors/context.hpp"

namespace taufold::attractors {

/// The orbits that a query asks for, the most promising first: those carried over, the initial values, either
/// side of each unstable solution, and the seeded ones. Each is inside the domain, and off every face and
/// symmetry. See docs/methods/attractors.md.
std::vector<Orbit> make_starts(SearchContext& context);

/// So many seeded ones alone, of which a third lie part of the way out from a stable cycle.
std::vector<Orbit> make_seeded_starts(SearchContext& context, int count);

}  // namespace taufold::attractors

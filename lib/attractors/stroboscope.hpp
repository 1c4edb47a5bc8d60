#pragma once

#include "attractors/window.hpp"

// A forced system is searched with a clock for its last state: an angle that turns once in each period. Its
// returns are those of the clock, and so stroboscopic. See docs/methods/forcing.md.
namespace taufold::attractors {

StateSpace space_with_clock(StateSpace space);
/// Samples that have no clock yet must be those of a response, from a whole period on.
Query query_with_clock(Query query, const model::System& forced);
/// The end of an orbit keeps its clock, so that it can be carried on.
void remove_clock(Attractor& attractor);

/// The state at each whole period of the forcing after `from`, up to `to`; at most the last `most`.
std::vector<double> strobed_values(const Window& window, int state, double from, double to, std::size_t most);

}  // namespace taufold::attractors

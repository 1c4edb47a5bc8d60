#pragma once

#include "cycles/cycle.hpp"
#include "cycles/start.hpp"

namespace taufold::cycles {

/// Where a switch of the forcing passes another, or a whole period, the mesh cannot follow it and the
/// unknowns have a corner. For responses that have stalled there, this solves for one just beyond, with its
/// tangent onward. See docs/methods/forcing.md.
std::optional<Start> start_past_switch(const CycleContext& context, std::span<const Cycle> responses,
                                       std::optional<int> held);

}  // namespace taufold::cycles

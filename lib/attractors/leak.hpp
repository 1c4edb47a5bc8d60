#pragma once

#include <optional>

#include "attractors/catalogue.hpp"

namespace taufold::attractors {

/// Looks for a way out of what seems chaos, into a stable equilibrium: just before a crisis, the way out is
/// too narrow for an orbit to find by chance. The orbit is pushed ever so slightly, a few loops before it
/// comes closest to an equilibrium, by the amount that brings it closest of all. Returns the attractor that
/// it then ends in. The window has so many loops. See docs/methods/attractors.md.
std::optional<int> find_leak(const Window& window, double loops, Catalogue& catalogue, double tolerance);

}  // namespace taufold::attractors

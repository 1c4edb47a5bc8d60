#pragma once

#include "portrait/planar/limit_sets.hpp"
#include "portrait/planar/window.hpp"

namespace taufold::portrait {

/// A window that holds the equilibria, the cycles, the separatrices that join them and the starts of orbits,
/// with room around them, within the domain. Populations are shown from zero.
Window choose_window(LimitSets& sets);

}  // namespace taufold::portrait

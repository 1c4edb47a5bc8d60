#pragma once

#include "sweep/patch.hpp"

namespace taufold::sweep {

/// Finds every equilibrium of each cell. One cell in `spacing` is searched, as is each cell beside a
/// bifurcation, and what is found spreads from neighbour to neighbour.
void find_all(Patch& patch, ParameterStepper& stepper, Cell spacing, const Cancelled& cancelled);

}  // namespace taufold::sweep

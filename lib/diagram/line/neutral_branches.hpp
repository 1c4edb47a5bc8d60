#pragma once

#include "curves/initial_equilibria.hpp"

namespace taufold::diagram {

/// Where a root stays on the imaginary axis along a branch and none is unstable, the roots do not decide
/// stability. This starts orbits beside the middle of each such stretch, and warns if they leave.
void check_neutral_branches(const curves::InitialEquilibria& initial, Result& result);

}  // namespace taufold::diagram

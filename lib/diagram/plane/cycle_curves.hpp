#pragma once

#include "curves/study.hpp"

namespace taufold::diagram {

/// Adds to a two-parameter diagram, which has its Hopf curves and points of codimension two, the curves of
/// folds of cycles, period doublings and torus points.
void add_cycle_curves(const curves::Study& study, Result& result);

}  // namespace taufold::diagram

#pragma once

#include "curves/study.hpp"

namespace taufold::diagram {

/// Adds to a one-parameter diagram the cycles that leave its Hopf points or enter its range, with their marks
/// and bifurcations, and the branches that leave those in turn, to the depth that the settings give.
void add_cycle_branches(const curves::Study& study, Result& result);

}  // namespace taufold::diagram

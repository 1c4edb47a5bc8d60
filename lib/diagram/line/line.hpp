#pragma once

#include "curves/study.hpp"

namespace taufold::diagram {

/// Fills in the diagram in one parameter: equilibria, cycles, and the attractors that simulation finds.
void map_line(const curves::Study& study, Result& result);

}  // namespace taufold::diagram

#pragma once

#include "curves/study.hpp"

namespace taufold::diagram {

/// Adds the curves, the codimension-two points and the regions of a two-parameter diagram to the result.
void map_plane(const curves::Study& study, Result& result);

}  // namespace taufold::diagram

#pragma once

#include "diagram/plane/divided_plane.hpp"

namespace taufold::diagram {

/// Makes the faces the result's regions, each with its stable solutions and its label, and tells what is in
/// doubt.
void publish_regions(const Atlas& atlas, const DividedPlane& plane, const CycleCuts& cuts, bool has_simulated,
                     Result& result);

}  // namespace taufold::diagram

#pragma once

#include "diagram/plane/atlas.hpp"
#include "geometry/subdivision.hpp"

namespace taufold::diagram {

/// Adds the curves of cycles to a two-parameter diagram that has its curves of equilibria, whose outlines are
/// given. Then adds the regions between all curves, labelled by what attracts in them.
void map_cycles(const Atlas& atlas, std::vector<geometry::Polyline> outlines, Result& result);

}  // namespace taufold::diagram

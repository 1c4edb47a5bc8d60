#pragma once

#include "diagram/plane/atlas.hpp"
#include "geometry/subdivision.hpp"

// The strip along the essential curve of a neutral equation, in which not all Hopf curves are followed. See
// docs/neutral-equations.md.
namespace taufold::diagram {

/// Whether one of the equilibria lies in its strip. There the count of roots may change within a region.
bool nears_essential_radius(equilibria::Search& search, const std::vector<Equilibrium>& points);

/// Places in the unit square, close together, just outside the strip. Small Hopf curves begin and end on the
/// essential curve, so that those which reach out of the strip enclose some of these places.
std::vector<geometry::Vertex> places_along_strip(const Atlas& atlas);

}  // namespace taufold::diagram

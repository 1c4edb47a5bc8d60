#pragma once

#include "diagram/plane/divided_plane.hpp"

namespace taufold::diagram {

/// A place just inside a face, and the face on the other side of the border there.
struct BorderPlace {
  geometry::Vertex vertex;
  const Evidence* beyond;
};

/// A curve ends only the solution that it belongs to: chaos in one face may reach over it into the next, and
/// a cycle that doubles there goes on as a cascade. These are the places where that would show in a face
/// that has no such attractor yet, just deeper than its fringe. The likeliest come first, and none lies close
/// to one that has been `searched`.
std::vector<BorderPlace> places_inside_borders(const DividedPlane& plane, bool has_cascade,
                                               std::span<const geometry::Vertex> searched);

}  // namespace taufold::diagram

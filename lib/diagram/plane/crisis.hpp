#pragma once

#include <functional>
#include <optional>

#include "geometry/subdivision.hpp"

namespace taufold::diagram {

/// Within this share of the box from the line of a crisis, a simulation may fall on either side: orbits
/// wander for very long where the attractor has only just gone.
inline constexpr double crisis_margin = 0.03;

/// Whether an attractor exists at a place of the unit square. Nothing once the work is used up.
using ExistenceTest = std::function<std::optional<bool>(geometry::Vertex)>;

/// The line within a face on which an attractor with no branch ends, as chaos does at a crisis. It is crossed
/// by bisection between a place `with` the attractor and one `without`, and traced from there by marching
/// squares until it closes or leaves the face. Returns its pieces within the face, or none if that fails. See
/// docs/methods/diagrams.md.
std::vector<geometry::Polyline> trace_crisis(const geometry::Face& face, geometry::Vertex with,
                                             geometry::Vertex without, const ExistenceTest& exists);

}  // namespace taufold::diagram

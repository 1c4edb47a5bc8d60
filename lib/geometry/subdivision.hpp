#pragma once

#include <array>
#include <vector>

namespace taufold::geometry {

using Vertex = std::array<double, 2>;
using Polyline = std::vector<Vertex>;

/// A connected piece of the unit square. Its rings are closed (the last vertex repeats the first), and leave
/// out the stretches of curve that have this face on both sides.
struct Face {
  Polyline boundary;            ///< Anticlockwise.
  std::vector<Polyline> holes;  ///< Clockwise.
  double area = 0;              ///< Without the holes.
  Vertex sample{};              ///< A point deep inside.
  double clearance = 0;         ///< From the sample to the nearest curve or edge of the square.
};

/// Ends this near to a curve are taken to lie on it.
inline constexpr double touching_distance = 2e-7;

/// The faces into which the curves cut the unit square, largest first; their areas sum to 1. Curves may
/// cross, touch, overlap, dangle or be closed. An end within `reach` of a curve or an edge is joined to it,
/// and so is a curve that comes within a third of that.
///
/// Vertices are clamped to the square and rounded by about 1e-9; one that is not finite throws
/// std::invalid_argument. Curves that nearly overlap leave slivers, which a small clearance gives away.
std::vector<Face> subdivide(const std::vector<Polyline>& curves, double reach = touching_distance);

/// A point on a ring may count as either inside or outside.
bool contains(const Face& face, Vertex point);

/// The distance from a point to the nearest ring of the face.
double distance_to_rings(const Face& face, Vertex point);

/// The stretches, as pairs of places along `axis`, that the face has on the line where the other coordinate
/// is `level`.
std::vector<std::array<double, 2>> chords_of(const Face& face, int axis, double level);

}  // namespace taufold::geometry

#pragma once

#include <vector>

#include "geometry/snap_rounding.hpp"
#include "geometry/subdivision.hpp"

namespace taufold::geometry {

inline double squared_distance(const Vertex& a, const Vertex& b) {
  return (a[0] - b[0]) * (a[0] - b[0]) + (a[1] - b[1]) * (a[1] - b[1]);
}

/// The point of the segment from a to b that is nearest to `point`.
inline Vertex nearest_on_segment(const Vertex& a, const Vertex& b, const Vertex& point) {
  const double along = (point[0] - a[0]) * (b[0] - a[0]) + (point[1] - a[1]) * (b[1] - a[1]);
  const double whole = squared_distance(a, b);
  if (along <= 0) return a;
  if (along >= whole) return b;
  return {a[0] + along / whole * (b[0] - a[0]), a[1] + along / whole * (b[1] - a[1])};
}

/// The curves and the outline of the square, with ends joined as in subdivide(), cut wherever they meet.
PlanarGraph planar_graph(const std::vector<Polyline>& curves, double reach);

}  // namespace taufold::geometry

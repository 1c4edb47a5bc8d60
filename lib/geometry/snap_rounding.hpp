#pragma once

#include <array>
#include <cstdint>
#include <vector>

namespace taufold::geometry {

/// The unit square is laid on a grid of this many steps a side, where products of coordinates are exact.
inline constexpr std::int64_t grid_steps = std::int64_t{1} << 29;

using GridPoint = std::array<std::int64_t, 2>;
using GridSegment = std::array<GridPoint, 2>;

/// Twice the signed area of the triangle: positive if it runs anticlockwise.
inline std::int64_t orientation(const GridPoint& a, const GridPoint& b, const GridPoint& c) {
  return (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0]);
}

/// Straight edges that meet only at their ends. No edge appears twice.
struct PlanarGraph {
  std::vector<GridPoint> points;
  std::vector<std::array<int, 2>> edges;
};

/// Cuts the segments where they meet, moving none by more than half a grid step along either axis. It is
/// fastest if segments that follow each other lie near each other.
PlanarGraph snap_round(const std::vector<GridSegment>& segments);

}  // namespace taufold::geometry

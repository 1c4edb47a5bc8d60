#pragma once

#include "portrait/planar/planar_flow.hpp"

namespace taufold::portrait {

/// The part of the plane that is shown. Its unit coordinates run from 0 to 1.
struct Window {
  std::array<Extent, 2> sides;
  bool is_cylinder = false;

  Vertex to_unit(Vertex point) const {
    return {(point[0] - sides[0].low) / sides[0].span(), (point[1] - sides[1].low) / sides[1].span()};
  }
  Vertex from_unit(Vertex unit) const {
    return {std::lerp(sides[0].low, sides[0].high, unit[0]), std::lerp(sides[1].low, sides[1].high, unit[1])};
  }
  /// How far a point lies outside, in unit coordinates. An angle never does.
  double excess(Vertex point) const;

  /// The visible pieces of a line, in every turn of an angle, in unit coordinates. They have no more points
  /// than print can show.
  std::vector<Polyline> pieces(const Polyline& line) const;
};

/// Without the points that move a line in unit coordinates by less than print can show.
Polyline simplified(const Polyline& line);

}  // namespace taufold::portrait

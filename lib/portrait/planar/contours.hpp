#pragma once

#include "portrait/planar/window.hpp"

// Lines in the unit coordinates of a window.
namespace taufold::portrait {

/// Where the function vanishes or jumps through zero, but not its poles. By marching squares, with each point
/// solved for on its edge of the grid.
std::vector<Polyline> zero_contours(const std::function<double(Vertex)>& function, const Window& window,
                                    int cells);

/// Where the rate of a coordinate vanishes, within the domain.
std::vector<Polyline> nullclines(PlanarFlow& flow, int coordinate, const Window& window, int cells);

/// The stretches of a line at all of whose points the condition holds.
std::vector<Polyline> stretches_where(const Polyline& line, const std::function<bool(Vertex)>& holds);

}  // namespace taufold::portrait

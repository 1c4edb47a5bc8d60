#pragma once

#include "output/figures/axis.hpp"
#include "output/figures/callouts.hpp"
#include "output/figures/canvas.hpp"

namespace taufold::output::figures {

/// Draws what lies inside the frame: raster, areas, lines, markers and their labels.
void draw_contents(Canvas& canvas, const Chart& chart, const PlotArea& frame, Unlabelled& unlabelled);

/// Draws the bands in a strip that is as wide as the axis `x`.
void draw_bands(Canvas& canvas, std::span<const Band> bands, const Scale& x, const Box& strip);

}  // namespace taufold::output::figures

#pragma once

#include "output/figures/axis.hpp"
#include "output/figures/callouts.hpp"
#include "output/figures/canvas.hpp"

namespace taufold::output::figures {

/// Draws what lies inside the frame: raster, areas, lines, markers and their labels.
void draw_contents(Canvas& canvas, const Chart& chart, const PlotArea& frame, Unlabelled& unlabelled);

}  // namespace taufold::output::figures

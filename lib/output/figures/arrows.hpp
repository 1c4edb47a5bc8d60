#pragma once

#include "output/figures/axis.hpp"
#include "output/figures/canvas.hpp"

namespace taufold::output::figures {

/// Draws the chart's directions as arrows of one length, and its captions.
void draw_directions(Canvas& canvas, const Chart& chart, const PlotArea& frame);

/// Draws heads along the pieces of a line, which are in pixels.
void draw_arrowheads(Canvas& canvas, std::span<const Polyline> pieces, const Stroke& stroke,
                     const Box& panel);

}  // namespace taufold::output::figures

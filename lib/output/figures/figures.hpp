#pragma once

#include "output/figures/layout.hpp"

namespace taufold::output {

/// Draws the figures of draw_figures one at a time. Before each but the first it asks whether to `stop`, and
/// if so returns false.
bool draw_each_figure(std::span<const Result> results, const PlotSettings& settings,
                      const std::function<void(FigureFile)>& take, const std::function<bool()>& stop = {},
                      figures::Rendering render = figures::to_svg);

}  // namespace taufold::output

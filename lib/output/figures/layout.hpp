#pragma once

#include <string>

#include "output/figures/axis.hpp"
#include "output/figures/canvas.hpp"

namespace taufold::output::figures {

/// Whether it has a title, of the figure or of an axis, for which Figure::symbols are needed.
bool has_own_words(const Appearance& appearance);

/// A figure as it is drawn.
struct Sheet {
  Figure figure;
  std::vector<PlotArea> frames;  ///< One for each panel.
  Canvas canvas;
  Vec size;
  double zoom = 1;  ///< It is shown so many times as large.
};

/// Arranges a figure's title, panels, axes and legend on the page.
/// Throws InputError if the limits or titles asked for cannot be shown.
Sheet lay_out(Figure figure, const Appearance& appearance);

std::string to_svg(Figure figure, const Appearance& appearance);

/// to_svg or to_scene.
using Rendering = std::string (*)(Figure, const Appearance&);

}  // namespace taufold::output::figures

#pragma once

#include <string>

#include "output/figures/chart.hpp"

namespace taufold::output::figures {

/// What to_svg would draw, as JSON and in the units of the data, for another program to draw: the elements
/// with their looks, the limits of the axes, the places of the labels and the order of the legend. Sizes are
/// in pixels, before the figure's `zoom`.
std::string to_scene(Figure figure, const Appearance& appearance);

}  // namespace taufold::output::figures

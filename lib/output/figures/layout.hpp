#pragma once

#include <string>

#include "output/figures/chart.hpp"

namespace taufold::output::figures {

/// Whether it has a title, of the figure or of an axis, for which Figure::symbols are needed.
bool has_own_words(const Appearance& appearance);

/// Arranges a figure's title, panels, axes and legend on the page.
/// Throws InputError if the limits or titles asked for cannot be shown.
std::string to_svg(Figure figure, const Appearance& appearance);

}  // namespace taufold::output::figures

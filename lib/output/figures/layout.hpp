#pragma once

#include <string>

#include "output/figures/chart.hpp"

namespace taufold::output::figures {

/// Arranges a figure's title, panels, axes and legend on the page.
/// Throws InputError if the limits asked for cannot be shown.
std::string to_svg(Figure figure, const Appearance& appearance);

}  // namespace taufold::output::figures

#pragma once

#include "output/figures/chart.hpp"
#include "taufold/result.hpp"

namespace taufold::output::figures {

/// Throws InputError for settings that do not suit a portrait.
Figure portrait_figure(const Result& result, const PlotSettings& settings);

}  // namespace taufold::output::figures

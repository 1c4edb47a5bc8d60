#pragma once

#include <string>
#include <vector>

#include "output/figures/chart.hpp"
#include "output/figures/selection.hpp"
#include "taufold/result.hpp"

namespace taufold::output::figures {

/// The branches, points and regions of a diagram in one or two parameters. An unknown quantity throws
/// InputError.
Chart diagram_chart(const Result& result, const std::string& x, const std::string& y,
                    const Selection& selection = {});

/// The quantities that a diagram shows unasked, a panel each.
std::vector<std::string> diagram_quantities(const Result& result);

}  // namespace taufold::output::figures

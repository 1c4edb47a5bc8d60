#pragma once

#include <string>

#include "output/sweep/picture.hpp"

namespace taufold::output {

/// What the report shows of a sweep: Sweep of report/script/types.d.ts. It has the figures, and the values of
/// so few of their cells that it stays small.
std::string sweep_view(const sweep::SweptCells& swept, const Picture& picture);

}  // namespace taufold::output

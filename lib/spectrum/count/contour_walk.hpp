#pragma once

#include "spectrum/count/counting.hpp"

namespace taufold::spectrum {

/// Counts the roots right of a line for factors of any kind. With a cut, and a line that is not right of the
/// origin, the walk begins at the origin and runs above the cut until it meets the line. See "Counting with
/// other factors" in docs/methods/spectrum.md.
Walk walk_on_contour(const Block& block, double line, int most_steps);

}  // namespace taufold::spectrum

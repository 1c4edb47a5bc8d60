#pragma once

#include <vector>

#include "taufold/result.hpp"

namespace taufold::diagram {

/// The size of a parameter for measuring steps: the width of its range, on the range's own axis.
double parameter_scale(const Range& range, double value);

/// The value at a fraction of a range, on the range's own axis, and the inverse.
double value_at(const Range& range, double fraction);
double fraction_of(const Range& range, double value);

/// Values spread over a range, in increasing order, that are no round numbers: bifurcations like to lie at
/// those. A range from near zero gets more at its low end.
std::vector<double> sample_values(const Range& range, int count);

}  // namespace taufold::diagram

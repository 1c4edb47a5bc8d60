#pragma once

#include <optional>
#include <vector>

#include "taufold/result.hpp"

namespace taufold::curves {

/// The size of a parameter for measuring steps: the width of its range, on the range's own axis.
double parameter_scale(const Range& range, double value);

/// The part of a range in which its bifurcations are expected. That is all of it, unless it is linear and
/// vastly wider than the value which the model gives the parameter.
Range core_of(const Range& range, double own_value);
bool is_narrower(const Range& core, const Range& range);

/// Whether even the core is so wide that steps may pass over all that happens near the model's value.
bool is_too_wide(const Range& core, double own_value);

/// The size of a parameter where the range has a core: that of the core within it, and growing from there.
double parameter_scale(const Range& range, const Range& core, double value);

/// The end of the range that the value lies beyond, or within `tolerance` times the width of. An end of the
/// core goes by the width of that.
std::optional<double> end_near(const Range& range, const Range& core, double value, double tolerance);

/// The value at a fraction of a range, on the range's own axis, and the inverse.
double value_at(const Range& range, double fraction);
double fraction_of(const Range& range, double value);

/// Values spread over a range, in increasing order, that are no round numbers: bifurcations like to lie at
/// those. A range from near zero gets more at its low end.
std::vector<double> sample_values(const Range& range, int count);

}  // namespace taufold::curves

#pragma once

#include "curves/steady/trace.hpp"

namespace taufold::curves {

/// Counts the root nearest to each critical value as on the axis. Rounding may leave it a little to the
/// right.
void put_on_axis(spectrum::Spectrum& spectrum, const std::vector<spectrum::Complex>& critical);

/// Whether the point's own root is on the axis, besides any that its curve keeps there.
bool has_crossing(const CurveContext& context, const SpecialPoint& special);

/// The point as the result holds it, with its roots and normal form.
Solution describe(CurveContext& context, const SpecialPoint& special, const spectrum::Spectrum* nearby);

}  // namespace taufold::curves

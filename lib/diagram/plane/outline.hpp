#pragma once

#include "curves/steady/trace.hpp"
#include "geometry/subdivision.hpp"

namespace taufold::diagram {

/// Adds a curve as polylines in the unit square, which stray from it by about 1e-5. It is cut wherever it
/// turns back, as at a cusp or where it meets its mirror image: a tip has to hold on to other curves as an
/// end does.
void add_outline(const curves::TracedCurve& curve, const curves::Study& study,
                 std::vector<geometry::Polyline>& outlines);

}  // namespace taufold::diagram

#pragma once

#include "curves/steady/trace.hpp"

// Signs that a step along a branch has passed over something.
namespace taufold::curves {

/// Whether the linearisation inside the arc strays from the cubic through its values and slopes at the ends,
/// so that the roots at the ends tell nothing of those between.
bool strays_inside(CurveContext& context, const continuation::Arc& arc, const spectrum::PathPoint& start,
                   const spectrum::PathPoint& end);

/// Whether a mark or a watched zero has a number of unstable roots that the crossings before it cannot give.
bool contradicts_step(CurveContext& context, std::span<const SpecialPoint> special_points,
                      const spectrum::Spectrum& start, const spectrum::TrackedStep& step);

}  // namespace taufold::curves

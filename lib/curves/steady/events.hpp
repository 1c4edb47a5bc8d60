#pragma once

#include "curves/steady/trace.hpp"

// The special points of branches of equilibria and of the curves in two parameters.
namespace taufold::curves {

/// Those in (start, end] of the arc, in order. `step` is null where the roots could not be had.
std::vector<SpecialPoint> find_events(CurveContext& context, const continuation::Arc& arc,
                                      const spectrum::TrackedStep* step, Detail detail);

/// Adds the places on the arc where a root turns back from the axis.
void find_near_misses(const CurveContext& context, const continuation::Arc& arc,
                      const spectrum::Spectrum& start, const spectrum::Spectrum& end,
                      std::vector<NearMiss>& found);

/// A mark, if the point has a marked value exactly.
std::vector<SpecialPoint> marks_at(const CurveContext& context, const continuation::ArcPoint& point);

/// How far off, in scaled length, another branch through the same point may locate it. That is further where
/// the other branch's equations are singular.
double blur_of(const SpecialPoint& special);

}  // namespace taufold::curves

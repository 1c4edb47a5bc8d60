#pragma once

#include "diagram/tracing/trace.hpp"

// The special points of branches of equilibria and of the curves in two parameters.
namespace taufold::diagram {

/// Those in (start, end] of the arc, in order. `passage` is null where the roots could not be had.
std::vector<Finding> find_events(Locus& locus, const continuation::Arc& arc, const spectrum::Passage* passage,
                                 Detail detail);

/// Adds the places on the arc where a root turns back from the axis.
void find_near_misses(const Locus& locus, const continuation::Arc& arc, const spectrum::Spectrum& start,
                      const spectrum::Spectrum& end, std::vector<NearMiss>& found);

/// A mark, if the point has a marked value exactly.
std::vector<Finding> marks_at(const Locus& locus, const continuation::ArcPoint& point);

/// How far off, in scaled length, another branch through the same point may locate it. That is further where
/// the other branch's equations are singular.
double blur_of(const Finding& finding);

}  // namespace taufold::diagram

#pragma once

#include "curves/study.hpp"

// Curves that run too close beside others to be told from them, as folds of cycles do beside a homoclinic
// curve. They are the hardest to follow, and bound no region that the audit could see.
namespace taufold::diagram {

/// Nearer than this share of the box to its edge, a place says nothing of a region: an outline, or the end of
/// a branch beside a homoclinic orbit, may be so far off.
inline constexpr double audit_margin = 1.5e-3;

/// The id of a curve that bounds regions, and passes within the audit's margin of all the places.
std::optional<int> curve_beside(const curves::Study& study, const Result& result,
                                std::span<const std::vector<double>> places);

/// Where a curve that is not yet in the result has stalled while running beside one that is, makes it end
/// `joined`, with a note.
void join_stalls_to_neighbours(const curves::Study& study, Result& result, Branch& curve);

}  // namespace taufold::diagram

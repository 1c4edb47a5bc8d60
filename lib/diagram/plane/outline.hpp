#pragma once

#include "curves/box.hpp"
#include "curves/steady/trace.hpp"
#include "geometry/subdivision.hpp"

namespace taufold::diagram {

/// Adds a curve as polylines in the unit square, which stray from it by about 1e-5. It is cut wherever it
/// turns back, as at a cusp or where it meets its mirror image: a tip has to hold on to other curves as an
/// end does.
void add_outline(const curves::TracedCurve& curve, const curves::Study& study,
                 std::vector<geometry::Polyline>& outlines);

/// Adds a curve that is known by its rows alone, through which it is interpolated by cubics.
void add_outline(const Branch& curve, const curves::Study& study, std::vector<geometry::Polyline>& outlines);

/// Ties each end of the outlines from `first` on to the nearest other outline or edge of the square, if that
/// is close. A curve of cycles stops a little short of a homoclinic curve, or of the point that it shrinks
/// to.
void tie_loose_ends(std::vector<geometry::Polyline>& outlines, std::size_t first);

/// To the nearest of the outlines; infinite if there is none.
double distance_to(std::span<const geometry::Polyline> outlines, geometry::Vertex vertex);

}  // namespace taufold::diagram

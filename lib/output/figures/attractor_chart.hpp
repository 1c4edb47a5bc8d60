#pragma once

#include <optional>
#include <vector>

#include "output/figures/chart.hpp"
#include "output/figures/quantity.hpp"
#include "taufold/result.hpp"

// What the search by simulation adds to a diagram in one parameter, in the figures and in the report.
namespace taufold::output::figures {

/// Whether so many values were searched that their peaks make a picture of their own.
bool is_orbit_diagram(const Result& result);

/// Whether an orbit diagram shows the point: it lies on a stable stretch that is wide enough to see.
bool is_prominent(const Result& result, const Point& point);

/// Off the branches, as measured. On a cycle 0, and on a branch of equilibria the real part of the leading
/// root, interpolated. Empty if it is unknown.
std::optional<double> largest_exponent(const Result& result, const Attractor& attractor);

/// What happens wherever no branch is stable, in order of the parameter. Each searched value speaks for the
/// values that are nearer to it than to any other in the same gap. Empty if there was no search.
std::vector<Band> attractor_bands(const Result& result);

/// The attractors that one quantity shows as dots of one look.
struct DotGroup {
  Stroke stroke;
  Text key;
  int layer = 0;  ///< As in Line.
  std::vector<const Attractor*> members;
};

/// In the order of drawing. They point into the result.
std::vector<DotGroup> dot_groups(const Result& result, const Quantity& y);

/// Adds the bands and the dots to a chart of `y` against the parameter.
void add_attractors(Chart& chart, const Result& result, const Quantity& y);

}  // namespace taufold::output::figures

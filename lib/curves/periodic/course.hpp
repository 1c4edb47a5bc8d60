#pragma once

#include <optional>
#include <span>

#include "curves/study.hpp"

// Whether a branch of cycles runs through a given cycle. Their unknowns mean something else on each mesh, so
// cycles are compared by their parameters, period, extrema and means.
namespace taufold::curves {

/// The chord from rows[row - 1] to rows[row] passes through the cycle.
struct Passing {
  std::size_t row;
  /// The cosine of the angle between that chord and the one by which the cycle was reached, if there is one.
  double heading;
};

/// The nearest passing. `before` is the cycle before this one on its own branch, or null.
std::optional<Passing> find_passing(const Study& study, std::span<const Solution> rows, const Solution& cycle,
                                    const Solution* before = nullptr);

}  // namespace taufold::curves

#pragma once

#include "taufold/result.hpp"

namespace taufold::results {

/// An essential radius within this of 1 is 1, as accurately as a point or a curve is solved for.
inline constexpr double essential_error = 1e-9;

/// Whether it has no count because infinitely many roots are unstable, or on the axis.
inline bool is_endlessly_unstable(const Solution& solution) {
  return !solution.unstable && solution.essential >= 1 - essential_error;
}

/// Whether it is known to be stable, or known not to be.
inline bool has_known_stability(const Solution& solution) {
  return solution.unstable || is_endlessly_unstable(solution);
}

}  // namespace taufold::results

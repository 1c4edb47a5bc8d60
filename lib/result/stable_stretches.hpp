#pragma once

#include <vector>

#include "taufold/result.hpp"

namespace taufold::results {

/// A piece of a branch in one parameter, all of whose solutions are stable. It points into its result.
struct StableStretch {
  const Branch* branch = nullptr;
  std::vector<const Solution*> rows;  ///< From its low end to its high end. At least two.
  /// The bifurcations at its low and its high end. They need not be listed for this branch. Null where it
  /// ends for another reason, as at the end of the range.
  std::array<const Point*, 2> points{};
  std::array<double, 2> values{};  ///< Of the parameter, at those ends.
};

/// Whether stability can change at points of this kind, and across curves of them.
bool is_bifurcation(Kind kind);

/// Those of all branches, in the order of the branches. Empty unless one parameter varies. A branch that
/// turns at a pitchfork has one to either side; a family of solutions at a single value has none.
std::vector<StableStretch> stable_stretches(const Result& result);

/// Where a value lies in a range: 0 at its low end and 1 at its high end, by logarithms if it is so.
double place_in_range(const Range& range, double value);

}  // namespace taufold::results

#pragma once

#include <span>
#include <vector>

#include "taufold/result.hpp"

// What the rows of a branch say of the values between them.
namespace taufold::diagram {

/// Where a branch passes a value of its parameter.
struct Crossing {
  const Solution* before;
  const Solution* after;
  double share;  ///< Of the way from one to the other.

  /// A special point leaves out its critical roots, so the larger count holds. Nothing if both are unknown.
  std::optional<int> unstable() const;
  /// A member of the two rows, by linear interpolation.
  std::vector<double> of(std::vector<double> Solution::*member) const;
  /// Of a cycle: the profile of the nearer row, stretched to the period and the extrema here.
  Trajectory profile() const;
  /// Of a cycle: the local maxima of each state.
  std::vector<std::vector<double>> peaks() const;
};

std::vector<Crossing> crossings_of(std::span<const Solution> rows, int varied, double value);

/// How often a cycle rises through the middle of its swing, given a column for each state. The state that
/// does so least decides, so that the spikes of a burst do not count.
int loops_of(const std::vector<std::vector<double>>& states);
/// The same for the state that does so most.
int most_loops_of(const std::vector<std::vector<double>>& states);
/// The local maxima of the state that has fewest.
int peaks_of(const std::vector<std::vector<double>>& states);

/// A plain cycle has at most so many loops. A long one lies deeper in a cascade, or in a window of chaos.
inline constexpr int most_plain_loops = 2;
inline bool is_long_cycle(const std::vector<std::vector<double>>& states) {
  return loops_of(states) > most_plain_loops;
}

struct Interval {
  double low;
  double high;
};

/// Adds the values of the parameter over which the branch is stable.
void add_stable_intervals(std::span<const Solution> rows, int varied, std::vector<Interval>& intervals);

}  // namespace taufold::diagram

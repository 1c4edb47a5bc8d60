#pragma once

#include <span>
#include <vector>

#include "curves/study.hpp"
#include "diagram/line/crossings.hpp"

namespace taufold::diagram {

/// The range of one parameter, measured as the steps along a branch measure it: its length is about 1.
class Ruler {
 public:
  Ruler(const curves::Study& study, int varied) : study_(study), varied_(varied) {}

  const Range& range() const { return study_.settings.vary[varied_]; }
  double length(double from, double to) const;
  double moved(double value, double distance) const {
    return value + distance * study_.scale(varied_, value);
  }
  /// About halfway, but not at a round number.
  double middle(double from, double to) const;
  /// Just inside the two ends, on which a model may be singular.
  std::vector<double> ends() const;

 private:
  const curves::Study& study_;
  int varied_;
};

bool any_holds(std::span<const Interval> intervals, double value);

/// The values at which to search next, the most needed first: one in each stretch between special points, and
/// enough that no wide piece is left without one. `stable` is where something stable is known, and `searched`
/// is in order. `density` multiplies the number of values.
std::vector<double> next_search_values(const Ruler& ruler, std::span<const Interval> stable,
                                       std::vector<double> special, std::span<const double> searched,
                                       double density);

/// Those of them without which a stretch where nothing stable is known would be left all but unseen.
std::vector<double> unsearched_gaps(const Ruler& ruler, std::span<const Interval> stable,
                                    std::span<const double> searched);

/// The values at this scaled distance beyond each end of a stable interval from which no other goes on.
std::vector<double> values_past_losses(const Ruler& ruler, std::span<const Interval> stable, double distance);

/// The values in an order in which each beginning is spread over all of them.
std::vector<double> coarse_to_fine(std::vector<double> values);

}  // namespace taufold::diagram

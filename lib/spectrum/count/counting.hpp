#pragma once

#include <vector>

#include "spectrum/matrix/block.hpp"
#include "spectrum/matrix/determinant.hpp"

namespace taufold::spectrum {

/// The result of following arg det D up a vertical line.
struct Walk {
  enum class Outcome { too_long, met_root, counted };
  Outcome outcome = Outcome::too_long;
  double line = 0;
  int roots = 0;  ///< Right of the line.
  int steps = 0;
  /// One Newton step from each minimum of |det D| on the line.
  std::vector<Complex> seeds;
  Limit limit = Limit::none;  ///< What ended a walk that was too long.

  bool counted() const { return outcome == Outcome::counted; }
};

/// Counts the roots of a small block with delays by the argument principle: it follows arg det D up a line,
/// in steps that a bound shows to be safe, to a height above which the rest is known in closed form. See
/// "Counting" in docs/methods/spectrum.md.
class RootCounter {
 public:
  /// The block must outlive the counter.
  explicit RootCounter(const Block& block);

  /// Whether every lag cancels from the determinant, so that the roots are the eigenvalues of A0.
  bool lags_cancel() const { return parts_.size() == 1; }

  /// A line that meets a root, within rounding, is moved right until it does not. That is too little to
  /// clear a root of high multiplicity.
  Walk count(double line, int most_steps) const;

 private:
  Walk walk_once(double line, int most_steps, bool last_resort) const;

  const Block& block_;
  std::vector<DeterminantPart> parts_;
  CompanionDeterminant companion_;  // Of a companion block that is too large to expand.
  std::vector<Complex> undelayed_roots_;
};

}  // namespace taufold::spectrum

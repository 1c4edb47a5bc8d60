#pragma once

#include <optional>

#include "spectrum/matrix/block.hpp"

namespace taufold::spectrum {

/// Which roots are wanted. Those on and right of the imaginary axis always are, unless they are too many.
struct Request {
  std::optional<double> right_of;  ///< All right of this line; otherwise the line is chosen.
  int least = 1;                   ///< A chosen line has at least this many roots on its right, if there are.
  bool all_eigenvalues = false;    ///< Of every block without delays that is not large.
  bool merges = false;             ///< Deep enough to see real roots merge.
  const Spectrum* nearby = nullptr;
};

/// The roots asked for. Those of a block without delays may be listed beyond the line.
Spectrum compute_spectrum(const LinearSystem& system, const Request& request);

/// Orders the roots, leading first, and counts those on and right of the axis by their marks.
void tally(Spectrum& spectrum);

/// The less certain of the two.
inline Certainty weaker(Certainty a, Certainty b) { return a < b ? b : a; }

}  // namespace taufold::spectrum

#pragma once

#include "cycles/start.hpp"

namespace taufold::cycles {

struct Waves {
  std::vector<Start> starts;
  /// Others were found that are not isolated, as far as small amplitudes can tell.
  bool has_families = false;
};

/// The cycles that leave a Hopf point at which several pairs of roots cross together, as they do with a
/// symmetry: rotating and standing waves. `simple` is the start along any one critical oscillation.
///
/// Only some combinations of the oscillations lead to cycles. Newton's method seeks them at one small
/// amplitude, from many combinations. Waves in which each state swings alike, such as those that run round a
/// ring either way, count as one. See docs/methods/cycles.md.
Waves start_waves(const CycleContext& context, const Start& simple, int pairs);

}  // namespace taufold::cycles

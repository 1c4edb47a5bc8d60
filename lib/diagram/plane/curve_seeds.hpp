#pragma once

#include "curves/steady/trace.hpp"

namespace taufold::diagram {

/// Seeds of the curves through the special points of a branch on a cut, and through its exits.
std::vector<curves::Seed> seeds_on_cut(const curves::InitialEquilibria& initial,
                                       const curves::TracedCurve& branch);

/// Seeds of the other curves that leave a codimension-two point of a curve. `known` is all the curves so far.
std::vector<curves::Seed> seeds_at(const curves::InitialEquilibria& initial, const curves::TracedCurve& curve,
                                   const curves::SpecialPoint& point,
                                   std::span<const curves::TracedCurve> known);

/// From a degenerate seed, a curve of branch points may get traced as one of folds. This gives its true seed.
std::optional<curves::Seed> seed_of_mistaken_fold(const curves::InitialEquilibria& initial,
                                                  const curves::TracedCurve& curve);

}  // namespace taufold::diagram

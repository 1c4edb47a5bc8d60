#pragma once

#include "diagram/tracing/trace.hpp"

namespace taufold::diagram {

/// Seeds of the curves through the special points of a branch on a cut, and through its exits.
std::vector<Seed> seeds_on_cut(const Survey& survey, const Trace& branch);

/// Seeds of the other curves that leave a codimension-two point of a curve. `known` is all the curves so far.
std::vector<Seed> seeds_at(const Survey& survey, const Trace& curve, const Finding& point,
                           std::span<const Trace> known);

/// From a degenerate seed, a curve of branch points may get traced as one of folds. This gives its true seed.
std::optional<Seed> seed_of_mistaken_fold(const Survey& survey, const Trace& curve);

}  // namespace taufold::diagram

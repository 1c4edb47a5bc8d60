#pragma once

#include <optional>

#include "curves/study.hpp"
#include "cycles/start.hpp"

namespace taufold::diagram {

/// The equilibria of the result, at this end of the range, that suggest an oscillation which it lacks: those
/// with an unstable pair of roots and, where none is stable, those with two unstable real ones. Likeliest
/// first.
std::vector<const Solution*> restless_equilibria(const Result& result, double value);

/// Cycles whose Hopf point lies outside the range enter it at one of its ends, `value`. This looks for a
/// stable one there, by simulation from the restless equilibria.
std::optional<cycles::Start> entering_cycle(const curves::Study& study, const cycles::CycleContext& context,
                                            const Result& result, double value);

}  // namespace taufold::diagram

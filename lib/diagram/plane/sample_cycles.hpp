#pragma once

#include "diagram/plane/cycle_cuts.hpp"

// The stable cycles at the sample of a region, to the accuracy of a mark. Each has a limit on its work.
namespace taufold::diagram {

/// The cycle near the samples, if there is one and it is stable.
std::optional<Solution> solve_stable_cycle(const CycleCuts& cuts, const cycles::SampledPeriod& samples,
                                           const ParameterPair& place);

/// The cycle where a stable stretch of a cut passes the place.
std::optional<Solution> solve_stable_cycle(const CycleCut& cut, const Crossing& crossing,
                                           const ParameterPair& place);

}  // namespace taufold::diagram

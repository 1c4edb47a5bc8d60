#pragma once

#include "diagram/line/attractor_survey.hpp"

namespace taufold::diagram {

/// Lists what attracts at each value that was searched, on the result's branches and off them. It warns
/// wherever it is not known what orbits do, and of a stable solution that has no branch.
void publish_attractors(const curves::Study& study, const AttractorSurvey& survey, Result& result);

}  // namespace taufold::diagram

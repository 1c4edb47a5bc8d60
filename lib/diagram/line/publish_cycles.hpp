#pragma once

#include "diagram/line/cycle_branches.hpp"

namespace taufold::diagram {

/// Adds the strands to the result as branches, their special points each once, and what was left out.
void publish_cycles(const curves::InitialEquilibria& initial, const CycleBranches& branches, Result& result);

}  // namespace taufold::diagram

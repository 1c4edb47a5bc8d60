#pragma once

#include "curves/steady/trace.hpp"

namespace taufold::diagram {

/// Adds the traces to the result as branches, and their special points, each once.
void publish(const curves::InitialEquilibria& initial, std::vector<curves::TracedCurve> traces,
             Result& result);

}  // namespace taufold::diagram

#pragma once

#include "diagram/tracing/trace.hpp"

namespace taufold::diagram {

/// Adds the traces to the result as branches, and their special points, each once.
void publish(const Survey& survey, std::vector<Trace> traces, Result& result);

}  // namespace taufold::diagram

#pragma once

#include "curves/driver.hpp"
#include "cycles/cycle.hpp"
#include "cycles/start.hpp"

namespace taufold::curves {

/// Follows the cycles from a start to the end of their branch, with their stability, marks and bifurcations.
cycles::Branch follow_cycles(const cycles::CycleContext& context, const cycles::Start& start,
                             const Limits& limits);

/// The context's own limits, for one branch or curve that starts now.
inline Limits limits_of(const cycles::CycleContext& context) {
  return {context.cancelled, context.most_work};
}

}  // namespace taufold::curves

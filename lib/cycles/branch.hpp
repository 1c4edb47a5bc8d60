#pragma once

#include "cycles/cycle.hpp"
#include "cycles/start.hpp"

namespace taufold::cycles {

/// Follows the cycles from a start to the end of their branch, with their stability, marks and bifurcations.
/// It gives up, as cancelled, once `abandoned` returns true.
Branch follow_branch(
    const CycleContext& context, const Start& start,
    const std::function<bool()>& abandoned = [] { return false; });

}  // namespace taufold::cycles

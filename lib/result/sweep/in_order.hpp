#pragma once

#include <functional>

#include "result/sweep/grid.hpp"

namespace taufold::sweep {

/// Calls make(0) ... make(count - 1) on so many threads, and then each function that they return, in order
/// and one at a time. Only a few are ever waiting. It ends early at an empty function, and then returns
/// false.
bool in_order(Cell count, int threads, const std::function<std::function<void()>(Cell)>& make);

}  // namespace taufold::sweep

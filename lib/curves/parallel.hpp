#pragma once

#include <functional>

namespace taufold::curves {

/// The number of threads that a request stands for: all cores for 0.
int thread_count(int requested);

/// Runs task(0) ... task(count - 1), in no particular order. An exception of a task reaches the caller.
void parallel_for(int count, int threads, const std::function<void(int)>& task);

}  // namespace taufold::curves

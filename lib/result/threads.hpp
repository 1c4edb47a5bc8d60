#pragma once

namespace taufold::results {

/// To be asked before oneTBB is used. False in the child of a process that has used it: a fork copies its
/// locks and its count of threads, but not the threads.
bool may_use_threads();

}  // namespace taufold::results

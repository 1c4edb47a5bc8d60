#pragma once

namespace taufold::python {

/// Calls the function on another thread, which has a large stack and leaves signals to Python's threads.
/// Returns 0, or the error that kept a thread from starting.
///
/// One thread stays for the next call, as a new one would add a fifth to the time of a small diagram.
int run_on_worker(void (*function)(void*), void* argument);

/// For the child of a fork, which has none of its parent's threads.
void forget_workers();

}  // namespace taufold::python

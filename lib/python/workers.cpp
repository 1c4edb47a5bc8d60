#include "python/workers.hpp"

#include <pthread.h>

#include <condition_variable>
#include <csignal>
#include <memory>
#include <mutex>
#include <optional>
#include <utility>

namespace taufold::python {
namespace {

// Twice what a program's first thread usually has, for which the limits on nesting are set.
constexpr std::size_t stack_bytes = std::size_t{16} << 20;

struct Call {
  void (*function)(void*);
  void* argument;
};

struct SpareWorker {
  std::mutex mutex;  ///< Guards what follows.
  std::condition_variable called;
  bool is_waiting = false;
  std::optional<Call> call;
};

// It is never destroyed, as its thread still waits when the process ends.
SpareWorker*& spare_worker() {
  static auto* spare = new SpareWorker;
  return spare;
}

void* serve(void* first) {
  Call call = *std::unique_ptr<Call>(static_cast<Call*>(first));
  SpareWorker& spare = *spare_worker();
  while (true) {
    call.function(call.argument);
    std::unique_lock lock(spare.mutex);
    if (std::exchange(spare.is_waiting, true)) return nullptr;
    spare.called.wait(lock, [&] { return spare.call.has_value(); });
    call = std::exchange(spare.call, std::nullopt).value_or(call);
    spare.is_waiting = false;
  }
}

/// Signals from outside are left to Python's threads. Those that the thread's own helpers inherit too.
int start_thread(pthread_t& thread, void* (*function)(void*), void* argument) {
  sigset_t held;
  sigset_t before;
  sigfillset(&held);
  for (const int fault : {SIGSEGV, SIGBUS, SIGFPE, SIGILL, SIGABRT}) sigdelset(&held, fault);
  pthread_attr_t attributes;
  pthread_attr_init(&attributes);
  pthread_attr_setstacksize(&attributes, stack_bytes);
  pthread_sigmask(SIG_BLOCK, &held, &before);
  const int error = pthread_create(&thread, &attributes, function, argument);
  pthread_sigmask(SIG_SETMASK, &before, nullptr);
  pthread_attr_destroy(&attributes);
  return error;
}

}  // namespace

int run_on_worker(void (*function)(void*), void* argument) {
  SpareWorker& spare = *spare_worker();
  if (std::unique_lock lock(spare.mutex); spare.is_waiting && !spare.call) {
    spare.call = {function, argument};
    lock.unlock();
    spare.called.notify_one();
    return 0;
  }
  auto* const call = new Call{function, argument};
  pthread_t thread{};
  const int error = start_thread(thread, serve, call);
  if (error != 0) delete call;
  if (error == 0) pthread_detach(thread);
  return error;
}

void forget_workers() { spare_worker() = new SpareWorker; }

}  // namespace taufold::python

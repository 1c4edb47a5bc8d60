#include "python/job.hpp"

#include <pthread.h>
#include <pybind11/stl.h>
#include <unistd.h>

#include <atomic>
#include <cfenv>
#include <chrono>
#include <condition_variable>
#include <cstdio>
#include <mutex>
#include <system_error>
#include <thread>

#include "python/workers.hpp"

namespace taufold::python {
namespace {

namespace py = pybind11;

constexpr std::chrono::seconds longest_wait_at_exit{2};

std::atomic<int> running_jobs = 0;
std::atomic<bool> exiting = false;

/// Before version 3.14, Python ends a daemon thread that returns during its shutdown by unwinding the stack,
/// whose objects cannot be freed any more. Such a thread stays here.
void return_to_python(PyThreadState* thread) {
  try {
    PyEval_RestoreThread(thread);
  } catch (...) {
    while (true) pause();
  }
}

void stop_jobs() {
  exiting = true;
  const auto deadline = std::chrono::steady_clock::now() + longest_wait_at_exit;
  while (running_jobs > 0 && std::chrono::steady_clock::now() < deadline)
    std::this_thread::sleep_for(std::chrono::milliseconds(5));
#ifdef __GLIBC__
  // The library's static objects must not be destroyed under a job that would not stop.
  const auto leave = [](int status, void* /*unused*/) {
    std::fflush(nullptr);
    _exit(status);
  };
  if (running_jobs > 0) on_exit(leave, nullptr);
#endif
}

}  // namespace

struct Job::State {
  Work work;
  std::atomic<bool> cancelled = false;

  std::mutex mutex;  ///< Guards what follows.
  std::condition_variable finished;
  bool done = false;
  bool wanted = true;
  std::string task;
  std::optional<double> fraction;
  Delivery delivery;
  std::exception_ptr error;
};

Job::Job(Work work) : state_(std::make_shared<State>()), process_(getpid()) {
  state_->work = std::move(work);
  auto* const share = new std::shared_ptr<State>(state_);
  ++running_jobs;
  if (const int error = run_on_worker(run, share)) {
    --running_jobs;
    delete share;
    throw std::system_error(error, std::generic_category(), "taufold cannot start a thread");
  }
}

Job::~Job() { state_->cancelled = true; }

void Job::run(void* argument) {
  // Another extension may have changed the rounding of the calling thread, or flushed small numbers to zero.
  std::fesetenv(FE_DFL_ENV);
  {
    const std::unique_ptr<std::shared_ptr<State>> share(static_cast<std::shared_ptr<State>*>(argument));
    State& state = **share;
    Delivery delivery;
    std::exception_ptr error;
    try {
      const auto note = [&state](std::string_view task, std::optional<double> fraction) {
        const std::lock_guard lock(state.mutex);
        state.task = task;
        state.fraction = fraction;
      };
      const auto cancelled = [&state] { return state.cancelled || exiting; };
      delivery = std::exchange(state.work, {})({.progress = note, .cancelled = cancelled});
    } catch (...) {
      error = std::current_exception();
    }
    const std::lock_guard lock(state.mutex);
    if (state.wanted) state.delivery = std::move(delivery);
    state.error = error;
    state.done = true;
    state.finished.notify_all();
  }
  --running_jobs;
}

Job::State& Job::state() const {
  if (process_ != getpid()) throw std::runtime_error("a computation does not go on in the child of a fork");
  return *state_;
}

bool Job::wait(double seconds) {
  State& shared = state();
  if (done_) return true;
  PyThreadState* const caller = PyEval_SaveThread();
  std::unique_lock lock(shared.mutex);
  const bool done =
      shared.finished.wait_for(lock, std::chrono::duration<double>(seconds), [&] { return shared.done; });
  lock.unlock();
  done_ = done;
  return_to_python(caller);
  return done;
}

py::tuple Job::progress() const {
  State& shared = state();
  std::unique_lock lock(shared.mutex);
  const std::string task = shared.task;
  const std::optional<double> fraction = shared.fraction;
  lock.unlock();
  return py::make_tuple(to_str(task), fraction);
}

void Job::cancel() { state_->cancelled = true; }

py::tuple Job::take() {
  State& shared = state();
  if (!done_ || !shared.wanted) throw std::runtime_error("the job has no value to take");
  shared.wanted = false;
  try {
    if (shared.error) std::rethrow_exception(shared.error);
  } catch (const InputError& error) {
    return py::make_tuple(py::none(), to_str(error.what()));
  } catch (const std::bad_alloc&) {
    throw;
  } catch (const std::length_error&) {
    throw std::bad_alloc();
  } catch (const std::exception& error) {
    throw std::runtime_error(std::string("the computation failed: ") + error.what());
  }
  return py::make_tuple(std::exchange(shared.delivery, {})(), py::none());
}

void Job::discard() {
  State& shared = state();
  const std::lock_guard lock(shared.mutex);
  shared.wanted = false;
  shared.delivery = {};
}

void Job::stop_all_at_exit() {
  pthread_atfork(nullptr, nullptr, [] {
    running_jobs = 0;
    forget_workers();
  });
  Py_AtExit(stop_jobs);
}

py::str to_str(std::string_view text) {
  PyObject* const decoded = PyUnicode_DecodeUTF8(text.data(), std::ssize(text), "replace");
  if (decoded == nullptr) throw py::error_already_set();
  return py::reinterpret_steal<py::str>(decoded);
}

}  // namespace taufold::python

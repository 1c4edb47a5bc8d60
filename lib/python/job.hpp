#pragma once

#include <pybind11/pybind11.h>
#include <sys/types.h>

#include <functional>
#include <memory>
#include <taufold/options.hpp>

namespace taufold::python {

/// A call of the library on a thread of its own, for which Python waits. So the caller can be interrupted
/// whatever the call does, and its stack may be small. The work must own all that it uses, and may not touch
/// Python: it can outlive the job.
class Job {
 public:
  /// Makes the Python object of what was computed.
  using Delivery = std::function<pybind11::object()>;
  /// Its argument has only the callbacks.
  using Work = std::function<Delivery(Options)>;

  explicit Job(Work work);
  Job(const Job&) = delete;
  Job& operator=(const Job&) = delete;
  ~Job();

  /// Whether it is done. Other Python threads run meanwhile.
  bool wait(double seconds);
  /// The last task, and its fraction or None.
  pybind11::tuple progress() const;
  void cancel();
  /// The value and None, or None and the message of an InputError. Other exceptions are thrown.
  pybind11::tuple take();
  /// Frees the value, now or when it comes.
  void discard();

  /// Makes the end of the process wait for the jobs that still run, and cancels them then.
  static void stop_all_at_exit();

 private:
  struct State;
  static void run(void* argument);
  State& state() const;

  std::shared_ptr<State> state_;
  pid_t process_;
  bool done_ = false;
};

/// Bytes that are not UTF-8, as a file's name may have, become U+FFFD.
pybind11::str to_str(std::string_view text);

}  // namespace taufold::python

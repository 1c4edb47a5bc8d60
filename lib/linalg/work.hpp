#pragma once

#include <cstdint>

namespace taufold::linalg {

/// A stopwatch that reads the same on every run, so that a limit on it leaves results reproducible. Its unit
/// is one state of the linearised equations stepped through one interval of a mesh: some 0.15 microseconds.
class WorkMeter {
 public:
  static void charge(std::int64_t units) { thread_total() += units; }

  /// By this thread, since the meter was made.
  std::int64_t spent() const { return thread_total() - start_; }

 private:
  static std::int64_t& thread_total() {
    thread_local std::int64_t total = 0;
    return total;
  }

  std::int64_t start_ = thread_total();
};

}  // namespace taufold::linalg

#include "linalg/cancellation.hpp"

#include <exception>
#include <utility>

namespace taufold::linalg {
namespace {

constexpr std::int64_t operations_between_polls = 20'000'000;  // Some ten milliseconds.

struct Abandoned : std::exception {};

// The task that this thread runs, within any outer one.
class Watch {
 public:
  explicit Watch(const std::function<bool()>& cancelled)
      : cancelled_(cancelled), outer_(std::exchange(innermost, this)) {}
  Watch(const Watch&) = delete;
  Watch& operator=(const Watch&) = delete;
  ~Watch() { innermost = outer_; }

  void count(std::int64_t operations) {
    operations_ += operations;
    if (operations_ < operations_between_polls) return;
    operations_ = 0;
    if (cancelled_()) throw Abandoned();
  }

  static inline thread_local Watch* innermost = nullptr;

 private:
  const std::function<bool()>& cancelled_;
  Watch* outer_;
  std::int64_t operations_ = 0;
};

}  // namespace

bool unless_cancelled(const std::function<bool()>& cancelled, const std::function<void()>& task) {
  Watch watch(cancelled);
  try {
    task();
  } catch (const Abandoned&) {
    return false;
  }
  return true;
}

void cancellation_point(std::int64_t operations) {
  if (Watch::innermost) Watch::innermost->count(operations);
}

}  // namespace taufold::linalg

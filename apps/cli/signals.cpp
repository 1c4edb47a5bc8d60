#include "apps/cli/signals.hpp"

#include <atomic>
#include <chrono>
#include <mutex>

namespace taufold::app {
namespace {

using Clock = std::chrono::steady_clock;

/// When the first signal came; zero until then.
std::atomic<Clock::time_point> interrupted_at;

/// The first signal asks the computation to return what it has, and a later one ends the program at once. One
/// that follows straight away does not count, because launchers such as timeout send theirs twice.
void on_signal(int signal) {
  if (!interrupted()) {
    interrupted_at = Clock::now();
  } else if (Clock::now() - interrupted_at.load() > std::chrono::milliseconds(500)) {
    std::signal(signal, SIG_DFL);
    std::raise(signal);
  }
}

}  // namespace

void catch_interruptions() {
  static std::once_flag once;
  std::call_once(once, [] {
    for (const int signal : {SIGINT, SIGTERM}) std::signal(signal, on_signal);
  });
}

bool interrupted() { return interrupted_at.load(std::memory_order_relaxed) != Clock::time_point(); }

HeldSignals::HeldSignals() {
  sigset_t held;
  sigemptyset(&held);
  for (const int signal : {SIGINT, SIGTERM}) sigaddset(&held, signal);
  pthread_sigmask(SIG_BLOCK, &held, &before_);
}

HeldSignals::~HeldSignals() { pthread_sigmask(SIG_SETMASK, &before_, nullptr); }

}  // namespace taufold::app

#pragma once

#include <chrono>
#include <mutex>
#include <optional>
#include <string>
#include <string_view>

namespace taufold::app {

/// One line on standard error that tells what is being done. It appears only on a terminal, and only once the
/// work has lasted a moment. Any thread may use it.
class ProgressLine {
 public:
  ProgressLine();
  ~ProgressLine() { clear(); }
  ProgressLine(const ProgressLine&) = delete;
  ProgressLine& operator=(const ProgressLine&) = delete;

  /// With a fraction, the line has a bar and the time left; without one, the time spent.
  void show(std::string_view task, std::optional<double> fraction);
  /// Draws the line again if that is due, so that it stays alive through a long task.
  void refresh();
  void clear();

 private:
  using Clock = std::chrono::steady_clock;

  std::string bar(double fraction) const;

  const bool on_terminal_;
  const Clock::time_point began_ = Clock::now();
  std::mutex mutex_;
  bool visible_ = false;
  Clock::time_point next_drawing_;
  std::string task_ = "working";
  std::optional<double> fraction_;
  Clock::time_point last_time_;
  /// Where the present stretch of work began: a resumed sweep does not begin at zero.
  Clock::time_point first_time_;
  double first_fraction_ = 0;
};

}  // namespace taufold::app

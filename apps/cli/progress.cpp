#include "apps/cli/progress.hpp"

#include <fmt/format.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include <algorithm>
#include <cstdio>

namespace taufold::app {
namespace {

constexpr std::chrono::milliseconds quiet_time{500};
constexpr std::chrono::milliseconds drawing_interval{100};
constexpr int bar_width = 24;
constexpr const char* erase_line = "\r\033[K";

size_t terminal_width() {
  winsize size{};
  return ioctl(STDERR_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col > 0 ? size.ws_col : 80;
}

std::string duration_in_words(std::chrono::duration<double> duration) {
  const double seconds = duration.count();
  if (seconds < 100) return fmt::format("{:.0f} s", seconds);
  return seconds < 6000 ? fmt::format("{:.0f} min", seconds / 60) : fmt::format("{:.1f} h", seconds / 3600);
}

}  // namespace

ProgressLine::ProgressLine() : on_terminal_(isatty(STDERR_FILENO) != 0), next_drawing_(began_ + quiet_time) {}

void ProgressLine::show(std::string_view task, std::optional<double> fraction) {
  if (!on_terminal_) return;
  {
    const std::lock_guard lock(mutex_);
    last_time_ = Clock::now();
    if (fraction && (!fraction_ || *fraction < *fraction_)) {
      first_fraction_ = *fraction;
      first_time_ = last_time_;
    }
    task_ = task;
    fraction_ = fraction;
  }
  refresh();
}

void ProgressLine::refresh() {
  if (!on_terminal_) return;
  const std::unique_lock lock(mutex_, std::try_to_lock);
  const Clock::time_point now = Clock::now();
  if (!lock || now < next_drawing_) return;
  next_drawing_ = now + drawing_interval;
  std::string line = fmt::format(
      "{}  {}", fraction_ ? bar(std::clamp(*fraction_, 0.0, 1.0)) : duration_in_words(now - began_), task_);
  // A line that wrapped could not be erased.
  line.resize(std::min(line.size(), terminal_width() - 1));
  std::fputs((erase_line + line).c_str(), stderr);
  visible_ = true;
}

std::string ProgressLine::bar(double fraction) const {
  std::string text =
      fmt::format("[{:<{}}] {:3.0f}%", std::string(static_cast<int>(fraction * bar_width), '#'), bar_width,
                  100 * fraction);
  const double gained = fraction - first_fraction_;
  if (gained > 0)
    text += "  " + duration_in_words((last_time_ - first_time_) * ((1 - fraction) / gained)) + " left";
  return text;
}

void ProgressLine::clear() {
  const std::lock_guard lock(mutex_);
  if (visible_) std::fputs(erase_line, stderr);
  visible_ = false;
}

}  // namespace taufold::app

#pragma once

#include <fmt/format.h>

#include <charconv>
#include <ctime>
#include <optional>
#include <string>
#include <string_view>

#include "taufold/diagram.hpp"

// What the programs that draw random models have in common.
namespace taufold::robustness {

inline double cpu_seconds() { return static_cast<double>(std::clock()) / CLOCKS_PER_SEC; }

/// On one thread. The time that it takes is added to `seconds`.
inline Result timed_diagram(const std::string& text, const DiagramSettings& settings, double& seconds) {
  const double before = cpu_seconds();
  Result result = compute_diagram(Model::from_text(text), settings, {.threads = 1});
  seconds += cpu_seconds() - before;
  return result;
}

/// The options with which the command draws the same diagram.
inline std::string as_options(const DiagramSettings& settings) {
  std::string text;
  for (const Range& range : settings.vary)
    text += fmt::format(" --vary {}={}:{}", range.name, range.low, range.high);
  for (const auto& [name, value] : settings.at) text += fmt::format(" --at {}={}", name, value);
  if (settings.attractors) text += fmt::format(" --attractors {}", *settings.attractors);
  if (settings.cycles == true && settings.vary.size() == 2) text += " --cycles";
  return settings.cycles == false && settings.vary.size() == 1 ? text + " --no-cycles" : text;
}

inline std::optional<int> positive_number(std::string_view word) {
  int value = 0;
  const auto [end, error] = std::from_chars(word.data(), word.data() + word.size(), value);
  if (error != std::errc() || end != word.data() + word.size() || value < 1) return {};
  return value;
}

}  // namespace taufold::robustness

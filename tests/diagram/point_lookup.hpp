#pragma once

#include "tests/diagram/cycle_support.hpp"

namespace taufold::testing {

inline Point labelled(const Result& result, const std::string& label) {
  INFO(label);
  REQUIRE(std::ranges::count(result.points, label, &Point::label) == 1);
  return *std::ranges::find(result.points, label, &Point::label);
}

/// In alphabetical order.
inline std::string thresholds_of(const Result& result) {
  std::vector<std::string> labels;
  for (const Point& point : result.points) {
    if (point.threshold) labels.push_back(point.label);
  }
  std::ranges::sort(labels);
  std::string text;
  for (const std::string& label : labels) text += (text.empty() ? "" : " ") + label;
  return text;
}

}  // namespace taufold::testing

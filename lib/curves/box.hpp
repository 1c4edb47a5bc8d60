#pragma once

#include <algorithm>
#include <array>
#include <cmath>

#include "curves/study.hpp"

// The box that the ranges of the varied parameters span.
namespace taufold::curves {

inline bool is_in_box(const Study& study, std::span<const double> parameters) {
  return std::ranges::equal(parameters, study.settings.vary, [](double value, const Range& range) {
    return value >= range.low && value <= range.high;
  });
}

/// Whether a parameter is within this share of its range from an end.
inline bool is_near_edge(const Study& study, std::span<const double> parameters, double share) {
  return !std::ranges::equal(parameters, study.settings.vary, [share](double value, const Range& range) {
    return std::abs(fraction_of(range, value) - 0.5) < 0.5 - share;
  });
}

/// The values of two parameters at a vertex of the unit square.
inline std::array<double, 2> place_of(const Study& study, std::array<double, 2> vertex) {
  const std::vector<Range>& ranges = study.settings.vary;
  return {value_at(ranges[0], vertex[0]), value_at(ranges[1], vertex[1])};
}

/// The inverse. A value below its range is taken for the low end, as it may have no logarithm.
inline std::array<double, 2> vertex_of(const Study& study, std::span<const double> place) {
  const std::vector<Range>& ranges = study.settings.vary;
  return {fraction_of(ranges[0], std::max(place[0], ranges[0].low)),
          fraction_of(ranges[1], std::max(place[1], ranges[1].low))};
}

}  // namespace taufold::curves

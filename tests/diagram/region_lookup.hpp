#pragma once

#include <algorithm>
#include <string>

#include "taufold/result.hpp"

namespace taufold::testing {

inline bool encloses(const Outline& ring, double p, double q) {
  bool inside = false;
  for (std::size_t k = 1; k < ring.size(); ++k) {
    const auto [p0, q0] = ring[k - 1];
    const auto [p1, q1] = ring[k];
    if ((q0 > q) != (q1 > q) && p < p0 + (q - q0) / (q1 - q0) * (p1 - p0)) inside = !inside;
  }
  return inside;
}

/// Null unless exactly one region holds the place.
inline const Region* region_holding(const Result& result, double p, double q) {
  const auto holds = [&](const Region& region) {
    return encloses(region.boundary, p, q) &&
           std::ranges::none_of(region.holes, [&](const Outline& hole) { return encloses(hole, p, q); });
  };
  return std::ranges::count_if(result.regions, holds) == 1 ? &*std::ranges::find_if(result.regions, holds)
                                                           : nullptr;
}

inline std::string label_at(const Result& result, double p, double q) {
  const Region* region = region_holding(result, p, q);
  return region ? region->label : "no region";
}

}  // namespace taufold::testing

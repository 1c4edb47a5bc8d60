#pragma once

#include <doctest/doctest.h>

#include <algorithm>
#include <cmath>
#include <numbers>

#include "taufold/diagram.hpp"

namespace taufold::testing {

using Place = std::array<double, 2>;

/// It must be whole.
inline Result portrait_of(const std::string& text, const PortraitSettings& settings = {}) {
  Result result = compute_portrait(Model::from_text(text), settings);
  CHECK((result.warnings.empty() ? "" : result.warnings[0]) == "");
  return result;
}

/// There must be some.
inline std::vector<Place> places_on(const Result& result, PortraitCurveKind kind,
                                    const std::string& state = "") {
  std::vector<Place> places;
  for (const PortraitCurve& curve : result.portrait.curves) {
    for (std::size_t row = 0; curve.kind == kind && curve.state == state && row < curve.values[0].size();
         ++row)
      places.push_back({curve.values[0][row], curve.values[1][row]});
  }
  REQUIRE(!places.empty());
  return places;
}

template <class Function>
double largest_over(const std::vector<Place>& places, const Function& function) {
  double largest = 0;
  for (const Place& place : places) largest = std::max(largest, std::abs(function(place[0], place[1])));
  return largest;
}

inline std::vector<Solution> cycles_of(const Result& result) {
  std::vector<Solution> cycles;
  for (const Point& point : result.points) {
    if (point.kind == Kind::cycle) cycles.push_back(point.solution);
  }
  return cycles;
}

inline std::vector<AttractorKind> attractor_kinds(const Result& result) {
  std::vector<AttractorKind> kinds;
  kinds.reserve(result.attractors.size());
  for (const Attractor& attractor : result.attractors) kinds.push_back(attractor.kind);
  return kinds;
}

/// The attractor whose basin holds the place, which no other may.
inline const Attractor* attractor_at(const Result& result, Place place) {
  const Attractor* found = nullptr;
  for (const Basin& basin : result.portrait.basins) {
    bool inside = false;
    for (const Outline& ring : basin.outlines) {
      for (std::size_t k = 1; k < ring.size(); ++k) {
        const Place a = ring[k - 1];
        const Place b = ring[k];
        if ((a[1] > place[1]) != (b[1] > place[1]) &&
            place[0] < std::lerp(a[0], b[0], (place[1] - a[1]) / (b[1] - a[1])))
          inside = !inside;
      }
    }
    if (!inside) continue;
    CHECK(found == nullptr);
    found = &result.attractors.at(basin.attractor - 1);
  }
  return found;
}

}  // namespace taufold::testing

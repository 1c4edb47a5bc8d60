#pragma once

#include <doctest/doctest.h>

#include <algorithm>
#include <cmath>
#include <string>
#include <vector>

#include "attractors/search.hpp"

namespace taufold::attractors {

/// The search on a model, with states of size 1 unless the equations say otherwise.
struct Searched : SearchResult {
  explicit Searched(const std::string& text, const Query& query = {}, const std::vector<bool>& angles = {}) {
    const auto system = model::make_system(Model::from_text(text), model::Purpose::analysis);
    StateSpace space{model::typical_sizes(system, {}), {}, angles};
    for (const double size : space.sizes) space.escape.push_back(1e6 * size);
    static_cast<SearchResult&>(*this) = Search(system, space).run(query);
  }

  long count(Fate fate) const { return std::ranges::count(attractors, fate, &Attractor::fate); }

  /// The one attractor with this fate.
  const Attractor& the(Fate fate) const {
    REQUIRE(count(fate) == 1);
    return *std::ranges::find(attractors, fate, &Attractor::fate);
  }

  /// The same, where every start must have led to it.
  const Attractor& only(Fate fate) const {
    CHECK(undecided == 0);
    CHECK(attractors.size() == 1);
    return the(fate);
  }
};

inline bool near(double value, double exact, double relative) {
  return std::abs(value / exact - 1) <= relative;
}

}  // namespace taufold::attractors

#pragma once

#include <span>
#include <vector>

#include "attractors/search.hpp"

namespace taufold::attractors {

/// A map that takes solutions to solutions: it permutes the states, and changes the signs of some. Under a
/// forcing it may also move time on by half a period.
struct Symmetry {
  std::vector<int> targets;   ///< State i becomes state targets[i],
  std::vector<double> signs;  ///< times signs[i].
  double time_shift = 0;
};

/// A few symmetries other than the identity, found by backtracking on the rates at one point in general
/// position. They are guesses at further solutions, so neither a false one nor a missing one does harm.
std::vector<Symmetry> find_symmetries(const model::System& system, std::span<const double> sizes,
                                      std::span<const double> parameters);

/// Of a new cycle: its profile and its turns.
Attractor image_of(const Attractor& cycle, const Symmetry& symmetry);

}  // namespace taufold::attractors

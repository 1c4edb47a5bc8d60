#pragma once

#include <vector>

#include "spectrum/matrix/linear_system.hpp"

namespace taufold::spectrum {

/// The strong components of the graph of a system's entries, numbered by their lowest states.
struct Partition {
  std::vector<int> component;  ///< Of each state.
  std::vector<int> position;   ///< Of each state within its component.
  int count = 0;
};

/// A term is an edge unless it is zero, and also has no slope where slopes are given.
Partition strong_components(const LinearSystem& system, const LinearSystem* slope = nullptr);

/// The diagonal blocks with their terms as they are, zeros included.
std::vector<LinearSystem> diagonal_blocks(const LinearSystem& system, const Partition& partition);

/// Marks the states of the irreducible diagonal block of D that holds the given one; see Root::block.
std::vector<bool> block_states(const LinearSystem& system, int state);

}  // namespace taufold::spectrum

#pragma once

#include <vector>

#include "cycles/collocation/orbit.hpp"

// The logarithm of a population that dips through many orders of magnitude is made of straight stretches.
// They lengthen and deepen along a branch, and what keeps its shape is the corners between them: fronts in
// the rate of growth. So it is by that rate that the mesh follows such a state, and that the phase is held.
namespace taufold::cycles {

/// The states whose troughs are so deep that this matters.
std::vector<int> deep_states(const OrbitLayout& layout, const Vector& u);

/// The phase condition that keeps the rates of growth of these states closest to those of `shape`, as a row
/// of length 1. Each node counts alike, as the corners are in the short intervals.
Vector corner_phase(const OrbitLayout& layout, const Vector& shape, const std::vector<int>& deep);

}  // namespace taufold::cycles

#pragma once

#include <numbers>
#include <optional>
#include <vector>

#include "continuation/problem.hpp"

namespace taufold::cycles {

struct OrbitLayout;

inline constexpr double full_turn = 2 * std::numbers::pi;

/// How an orbit returns: x(t + T) = x(t) + shift, where the shift is whole turns of angles.
///
/// The period T is free. As any translate in time of a solution is then another, a phase condition picks one,
/// and the motion along the orbit has the trivial multiplier 1. See docs/methods/cycles.md.
struct Closure {
  /// The turns that each state makes in a period. Empty if none makes any.
  std::vector<int> winding;
  /// Set for the response to a forcing, whose period is this many of the forcing's. It has neither a phase
  /// condition nor a trivial multiplier; see ForcedClosure.
  std::optional<int> forcing_periods;

  bool winds(int state) const { return !winding.empty() && winding[state] != 0; }
  double shift(int state) const { return winding.empty() ? 0 : full_turn * winding[state]; }

  /// Of the orbit run through twice.
  Closure doubled() const;
  /// Of an orbit of half the period, if there can be one.
  std::optional<Closure> halved() const;

  /// The equation that the period's unknown is for, as a row of length 1 whose product with the unknowns
  /// keeps its value. It is the integral phase condition, which keeps the orbit closest to `shape`.
  static continuation::Vector condition(const OrbitLayout& layout, const continuation::Vector& shape);
};

}  // namespace taufold::cycles

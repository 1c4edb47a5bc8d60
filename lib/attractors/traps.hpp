#pragma once

#include <vector>

#include "attractors/window.hpp"

// Neighbourhoods of attractors, in which an orbit need not be followed further. They are in the model's own
// values. See docs/methods/attractors.md.

namespace taufold::attractors {

/// A box about a stable equilibrium, clear of the other equilibria that are known.
class PointTrap {
 public:
  PointTrap(const SearchContext& context, std::vector<double> centre);

  /// Whether the orbit stays inside, and draws nearer.
  bool holds(const Window& window) const;
  /// As a share of the states' scales.
  double distance(const SearchContext& context, const std::vector<double>& state) const;
  /// In the same scales, but smooth.
  double euclidean_distance(const SearchContext& context, const std::vector<double>& state) const;

 private:
  std::vector<double> centre_;
  std::vector<double> scales_;
  double radius_;
};

/// A tube about a stretch of solution: one period of a cycle, or many loops of something aperiodic. Its
/// coordinates are the states, and the delayed ones a lag earlier.
class TubeTrap {
 public:
  /// An orbit is held if it stays within `radius`, as a share of the swings, for the time `stay`.
  TubeTrap(SearchContext& context, std::span<const double> times, const Path::Function& solution, double lag,
           double stay, double radius);

  /// Widens the tube so that it holds the solution at these other times.
  void widen(SearchContext& context, std::span<const double> times, const Path::Function& solution);

  bool holds(const Window& window) const;
  /// Makes it hold only orbits that nearly repeat after the time of their stay.
  void ask_for_repetition() { repeats_ = true; }
  double stay() const { return stay_; }

 private:
  std::vector<double> point_at(const Path::Function& solution, double time) const;
  double distance(SearchContext& context, const std::vector<double>& point, double enough, int& near) const;

  double lag_;
  double stay_;
  bool repeats_ = false;
  double radius_;
  std::vector<int> states_;  ///< Of each coordinate.
  int undelayed_;            ///< How many coordinates come before the delayed ones.
  std::vector<double> weights_;
  int widest_ = 0;  ///< The state that swings most, and by how much.
  double swing_ = 0;
  std::vector<double> points_;  ///< A row of coordinates for each.
};

}  // namespace taufold::attractors

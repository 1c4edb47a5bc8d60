#pragma once

#include "curves/connections/itinerary.hpp"
#include "cycles/cycle.hpp"

namespace taufold::curves {

/// A cycle dwells while its distance from a saddle is below this.
inline constexpr double dwell_radius = 0.1;

/// The rows of a cycle in the states of the system, and distances from them. A distance is a share of the
/// cycle's extent, in the state where that share is largest.
class CycleRows {
 public:
  CycleRows(const InitialEquilibria& initial, const cycles::Cycle& of);

  const cycles::Cycle& cycle;
  std::vector<bool> moves;  ///< By state.

  std::size_t rows() const { return cycle.times.size() - 1; }

  std::vector<double> state(std::size_t row) const;

  double distance(const std::vector<double>& a, const std::vector<double>& b) const;

  double distance(std::size_t row, const std::vector<double>& from) const;

  std::size_t nearest_row(const std::vector<double>& to) const;

  /// In extents per period, on the way to the next row.
  std::vector<double> speeds() const;

  /// The slowest row, and those apart from it and from each other at which the cycle all but stops.
  std::vector<std::size_t> slow_places() const;

  /// From here on, extents are taken from the saddles, so that a figure-eight is measured as its loops are.
  Itinerary time_passes(Kind kind, std::vector<Saddle> saddles);

 private:
  double at(std::size_t state, std::size_t row) const;

  double apart(std::size_t state, double a, double b) const;

  // Returns the largest extent, scaled.
  double measure_by(std::vector<double> extents);

  // Time counts with a weight that falls smoothly through dwell_radius, so that it changes smoothly along a
  // curve, also at a focus.
  void time_passes(const std::vector<double>& own, const std::vector<double>& nearest, Saddle& saddle) const;

  const InitialEquilibria& initial_;
  std::vector<double> extents_;
};

}  // namespace taufold::curves

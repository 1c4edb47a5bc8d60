#pragma once

#include <optional>
#include <span>
#include <vector>

#include "output/figures/geometry.hpp"

namespace taufold::output::figures {

/// Finds room for labels in a panel: inside it, never on a marker or another label, and off the lines if it
/// can. Sizes and places are in pixels.
class LabelPlacer {
 public:
  struct Placement {
    Box box;
    Polyline leader;  ///< From the marker to a label that had to stand away from it.
  };

  explicit LabelPlacer(const Box& panel);

  void add_line(const Polyline& line);
  void add_marker(Vec at);
  /// A marker that no label will be taken to name.
  void add_obstacle(Vec at);

  /// Nothing if there is no room.
  std::optional<Placement> place_beside(Vec marker, Vec size);
  /// The same with a long leader, as a last resort.
  std::optional<Placement> place_far_from(Vec marker, Vec size);
  /// The same, always with a leader, which reaches the point itself.
  std::optional<Placement> place_pointing_at(Vec point, Vec size);
  /// The roomiest free spot of a polygon with holes.
  std::optional<Box> place_inside(std::span<const Polyline> rings, Vec size);

 private:
  enum class Cell : char { free, line, taken };

  template <class Visit>
  void for_cells(const Box& box, Visit visit);
  /// The number of cells in which lines cross the box. Infinite if it may not be used.
  double clutter(const Box& box);
  double cost(const Placement& placement, Vec marker);
  std::optional<Placement> place_best(Vec marker, Vec size, std::span<const double> gaps);
  void take(const Box& box);

  Box panel_;
  int columns_;
  int rows_;
  std::vector<Cell> cells_;
  Polyline markers_;
};

}  // namespace taufold::output::figures

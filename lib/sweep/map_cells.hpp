#pragma once

#include "equilibria/domain.hpp"
#include "maps/iterated_cells.hpp"
#include "result/sweep/grid.hpp"

namespace taufold::sweep {

struct Plan;

/// What is proper to a map in the rows of a sweep. Each thread needs its own copy. Both functions fill in
/// their columns of the row, and return its remarks.
class MapCells {
 public:
  /// Throws InputError.
  explicit MapCells(const Plan& plan);

  /// From the multipliers. The rightmost root is the logarithm of the largest.
  unsigned add_stability(const equilibria::Equilibrium& point, std::vector<double>& row);
  /// The extrema, exponent and period, if the sweep simulates. The next cells, before `end`, are iterated
  /// with it.
  unsigned add_orbit(Cell cell, Cell end, std::vector<double>& row);

 private:
  const Plan* plan_;
  std::optional<maps::Map> statics_, dynamics_;
  maps::IterationSpan span_;
  Cell first_ = 0;
  std::vector<maps::IteratedCell> iterated_;  // From the cell first_ on.
};

}  // namespace taufold::sweep

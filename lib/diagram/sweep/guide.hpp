#pragma once

#include <optional>
#include <vector>

#include "diagram/sweep/patch.hpp"

namespace taufold::sweep {

/// One equilibrium, followed from a start over a coarse copy of the grid, so that each patch can take it up
/// on its own. Immutable.
class Guide {
 public:
  /// `start` is the equilibrium at some values of the parameters.
  Guide(const Grid& grid, Carrier& carrier, Foothold start, const Cancelled& cancelled);
  Guide(const Guide&) = delete;
  Guide& operator=(const Guide&) = delete;

  void follow(Patch& patch, Carrier& carrier, const Cancelled& cancelled) const;

 private:
  bool seed(Patch& patch, Cell cell, Carrier& carrier) const;
  bool seed_from_afar(Patch& patch, Cell cell, Carrier& carrier) const;

  Foothold start_;
  std::optional<Grid> coarse_grid_;
  std::optional<Patch> coarse_;  ///< Empty for a table, and if the equilibrium reaches none of its cells.
  /// For each coarse cell, its equilibrium or else that of a neighbour. May be null.
  std::vector<const Foothold*> nearby_;
};

}  // namespace taufold::sweep

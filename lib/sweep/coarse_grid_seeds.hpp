#pragma once

#include <optional>
#include <vector>

#include "sweep/patch.hpp"

namespace taufold::sweep {

/// One equilibrium, followed from a start over a coarse copy of the grid, so that each patch can take it up
/// on its own. Immutable.
class CoarseGridSeeds {
 public:
  /// `start` is the equilibrium at some values of the parameters.
  CoarseGridSeeds(const Grid& grid, ParameterStepper& stepper, EquilibriumWithSlopes start,
                  const Cancelled& cancelled);
  CoarseGridSeeds(const CoarseGridSeeds&) = delete;
  CoarseGridSeeds& operator=(const CoarseGridSeeds&) = delete;

  void follow(Patch& patch, ParameterStepper& stepper, const Cancelled& cancelled) const;

 private:
  bool seed(Patch& patch, Cell cell, ParameterStepper& stepper) const;
  bool seed_from_afar(Patch& patch, Cell cell, ParameterStepper& stepper) const;

  EquilibriumWithSlopes start_;
  std::optional<Grid> coarse_grid_;
  std::optional<Patch> coarse_;  ///< Empty for a table, and if the equilibrium reaches none of its cells.
  /// For each coarse cell, its equilibrium or else that of a neighbour. May be null.
  std::vector<const EquilibriumWithSlopes*> nearby_;
};

}  // namespace taufold::sweep

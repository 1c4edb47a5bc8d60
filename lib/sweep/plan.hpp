#pragma once

#include "simulation/integrator.hpp"
#include "sweep/coarse_grid_seeds.hpp"
#include "sweep/map_cells.hpp"
#include "sweep/sweep.hpp"

namespace taufold::sweep {

/// What the threads of a sweep share. Its members refer to each other, so it stays where it is made.
struct Plan {
  Plan(const Model& model, Grid cells, const Settings& asked, Options given);
  bool cancelled() const { return options.cancelled && options.cancelled(); }

  Grid grid;
  Settings settings;
  Options options;
  Result header;
  Layout layout;

  std::optional<model::System> statics;   ///< For equilibria. Absent if the equations depend on time.
  std::optional<model::System> dynamics;  ///< For simulations, if they are asked for.
  simulation::Settings span;
  std::optional<MapCells> map_cells;            ///< For a map. For the workers to copy.
  std::vector<int> state_columns;               ///< Of the states that an equilibrium has.
  std::optional<ParameterStepper> stepper;      ///< For the workers to copy.
  std::optional<CoarseGridSeeds> coarse_seeds;  ///< If one equilibrium is followed.

  Cell spacing = 1;  ///< Of the searched cells.
  Cell block_size = 1;
  /// The cells of a block are so many runs. Given the equilibria, the rows of each owe nothing to the others.
  int runs = 1;
  std::uint64_t fingerprint = 0;

 private:
  void plan_equilibria(const model::System& system, std::span<const model::FreeParameter> free);
};

}  // namespace taufold::sweep

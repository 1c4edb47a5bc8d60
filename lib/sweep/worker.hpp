#pragma once

#include "simulation/exponent_run.hpp"
#include "spectrum/roots.hpp"
#include "sweep/plan.hpp"

namespace taufold::sweep {

/// Computes a block. Each block has its own, so that no solver remembers anything of another.
class Worker {
 public:
  explicit Worker(const Plan& plan);

  /// The rows of some of the block's runs. Unfinished if the sweep has been cancelled.
  CellBlock compute(Cell block, int first_run, int end_run);

 private:
  void add_rows(const Patch& patch, Cell cell, std::vector<double>& rows);
  unsigned explain_absence(ParameterStepper& stepper, std::span<const double> parameters, unsigned remarks);
  unsigned add_modes(equilibria::ModalState& modes);
  unsigned describe(equilibria::SteadyState& steady, const equilibria::Equilibrium& point, std::size_t place);
  unsigned simulate(simulation::Integrator& integrator, std::span<const double> parameters);

  const Plan& plan_;
  std::optional<ParameterStepper> stepper_;
  std::optional<simulation::Integrator> integrator_;
  std::optional<simulation::ExponentRun> exponent_;
  std::optional<MapCells> map_cells_;
  std::vector<double> row_;
  /// The roots of the last cell's equilibria, as guesses for this one's.
  std::vector<spectrum::Spectrum> nearby_;
};

}  // namespace taufold::sweep

#include "simulation/trajectory.hpp"
#include "taufold/diagram.hpp"

namespace taufold {

Result simulate(const Model& model, const SimulationSettings& settings, const Options& options) {
  return simulation::compute_trajectory(model, settings, options);
}

}  // namespace taufold

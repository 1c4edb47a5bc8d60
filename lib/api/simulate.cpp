#include "maps/commands.hpp"
#include "model/system/differences.hpp"
#include "simulation/trajectory.hpp"
#include "taufold/diagram.hpp"

namespace taufold {

Result simulate(const Model& model, const SimulationSettings& settings, const Options& options) {
  if (model::is_iterated(model)) return maps::iterate(model, settings, options);
  return simulation::compute_trajectory(model, settings, options);
}

}  // namespace taufold

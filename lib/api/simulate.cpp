#include "model/syntax/settings.hpp"
#include "simulation/trajectory.hpp"
#include "taufold/diagram.hpp"

namespace taufold {

Result simulate(const Model& model, const SimulationSettings& settings, const Options& options) {
  const model::Settings& file = model::settings(model);
  if (settings.time || file.total) return simulation::compute_trajectory(model, settings, options);
  constexpr int xppaut_total = 20;
  SimulationSettings timed = settings;
  timed.time = file.t0.value_or(0) + xppaut_total;
  Result result = simulation::compute_trajectory(model, timed, options);
  result.notes.push_back("with neither `time` nor '@ total', the simulation lasts " +
                         std::to_string(xppaut_total) + ", as in XPPAUT");
  return result;
}

}  // namespace taufold

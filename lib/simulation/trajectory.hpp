#pragma once

#include "taufold/options.hpp"

namespace taufold::simulation {

/// The model's solution from its initial values, as a table of rows. Throws InputError.
Result compute_trajectory(const Model& model, const SimulationSettings& settings, const Options& options);

}  // namespace taufold::simulation

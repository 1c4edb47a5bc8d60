#pragma once

#include <optional>

#include "simulation/integrator.hpp"
#include "taufold/options.hpp"

namespace taufold::simulation {

/// Simulates a model with diffusion, on grids of ever more cells until two agree. The rows begin at
/// `first_row`. Throws InputError. See "Simulation" in docs/methods/diffusion.md.
Result compute_space_time(const Model& model, const Settings& span, double first_row,
                          std::optional<double> spacing, const Options& options);

}  // namespace taufold::simulation

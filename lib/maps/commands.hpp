#pragma once

#include "curves/initial_equilibria.hpp"

// The computations of <taufold/diagram.hpp>, for a map.
namespace taufold::maps {

/// Adds the fixed points that were found, with their multipliers.
void list_fixed_points(const curves::InitialEquilibria& initial, Result& result);

/// Adds the diagram in one parameter.
void diagram_in_one_parameter(const curves::Study& study, Result& result);

/// Adds the diagram in two.
void diagram_in_two_parameters(const curves::Study& study, Result& result);

/// The orbit from the initial values, and its Lyapunov exponents. Throws InputError.
Result iterate(const Model& model, const SimulationSettings& settings, const Options& options);

}  // namespace taufold::maps

#pragma once

#include "taufold/model.hpp"
#include "taufold/options.hpp"
#include "taufold/result.hpp"

// Each function throws InputError for bad input. A computation that falls short returns what it found, with
// warnings.
namespace taufold {

Result find_equilibria(const Model& model, const Options& options = {});
Result find_roots(const Model& model, const RootSettings& settings = {}, const Options& options = {});
Result compute_diagram(const Model& model, const DiagramSettings& settings, const Options& options = {});
Result simulate(const Model& model, const SimulationSettings& settings, const Options& options = {});
/// Here Options::start is that of one more orbit to draw.
Result compute_portrait(const Model& model, const PortraitSettings& settings = {},
                        const Options& options = {});

}  // namespace taufold

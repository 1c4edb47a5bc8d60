#pragma once

#include <functional>

#include "curves/initial_equilibria.hpp"

namespace taufold::portrait {

/// Makes a result whose points are the equilibria that were found, with their roots and all their states.
using EquilibriumLister = std::function<Result(const curves::InitialEquilibria&)>;

/// The phase portrait that suits the form of the model. Throws InputError. See docs/portraits.md.
Result compute(const Model& model, const PortraitSettings& settings, const Options& options,
               const EquilibriumLister& list);

}  // namespace taufold::portrait

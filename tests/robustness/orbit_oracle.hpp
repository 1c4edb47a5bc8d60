#pragma once

#include <optional>

#include "tests/robustness/random_model.hpp"

namespace taufold::robustness {

/// Whether a trajectory that begins just off the cycle keeps to it for this many periods, by Runge-Kutta
/// steps that share no code with the library. Nothing if the cycle is too stiff for them.
std::optional<bool> stays_near(const RandomModel& model, const Solution& cycle, int periods);

}  // namespace taufold::robustness

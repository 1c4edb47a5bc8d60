#pragma once

#include <optional>
#include <vector>

#include "cycles/start.hpp"

namespace taufold::cycles {

/// A trajectory in the system's states, in rows close enough for straight lines to follow it.
struct Samples {
  std::vector<double> times;
  std::vector<std::vector<double>> states;
};

/// The cycle that the trajectory has settled on, if it has, at the one free parameter's `value`. Its branch
/// is to be followed up (direction 1) or down (-1).
std::optional<Start> start_from_trajectory(const CycleContext& context, const Samples& samples, double value,
                                           double direction);

}  // namespace taufold::cycles

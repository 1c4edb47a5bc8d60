#pragma once

#include <optional>

#include "tests/robustness/random_model.hpp"

// Equilibria and their stability by plain methods that share no code with the library.
namespace taufold::robustness {

/// Where undamped Newton's method converges from the state.
std::optional<std::vector<double>> solve_equilibrium(const RandomModel& model, double varied,
                                                     std::vector<double> state);

/// The largest rate at the state, with each state in its own unit.
double largest_rate(const RandomModel& model, double varied, const std::vector<double>& state);

/// Roots with positive real part, from the winding of det D on a fine grid of the imaginary axis, with
/// derivatives by complex steps. Nothing if a root is too near the axis to tell.
std::optional<int> count_unstable(const RandomModel& model, double varied, const std::vector<double>& state);

}  // namespace taufold::robustness

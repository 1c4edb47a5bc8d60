#pragma once

#include "apps/benchmark/process.hpp"

// The yardstick Y is the CPU time that AUTO-07p takes for the shared-prey diagram: the equilibrium up to k1 =
// 200, then the cycles from one Hopf point to the other, with their multipliers.
namespace taufold::benchmark {

/// Compiles AUTO with the models, in the current folder. Returns false if AUTO or gfortran is not installed.
bool build_yardstick();

/// Throws if AUTO does not finish the diagram.
Usage run_yardstick();

/// The homoclinic curve of the Lorenz equations for sigma from 5 to 25: the equilibrium, the cycles from its
/// Hopf point up to the period 8, and that cycle both ways in two parameters, all without multipliers. Throws
/// likewise.
Usage run_homoclinic_curve();

}  // namespace taufold::benchmark

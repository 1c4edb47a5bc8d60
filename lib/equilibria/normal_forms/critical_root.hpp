#pragma once

#include <optional>
#include <span>

#include "spectrum/matrix/characteristic_matrix.hpp"

namespace taufold::equilibria {

using spectrum::pairing;

/// The scales against which roots are compared, in units of 1 / time.
struct RootScale {
  double rate;       ///< Of the dynamics.
  double least_gap;  ///< Roots that are nearer to each other count as one.

  /// For a bifurcation whose lowest frequency is omega.
  static RootScale of_frequency(double omega);
  /// For one that has none, given a typical size for each state.
  static RootScale of_system(const spectrum::LinearSystem& linear, std::span<const double> sizes);
};

/// Factors D(z). False if z is a root.
bool factor_regular(const spectrum::LinearSystem& linear, spectrum::Complex z, const RootScale& scale,
                    spectrum::ComplexSolver& matrix);

/// A root at which D has rank n - 1. Adding a number to one well-chosen entry of D makes it regular, and
/// keeps it sparse. Where D x = b can be solved at all, the changed matrix gives a solution.
struct CriticalRoot {
  spectrum::ComplexSolver matrix;
  spectrum::ComplexVector right;  ///< D right = 0.
  spectrum::ComplexVector left;   ///< left^T D = 0.
};

/// Empty if the rank is lower. A root with a Jordan chain needs a typical size for each state.
std::optional<CriticalRoot> critical_root(const spectrum::LinearSystem& linear, spectrum::Complex z,
                                          const RootScale& scale, std::span<const double> sizes = {});

}  // namespace taufold::equilibria

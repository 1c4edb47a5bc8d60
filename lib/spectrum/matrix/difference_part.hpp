#pragma once

#include <utility>
#include <vector>

#include "spectrum/matrix/linear_system.hpp"

// Far from the origin, a neutral equation has D(z) ~ z (I - C(z)), with C(z) = sum_k e^(-z lag_k) C_k. That
// is its difference part. See "Neutral equations" in docs/methods/spectrum.md.
namespace taufold::spectrum {

/// Whether the term is of a delayed derivative of the order of its row.
bool is_of_difference_part(const LinearSystem& system, const Term& term);

/// Whether it has such a term, though perhaps of value zero.
bool is_neutral(const LinearSystem& system);

/// The shortest and the longest lag of those terms.
std::pair<double, double> difference_lags(const LinearSystem& system);

/// The largest spectral radius of sum_k e^(i phase_k) C_k over all phases. Below 1 finitely many roots are
/// unstable, and above 1 infinitely many are, for the given lags or for others as near to them as one likes.
double essential_radius(const LinearSystem& system);

/// A radius >= 1 - essential_rounding is 1 as accurately as a point or a curve is solved for.
inline constexpr double essential_rounding = 1e-9;
inline bool is_essentially_unstable(double radius) { return radius >= 1 - essential_rounding; }

/// The system with that radius multiplied by a factor.
LinearSystem with_difference_part_scaled(LinearSystem system, double factor);

/// The derivative of the radius in the value of each term.
std::vector<double> essential_gradient(const LinearSystem& system);

/// Bounds the largest row sum of |(I - t C(z))^-1| for Re z >= line and |t| <= 1. Infinite if no bound is
/// found.
double difference_inverse_bound(const LinearSystem& system, double line);

}  // namespace taufold::spectrum

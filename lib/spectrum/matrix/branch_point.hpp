#pragma once

#include <Eigen/Core>
#include <optional>

#include "spectrum/matrix/block.hpp"

// A fractional power of z has a branch point at the origin, and a cut along the negative axis. See
// "Fractional order" in docs/methods/spectrum.md.
namespace taufold::spectrum {

/// Roots with pi - |arg z| < cut_wedge are taken to be on the cut, and so off the principal sheet.
inline constexpr double cut_wedge = 1e-3;

/// Whether an order or an exponent is not a whole number.
bool has_branch_point(const LinearSystem& system);

/// The least of 1, the orders, and the exponents above zero. Near the origin D changes as z to this power.
double least_exponent(const LinearSystem& system);

/// Zero if D(0) is safely regular. Otherwise a radius at which det D has risen clear of rounding.
double blur_of_origin(const Block& block);

/// Whether a root there is among those that a count of the block takes in.
bool is_on_sheet(const Block& block, Complex z);

/// The ordinary system with the same D(0), and the derivative in s of its terms. The roots of a fractional
/// system appear and vanish at the origin where an eigenvalue of this one passes through it.
LinearSystem at_origin(const LinearSystem& system);
LinearSystem slope_at_origin(const LinearSystem& system, const LinearSystem& slope);

/// The coefficient of the lowest power of z in left^T (D(z) - D(0)) right, for real vectors. Nothing unless
/// that power is below 1.
std::optional<double> leading_change(const LinearSystem& system, const Eigen::VectorXcd& left,
                                     const Eigen::VectorXcd& right);

/// All eigenvalues of that system, both of each pair.
std::vector<Complex> eigenvalues_at_origin(const LinearSystem& system);

}  // namespace taufold::spectrum

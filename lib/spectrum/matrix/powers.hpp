#pragma once

#include "spectrum/matrix/factor_kind.hpp"

// Powers of z, on the principal sheet. They stand for derivatives, of whole or fractional order.
namespace taufold::spectrum {

/// The derivative of z^exponent of the given order. At the origin an infinite one is given as 0.
Complex power_of_z(Complex z, double exponent, int order = 0);
/// The change with the exponent of the derivative of order 0 or 1.
Complex power_by_exponent(Complex z, double exponent, int order = 0);
/// Bounds |z^exponent - from^exponent| on a segment that does not cross the cut.
double power_change_bound(double exponent, Complex from, Complex to);

/// g(z) = z^c[0], for a derivative at the present time. Its lag is zero.
const FactorKind& power_kind();
/// g(z) = z^c[0], for a delayed derivative. Its terms belong to the difference part where that is the order
/// of their row, even if the lag is zero just here.
const FactorKind& delayed_power_kind();

/// The exponent of z in the factor of a lag; 0 unless it is of one of these two kinds.
double exponent_of(const LinearSystem& system, int lag);

inline double order_of(const LinearSystem& system, int state) {
  return system.orders.empty() ? 1 : system.orders[state];
}

/// Whether det D is a sum of polynomials times exponentials, with z itself on the diagonal.
bool is_quasi_polynomial(const LinearSystem& system);

}  // namespace taufold::spectrum

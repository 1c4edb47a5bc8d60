#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>

#include "spectrum/roots.hpp"

namespace taufold::spectrum {

inline constexpr double infinity = std::numeric_limits<double>::infinity();
inline constexpr double epsilon = std::numeric_limits<double>::epsilon();
/// Three numbers between tiny and huge can be multiplied without overflow or underflow.
inline constexpr double huge = 1e100;
inline constexpr double tiny = 1e-100;
/// Two between these can.
inline constexpr double largest_squarable = 1e150;
inline constexpr double smallest_squarable = 1e-150;

// The standard library's modulus and division guard against overflow, at several times the cost.
inline double modulus(Complex z) { return std::sqrt(z.real() * z.real() + z.imag() * z.imag()); }
inline Complex reciprocal(Complex z) {
  return std::conj(z) * (1 / (z.real() * z.real() + z.imag() * z.imag()));
}

inline bool is_finite(Complex z) { return std::isfinite(z.real()) && std::isfinite(z.imag()); }
inline bool is_real(const Root& root) { return root.value.imag() == 0; }

/// The number of roots that a Root stands for.
inline int weight(const Root& root) { return root.multiplicity * (is_real(root) ? 1 : 2); }

inline int count_right_of(const std::vector<Root>& roots, double line) {
  int count = 0;
  for (const Root& root : roots) count += root.value.real() > line ? weight(root) : 0;
  return count;
}

/// A real part up to this is zero, for a root of a system whose terms have the size `rate`.
inline double axis_tolerance(Complex z, double rate) {
  constexpr double of_rate = 1e-13;       // Some hundreds of rounding errors in the terms.
  constexpr double of_frequency = 1e-10;  // The accuracy of Newton's method on det D.
  return of_rate * rate + of_frequency * std::abs(z.imag());
}

/// Rounding splits a root of multiplicity m by up to epsilon^(1/m), but leaves each sum of (z_i - mean)^k, in
/// units of the root's size, below this.
inline constexpr double coincidence_tolerance = 1e-13;

/// Where D is singular at z, calls attempt(z + shift * unit) with ever larger shifts, from none, until it
/// returns true. The least shift outlasts rounding beside a simple root, and the largest clears the blur of a
/// double one.
template <typename Number, typename Attempt>
bool shift_until_regular(Number z, double unit, const Attempt& attempt) {
  constexpr std::array shifts{0.0, 1e-14, 1e-12, 1e-10, 1e-8, 1e-6};
  return std::ranges::any_of(shifts, [&](double shift) { return attempt(z + shift * unit); });
}

}  // namespace taufold::spectrum

#pragma once

#include <limits>
#include <span>

#include "spectrum/matrix/linear_system.hpp"

namespace taufold::spectrum {

/// A family of functions g(z), real on the real axis, that shape a factor c(z) = e^(-z lag) g(z): a power of
/// z, or the transform of a kernel. This is all that counting, finding and tracking ask of one. A kind has no
/// state; each use brings its real coefficients. See "The split form" in docs/methods/spectrum.md.
class FactorKind {
 public:
  using Coefficients = std::span<const double>;

  virtual ~FactorKind() = default;

  /// Whether the coefficients have a meaning.
  virtual bool accepts(Coefficients c) const = 0;

  /// The derivative of g of the given order in z.
  virtual Complex at(Coefficients c, Complex z, int order) const = 0;
  /// The change with c[index] of the derivative of order 0 or 1.
  virtual Complex by_coefficient(Coefficients c, int index, Complex z, int order) const = 0;

  /// |g(z)| <= bound |z|^growth wherever Re z >= line and |z| >= radius. It must not rise with either.
  virtual double bound(Coefficients c, double line, double radius) const = 0;
  virtual double growth(Coefficients /*c*/) const { return 0; }
  /// Bounds |g(z) - g(from)| on the segment from `from` to `to`, and vanishes with its length. The steps of a
  /// count are as long as this allows.
  virtual double change_bound(Coefficients c, Complex from, Complex to) const = 0;

  /// g is analytic right of this line, but for a power's cut. No root is sought on its left.
  virtual double abscissa(Coefficients /*c*/) const { return -std::numeric_limits<double>::infinity(); }
  /// The time over which it remembers: g changes markedly over a distance 1 / memory near the origin.
  virtual double memory(Coefficients /*c*/) const { return 0; }
};

/// The least |z| on a segment.
double least_modulus(Complex from, Complex to);

}  // namespace taufold::spectrum

#pragma once

#include <cmath>
#include <vector>

#include "spectrum/matrix/linear_system.hpp"

namespace taufold::spectrum {

/// The factor c(z) = e^(-z lag) of the terms that share a lag.
struct DelayFactor {
  double lag;

  /// The derivative of the given order in z.
  Complex at(Complex z, int order = 0) const {
    Complex value = std::polar(std::exp(-z.real() * lag), -z.imag() * lag);
    for (int i = 0; i < order; ++i) value = slope(value);
    return value;
  }

  /// The change with the lag of the derivative of order 0 or 1, given c(z).
  Complex by_lag(Complex z, Complex value, int order = 0) const {
    return (order == 0 ? -z : z * lag - 1.0) * value;
  }

  /// c'(z), given c(z).
  Complex slope(Complex value) const { return -lag * value; }

  /// Bounds on |c| and on |c'| for Re z >= line.
  double bound(double line) const { return std::exp(-line * lag); }
  double slope_bound(double line) const { return lag * bound(line); }
};

/// The factor c(z) = e^(-z lag) g(z) of any kind; see factor_kind.hpp.
class Factor {
 public:
  /// The system must outlive it.
  Factor(const LinearSystem& system, int lag);

  /// The derivative of the given order in z.
  Complex at(Complex z, int order = 0) const;

  /// The change of the derivative of order 0 or 1 with the lag, and with a coefficient of the shape.
  Complex by_lag(Complex z, int order = 0) const;
  Complex by_coefficient(int index, Complex z, int order = 0) const;
  int coefficient_count() const { return static_cast<int>(coefficients_.size()); }
  /// dc/ds, from the derivative in s of each coefficient of the system.
  Complex along(const LinearSystem& slope, Complex z) const;

  /// |c(z)| <= bound |z|^growth wherever Re z >= line and |z| >= radius.
  double bound(double line, double radius) const;
  double growth() const;
  /// Bounds |c(z) - c(from)| on a segment, given c(from).
  double change_bound(Complex from, Complex value, Complex to) const;

  /// It is analytic right of this line, but for a power's cut.
  double abscissa() const;
  /// The lag, and the memory of the shape.
  double memory() const;

 private:
  int index_;
  DelayFactor delay_;
  const FactorKind* kind_ = nullptr;
  std::span<const double> coefficients_;
};

/// The derivative of the given order of the entry z^alpha that a state has on the diagonal of D. At the
/// origin, where a fractional power has none, it is that of z: the null vectors and borders of D(0) need no
/// more.
Complex diagonal_factor(const LinearSystem& system, int state, Complex z, int order = 0);

/// All factors of a system at one z, or their derivatives of one order. That of A0 is 1.
class Factors {
 public:
  Factors() = default;
  Factors(const LinearSystem& system, Complex z, int order = 0) { evaluate(system, z, order); }

  /// Allocates only on first use.
  void evaluate(const LinearSystem& system, Complex z, int order = 0) {
    undelayed_ = order == 0 ? 1 : 0;
    delayed_.resize(system.lags.size());
    if (system.shapes.empty()) {
      for (std::size_t k = 0; k < delayed_.size(); ++k)
        delayed_[k] = DelayFactor{system.lags[k]}.at(z, order);
    } else {
      for (int k = 0; k < std::ssize(delayed_); ++k) delayed_[k] = Factor(system, k).at(z, order);
    }
  }

  Complex of_lag(int lag) const { return delayed_[lag]; }
  Complex of(const Term& term) const { return term.lag == no_lag ? undelayed_ : delayed_[term.lag]; }

  /// The term times its factor. A term that is zero stays so where the factor has overflowed.
  Complex times(const Term& term) const { return term.value == 0 ? 0 : term.value * of(term); }

 private:
  Complex undelayed_;
  std::vector<Complex> delayed_;
};

}  // namespace taufold::spectrum

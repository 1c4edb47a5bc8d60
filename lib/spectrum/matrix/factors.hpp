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

/// All factors of a system at one z, or their derivatives of one order. That of A0 is 1.
class Factors {
 public:
  Factors() = default;
  Factors(const LinearSystem& system, Complex z, int order = 0) { evaluate(system, z, order); }

  /// Allocates only on first use.
  void evaluate(const LinearSystem& system, Complex z, int order = 0) {
    undelayed_ = order == 0 ? 1 : 0;
    delayed_.resize(system.lags.size());
    for (std::size_t k = 0; k < delayed_.size(); ++k) delayed_[k] = DelayFactor{system.lags[k]}.at(z, order);
  }

  Complex of(const Term& term) const { return term.lag == no_lag ? undelayed_ : delayed_[term.lag]; }

  /// The term times its factor. A term that is zero stays so where the factor has overflowed.
  Complex times(const Term& term) const { return term.value == 0 ? 0 : term.value * of(term); }

 private:
  Complex undelayed_;
  std::vector<Complex> delayed_;
};

}  // namespace taufold::spectrum

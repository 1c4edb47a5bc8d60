#include "spectrum/matrix/factors.hpp"

#include <algorithm>

#include "spectrum/arithmetic.hpp"
#include "spectrum/matrix/powers.hpp"

namespace taufold::spectrum {

Factor::Factor(const LinearSystem& system, int lag) : index_(lag), delay_{system.lags[lag]} {
  if (system.shapes.empty()) return;
  kind_ = system.shapes[lag].kind;
  coefficients_ = system.shapes[lag].coefficients;
}

// By Leibniz's rule.
Complex Factor::at(Complex z, int order) const {
  if (!kind_) return delay_.at(z, order);
  if (delay_.lag == 0) return kind_->at(coefficients_, z, order);
  Complex sum = 0;
  double multiple = 1;
  for (int k = 0; k <= order; ++k) {
    sum += multiple * kind_->at(coefficients_, z, order - k);
    multiple *= -delay_.lag * (order - k) / (k + 1);
  }
  return sum * delay_.at(z);
}

Complex Factor::by_lag(Complex z, int order) const { return order == 0 ? -z * at(z) : -at(z) - z * at(z, 1); }

Complex Factor::by_coefficient(int index, Complex z, int order) const {
  Complex change = kind_->by_coefficient(coefficients_, index, z, order);
  if (order == 1 && delay_.lag != 0) change -= delay_.lag * kind_->by_coefficient(coefficients_, index, z, 0);
  return change * delay_.at(z);
}

Complex Factor::along(const LinearSystem& slope, Complex z) const {
  Complex sum = slope.lags[index_] == 0 ? 0 : slope.lags[index_] * by_lag(z);
  for (int k = 0; k < coefficient_count(); ++k) {
    if (const double change = slope.shapes[index_].coefficients[k]; change != 0)
      sum += change * by_coefficient(k, z);
  }
  return sum;
}

double Factor::bound(double line, double radius) const {
  return delay_.bound(line) * (kind_ ? kind_->bound(coefficients_, line, radius) : 1);
}

double Factor::growth() const { return kind_ ? kind_->growth(coefficients_) : 0; }

// With e(z) = e^(-z lag): c(z) - c(from) = e(z) (g(z) - g(from)) + c(from) (e(z - from) - 1).
double Factor::change_bound(Complex from, Complex value, Complex to) const {
  const double gain = to.real() < from.real() ? delay_.bound(to.real() - from.real()) : 1;
  const double by_delay = modulus(value) * std::min(gain * delay_.lag * modulus(to - from), 1 + gain);
  if (!kind_) return by_delay;
  return by_delay + gain * delay_.bound(from.real()) * kind_->change_bound(coefficients_, from, to);
}

double Factor::abscissa() const { return kind_ ? kind_->abscissa(coefficients_) : -infinity; }

double Factor::memory() const { return delay_.lag + (kind_ ? kind_->memory(coefficients_) : 0); }

Complex diagonal_factor(const LinearSystem& system, int state, Complex z, int order) {
  return power_of_z(z, z == 0.0 && order > 0 ? 1 : order_of(system, state), order);
}

}  // namespace taufold::spectrum

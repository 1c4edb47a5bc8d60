#include "spectrum/matrix/sensitivity.hpp"

#include <algorithm>

#include "spectrum/matrix/factors.hpp"

namespace taufold::spectrum {

// D' = I + sum_k lag_k c_k A_k.
Complex slope_between(const LinearSystem& system, Complex z, const ComplexVector& w, const ComplexVector& v) {
  const Factors factors(system, z);
  Complex sum = pairing(w, v);
  for (const Term& term : system.terms) {
    if (term.lag == no_lag) continue;
    sum += system.lags[term.lag] * term.value * factors.of(term) * w[term.row] * v[term.column];
  }
  return sum;
}

// -dD = sum_k (dA_k - z A_k dlag_k) c_k.
void add_gradient(const LinearSystem& system, Complex z, const ComplexVector& w, const ComplexVector& v,
                  CoefficientWeights& weights) {
  const Factors factors(system, z);
  for (std::size_t k = 0; k < weights.of_terms.size(); ++k) {
    const Term& term = system.terms[k];
    const Complex product = w[term.row] * v[term.column];
    if (product == 0.0) continue;  // The factor may have overflowed.
    const Complex weight = product * factors.of(term);
    weights.of_terms[k] += weight;
    if (term.lag != no_lag) weights.of_lags[term.lag] -= z * term.value * weight;
  }
}

// -dD' = -sum_k (lag_k dA_k + (1 - z lag_k) A_k dlag_k) c_k.
ComplexVector add_slope_gradient(const LinearSystem& system, Complex z, const ComplexVector& w,
                                 const ComplexVector& v, CoefficientWeights& weights) {
  const Factors factors(system, z);
  ComplexVector image = -w;
  for (std::size_t k = 0; k < weights.of_terms.size(); ++k) {
    const Term& term = system.terms[k];
    if (term.lag == no_lag || w[term.row] == 0.0) continue;
    const double lag = system.lags[term.lag];
    const Complex weight = w[term.row] * factors.of(term);
    image[term.column] -= lag * term.value * weight;
    weights.of_terms[k] -= lag * weight * v[term.column];
    weights.of_lags[term.lag] -= (1.0 - z * lag) * term.value * weight * v[term.column];
  }
  return image;
}

// Differentiating D(z, s) v = 0 and multiplying by the left null vector w: dz/ds = -(w^T D_s v) / (w^T D' v).
Complex root_velocity(const LinearSystem& system, const LinearSystem& slope, Complex z) {
  const auto [right, left] = null_vectors(system, z);
  const Factors factors(system, z);
  Complex sum = 0;
  for (std::size_t k = 0; k < system.terms.size(); ++k) {
    const Term& term = system.terms[k];
    Complex change = slope.terms[k].value;
    if (term.lag != no_lag) change -= z * (term.value * slope.lags[term.lag]);
    if (change != 0.0) sum += left[term.row] * change * factors.of(term) * right[term.column];
  }
  return sum / pairing(left, multiply(system, z, right, 1));
}

double fastest_turn(const LinearSystem& system, const LinearSystem& slope, Complex z, Complex velocity) {
  double fastest = 0;
  for (std::size_t k = 0; k < system.lags.size(); ++k) {
    if (std::abs(z.real()) * system.lags[k] > 1) continue;
    const double by_lag = z.imag() * slope.lags[k];
    const double turn = std::min(std::abs(by_lag), std::abs(by_lag + velocity.imag() * system.lags[k]));
    if (std::isfinite(turn)) fastest = std::max(fastest, turn);
  }
  return fastest;
}

}  // namespace taufold::spectrum

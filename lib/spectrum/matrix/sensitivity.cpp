#include "spectrum/matrix/sensitivity.hpp"

#include <algorithm>

#include "spectrum/matrix/factors.hpp"

namespace taufold::spectrum {

void add_gradient(const LinearSystem& system, Complex z, const ComplexVector& w, const ComplexVector& v,
                  CoefficientWeights& weights, int order) {
  const Factors factors(system, z);
  for (std::size_t k = 0; k < weights.of_terms.size(); ++k) {
    const Term& term = system.terms[k];
    const Complex product = w[term.row] * v[term.column];
    if (term.lag == no_lag && order == 0) weights.of_terms[k] += product;
    if (term.lag == no_lag || product == 0.0) continue;  // The factor may have overflowed.
    const DelayFactor factor{system.lags[term.lag]};
    const Complex value = factors.of(term);
    weights.of_terms[k] += product * (order == 0 ? value : factor.slope(value));
    weights.of_lags[term.lag] += term.value * product * factor.by_lag(z, value, order);
  }
}

// Differentiating D(z, s) v = 0 and multiplying by the left null vector w: dz/ds = -(w^T D_s v) / (w^T D' v).
Complex root_velocity(const LinearSystem& system, const LinearSystem& slope, Complex z) {
  const auto [right, left] = null_vectors(system, z);
  CoefficientWeights gradient(system);
  add_gradient(system, z, left, right, gradient);
  Complex sum = 0;
  std::size_t k = 0;
  gradient.for_each([&](Complex weight) {
    if (const double change = slope.coefficient(k++); change != 0) sum += change * weight;
  });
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

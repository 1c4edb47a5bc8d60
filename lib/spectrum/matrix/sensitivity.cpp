#include "spectrum/matrix/sensitivity.hpp"

#include <algorithm>

#include "spectrum/matrix/factors.hpp"
#include "spectrum/matrix/powers.hpp"

namespace taufold::spectrum {
namespace {

void add_gradient_of_any_factors(const LinearSystem& system, Complex z, const ComplexVector& w,
                                 const ComplexVector& v, CoefficientWeights& weights, int order) {
  const Factors factors(system, z, order);
  std::vector<Complex> products(system.lags.size());  // w^T A_k v
  for (std::size_t k = 0; k < weights.of_terms.size(); ++k) {
    const Term& term = system.terms[k];
    const Complex product = w[term.row] * v[term.column];
    if (product == 0.0) continue;  // The factor may have overflowed.
    weights.of_terms[k] += product * factors.of(term);
    if (term.lag != no_lag) products[term.lag] += term.value * product;
  }
  std::size_t next = products.size();
  for (int lag = 0; lag < std::ssize(products); ++lag) {
    const Factor factor(system, lag);
    const bool used = products[lag] != 0.0;
    if (used) weights.of_factors[lag] += products[lag] * factor.by_lag(z, order);
    for (int k = 0; k < factor.coefficient_count(); ++k, ++next) {
      if (used) weights.of_factors[next] += products[lag] * factor.by_coefficient(k, z, order);
    }
  }
  for (int i = 0; i < std::ssize(system.orders); ++i) {
    weights.of_factors[next++] -= w[i] * v[i] * power_by_exponent(z, system.orders[i], order);
  }
}

// The transform of a kernel may vanish, so its change is measured against its bound.
double turn_of_kernel(const Factor& factor, const LinearSystem& slope, Complex z, Complex velocity) {
  if (std::abs(z.real()) * factor.memory() > 1 || z.real() <= factor.abscissa()) return 0;
  const Complex change = factor.along(slope, z);
  const double turn = std::min(std::abs(change), std::abs(change + velocity * factor.at(z, 1))) /
                      factor.bound(z.real(), std::abs(z));
  return std::isfinite(turn) ? turn : 0;
}

}  // namespace

void add_gradient(const LinearSystem& system, Complex z, const ComplexVector& w, const ComplexVector& v,
                  CoefficientWeights& weights, int order) {
  if (!system.is_plain()) return add_gradient_of_any_factors(system, z, w, v, weights, order);
  const Factors factors(system, z);
  for (std::size_t k = 0; k < weights.of_terms.size(); ++k) {
    const Term& term = system.terms[k];
    const Complex product = w[term.row] * v[term.column];
    if (term.lag == no_lag && order == 0) weights.of_terms[k] += product;
    if (term.lag == no_lag || product == 0.0) continue;  // The factor may have overflowed.
    const DelayFactor factor{system.lags[term.lag]};
    const Complex value = factors.of(term);
    weights.of_terms[k] += product * (order == 0 ? value : factor.slope(value));
    weights.of_factors[term.lag] += term.value * product * factor.by_lag(z, value, order);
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
    if (!system.shapes.empty() && system.shapes[k].kind && exponent_of(system, static_cast<int>(k)) == 0) {
      fastest = std::max(fastest, turn_of_kernel(Factor(system, static_cast<int>(k)), slope, z, velocity));
      continue;
    }
    if (std::abs(z.real()) * system.lags[k] > 1) continue;
    const double by_lag = z.imag() * slope.lags[k];
    const double turn = std::min(std::abs(by_lag), std::abs(by_lag + velocity.imag() * system.lags[k]));
    if (std::isfinite(turn)) fastest = std::max(fastest, turn);
  }
  return fastest;
}

}  // namespace taufold::spectrum

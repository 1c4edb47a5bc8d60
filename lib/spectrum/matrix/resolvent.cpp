#include "spectrum/matrix/resolvent.hpp"

#include <algorithm>
#include <utility>

#include "spectrum/arithmetic.hpp"
#include "spectrum/matrix/powers.hpp"

namespace taufold::spectrum {
namespace {

// Without the standard product's recovery of infinities, which keeps the loops from being tight.
Complex times(Complex a, Complex b) {
  return {a.real() * b.real() - a.imag() * b.imag(), a.real() * b.imag() + a.imag() * b.real()};
}

}  // namespace

void Resolvent::assemble(const LinearSystem& system, Complex z) {
  system_ = &system;
  size_ = system.size;
  z_ = z;
  factors_.evaluate(system, z);
  matrix_.assign(static_cast<std::size_t>(size_) * size_, 0);
  for (const Term& term : system.terms) {
    if (term.value != 0) matrix_[term.row * size_ + term.column] -= term.value * factors_.of(term);
  }
  if (system.orders.empty()) {
    for (int i = 0; i < size_; ++i) matrix_[i * size_ + i] += z;
    return;
  }
  diagonal_.resize(size_);
  for (int i = 0; i < size_; ++i) {
    const bool repeats = i > 0 && system.orders[i] == system.orders[i - 1];
    diagonal_[i] = repeats ? diagonal_[i - 1] : power_of_z(z, system.orders[i]);
    matrix_[i * size_ + i] += diagonal_[i];
  }
}

// One step of Gauss-Jordan inversion in place. Returns the pivot.
Complex Resolvent::eliminate(int k) {
  const int n = size_;
  Complex* pivot_row = &matrix_[k * n];
  const Complex pivot = std::exchange(pivot_row[k], 1.0);
  const Complex inverse = reciprocal(pivot);
  for (int j = 0; j < n; ++j) pivot_row[j] = times(pivot_row[j], inverse);
  for (int i = 0; i < n; ++i) {
    Complex* row = &matrix_[i * n];
    if (i == k || row[k] == 0.0) continue;
    const Complex multiplier = std::exchange(row[k], 0.0);
    for (int j = 0; j < n; ++j) row[j] -= times(multiplier, pivot_row[j]);
  }
  return pivot;
}

bool Resolvent::evaluate(const LinearSystem& system, Complex z) {
  assemble(system, z);
  const int n = size_;
  swaps_.resize(n);
  phase_ = 1;
  for (int k = 0; k < n; ++k) {
    const auto size_in = [&](int i) { return std::abs(at(i, k).real()) + std::abs(at(i, k).imag()); };
    int best = k;
    for (int i = k + 1; i < n; ++i) best = size_in(i) > size_in(best) ? i : best;
    const double size = modulus(at(best, k));
    if (!(size > smallest_squarable && size < largest_squarable)) return false;
    swaps_[k] = best;
    if (best != k) std::swap_ranges(&matrix_[k * n], &matrix_[k * n] + n, &matrix_[best * n]);
    phase_ = times(phase_, eliminate(k)) * ((best == k ? 1 : -1) / size);
  }
  for (int k = n - 1; k >= 0; --k) {
    for (int i = 0; i < n && swaps_[k] != k; ++i) std::swap(matrix_[i * n + k], matrix_[i * n + swaps_[k]]);
  }
  return true;
}

Complex Resolvent::trace() const {
  Complex sum = 0;
  for (int i = 0; i < size_; ++i) sum += at(i, i);
  return sum;
}

Complex Resolvent::log_derivative_of_any_factors() const {
  Complex sum = 0;
  for (int i = 0; i < size_; ++i) {
    const double order = order_of(*system_, i);
    sum += order == 1 || z_ == 0.0 ? at(i, i) : order * times(times(diagonal_[i], reciprocal(z_)), at(i, i));
  }
  other_factors_.evaluate(*system_, z_, 1);
  for (const Term& term : system_->terms) {
    if (term.lag != no_lag) sum -= times(other_factors_.times(term), at(term.column, term.row));
  }
  return sum;
}

Complex Resolvent::log_slope_of_any_factors(const LinearSystem& slope) const {
  Complex sum = 0;
  for (int i = 0; i < std::ssize(slope.orders); ++i) {
    if (slope.orders[i] != 0) sum += slope.orders[i] * power_by_exponent(z_, system_->orders[i]) * at(i, i);
  }
  std::vector<Complex> changes(slope.lags.size());
  for (int lag = 0; lag < std::ssize(changes); ++lag) changes[lag] = Factor(*system_, lag).along(slope, z_);
  for (std::size_t k = 0; k < slope.terms.size(); ++k) {
    const Term& term = system_->terms[k];
    Complex change = factors_.times(slope.terms[k]);
    if (term.lag != no_lag && term.value != 0) change += term.value * changes[term.lag];
    if (change != 0.0) sum -= times(change, at(term.column, term.row));
  }
  return sum;
}

Complex Resolvent::log_derivative() const {
  if (!system_->is_plain()) return log_derivative_of_any_factors();
  Complex sum = trace();
  for (const Term& term : system_->terms) {
    if (term.lag == no_lag || term.value == 0) continue;
    const Complex slope = DelayFactor{system_->lags[term.lag]}.slope(factors_.of(term));
    sum -= term.value * times(slope, at(term.column, term.row));
  }
  return sum;
}

Complex Resolvent::log_slope(const LinearSystem& slope) const {
  if (!system_->is_plain()) return log_slope_of_any_factors(slope);
  Complex sum = 0;
  for (std::size_t k = 0; k < slope.terms.size(); ++k) {
    const Term& term = system_->terms[k];
    Complex change = factors_.times(slope.terms[k]);
    if (term.lag != no_lag && term.value * slope.lags[term.lag] != 0) {
      change += term.value * slope.lags[term.lag] *
                DelayFactor{system_->lags[term.lag]}.by_lag(z_, factors_.of(term));
    }
    if (change != 0.0) sum -= times(change, at(term.column, term.row));
  }
  return sum;
}

double Resolvent::rounding_error() const {
  double sum = 0;
  for (int i = 0; i < size_; ++i) sum += modulus(diagonal(i)) * modulus(at(i, i));
  for (const Term& term : system_->terms) {
    sum += std::abs(term.value) * modulus(factors_.of(term)) * modulus(at(term.column, term.row));
  }
  return epsilon * sum;
}

Complex Resolvent::trace_with(Complex other) const {
  Factors& factors = other_factors_;
  factors.evaluate(*system_, other);
  Complex sum = system_->orders.empty() ? other * trace() : 0;
  for (int i = 0; i < std::ssize(system_->orders); ++i)
    sum += power_of_z(other, system_->orders[i]) * at(i, i);
  for (const Term& term : system_->terms) {
    sum -= term.value * times(factors.of(term), at(term.column, term.row));
  }
  return sum;
}

std::vector<double> Resolvent::relative_change() const {
  const int n = size_;
  std::vector<double> bound(static_cast<std::size_t>(n) * n);
  for (int i = 0; i < n * n; ++i) bound[i] = modulus(at(i / n, i % n));
  std::vector<Complex> product;
  for (int lag = 0; lag < std::ssize(system_->lags); ++lag) {
    product.assign(bound.size(), 0);
    for (const Term& term : system_->terms) {
      if (term.lag != lag) continue;
      for (int i = 0; i < n; ++i) product[i * n + term.column] += at(i, term.row) * term.value;
    }
    const double speed = DelayFactor{system_->lags[lag]}.slope_bound(z_.real());
    for (int i = 0; i < n * n; ++i) bound[i] += speed * modulus(product[i]);
  }
  return bound;
}

double Resolvent::pivot_arguments(const LinearSystem& system, Complex z) {
  assemble(system, z);
  double sum = 0;
  for (int k = 0; k < size_; ++k) sum += std::arg(eliminate(k));
  return sum;
}

double Resolvent::relative_pivot_arguments(const LinearSystem& system, Complex z) {
  assemble(system, z);
  double sum = 0;
  for (int k = 0; k < size_; ++k) sum += std::arg(eliminate(k) * std::conj(diagonal(k)));
  return sum;
}

}  // namespace taufold::spectrum

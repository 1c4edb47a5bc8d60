#pragma once

#include <vector>

#include "spectrum/matrix/factors.hpp"

namespace taufold::spectrum {

/// D(z)^-1 of a small system as a full matrix, by Gauss-Jordan elimination, and through Jacobi's formula the
/// derivatives of log det D. It allocates only on first use. See docs/methods/spectrum.md.
class Resolvent {
 public:
  /// False if D(z) is singular or not finite. The system must outlive the calls that follow.
  bool evaluate(const LinearSystem& system, Complex z);

  Complex at(int row, int column) const { return matrix_[row * size_ + column]; }

  /// det / |det|.
  Complex phase() const { return phase_; }

  /// d log det D / dz = tr(D^-1 D').
  Complex log_derivative() const;

  /// d log det D / ds at fixed z, from the derivative in s of each term and lag.
  Complex log_slope(const LinearSystem& slope) const;

  /// The error in log det D from a rounding error in each term.
  double rounding_error() const;

  /// tr(D(z)^-1 D(other)).
  Complex trace_with(Complex other) const;

  /// Bounds each entry of D(z)^-1 (D(z + ih) - D(z)) / h for real h, by rows. For plain lags only.
  std::vector<double> relative_change() const;

  /// The factors at z, and the entry of a state on the diagonal.
  const Factors& factors() const { return factors_; }
  Complex diagonal(int state) const { return system_->orders.empty() ? z_ : diagonal_[state]; }

  /// The sum of the arguments of the pivots of D(z), eliminated in order.
  double pivot_arguments(const LinearSystem& system, Complex z);
  /// The same for diag(z^order)^-1 D(z).
  double relative_pivot_arguments(const LinearSystem& system, Complex z);

 private:
  void assemble(const LinearSystem& system, Complex z);
  Complex eliminate(int k);
  Complex trace() const;
  Complex log_derivative_of_any_factors() const;
  Complex log_slope_of_any_factors(const LinearSystem& slope) const;

  const LinearSystem* system_ = nullptr;
  int size_ = 0;
  Complex z_;
  Complex phase_;
  Factors factors_;
  mutable Factors other_factors_;
  std::vector<Complex> diagonal_;  // With orders.
  std::vector<Complex> matrix_;
  std::vector<int> swaps_;
};

}  // namespace taufold::spectrum

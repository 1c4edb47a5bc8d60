#pragma once

#include <vector>

#include "spectrum/matrix/linear_system.hpp"

namespace taufold::spectrum {

/// D(z)^-1 of a small system as a full matrix, and through it the derivatives of log det D. It allocates only
/// on first use.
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

  /// The sum of the arguments of the pivots of D(z), eliminated in order.
  double pivot_arguments(const LinearSystem& system, Complex z);

 private:
  void assemble(const LinearSystem& system, Complex z);
  Complex eliminate(int k);
  Complex trace() const;
  Complex factor_of(const Term& term) const { return factors_[term.lag + 1]; }

  const LinearSystem* system_ = nullptr;
  int size_ = 0;
  Complex z_;
  Complex phase_;
  std::vector<Complex> factors_;  // 1, then each e^(-z lag).
  std::vector<Complex> matrix_;
  std::vector<int> swaps_;
};

}  // namespace taufold::spectrum

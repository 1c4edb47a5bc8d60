#pragma once

#include "spectrum/matrix/characteristic_matrix.hpp"

// How D changes with the system's coefficients, between a left vector w and a right vector v.
namespace taufold::spectrum {

/// A weight for each coefficient of a system. The terms that restrict_to() adds may go without.
struct CoefficientWeights {
  explicit CoefficientWeights(const LinearSystem& system)
      : of_terms(system.terms.size()), of_factors(system.coefficient_count() - system.terms.size()) {}

  /// Calls visit(weight) in the order of the coefficients.
  template <typename Visit>
  void for_each(const Visit& visit) const {
    for (const Complex weight : of_terms) visit(weight);
    for (const Complex weight : of_factors) visit(weight);
  }

  std::vector<Complex> of_terms;
  std::vector<Complex> of_factors;  ///< The lags, the coefficients of the shapes, and the orders.
};

/// Adds the derivative in each coefficient of -w^T D(z) v, or of -w^T D'(z) v for the order 1.
void add_gradient(const LinearSystem& system, Complex z, const ComplexVector& w, const ComplexVector& v,
                  CoefficientWeights& weights, int order = 0);

/// dz/ds of a simple root, from the derivative in s of each coefficient.
Complex root_velocity(const LinearSystem& system, const LinearSystem& slope, Complex z);

/// How fast, in s, the phases of the factors turn at a root that moves at this velocity. A phase that the
/// root's own motion holds still does not count, nor does a factor that is far from modulus 1.
double fastest_turn(const LinearSystem& system, const LinearSystem& slope, Complex z, Complex velocity);

}  // namespace taufold::spectrum

#include "spectrum/matrix/characteristic_matrix.hpp"

#include <algorithm>
#include <cmath>

#include "linalg/inverse_iteration.hpp"
#include "spectrum/arithmetic.hpp"
#include "spectrum/matrix/factors.hpp"

namespace taufold::spectrum {

void set_characteristic_matrix(const LinearSystem& system, Complex z, ComplexSolver& matrix, int borders) {
  matrix.reset(system.size + borders, borders);
  const Factors factors(system, z);
  for (int i = 0; i < system.size; ++i)
    matrix.add(i, i, system.orders.empty() ? z : diagonal_factor(system, i, z));
  for (const Term& term : system.terms) matrix.add(term.row, term.column, -factors.times(term));
}

void set_characteristic_matrix(const LinearSystem& system, double z,
                               continuation::LinearSolver<double>& matrix) {
  matrix.reset(system.size);
  const Factors factors(system, z);
  for (int i = 0; i < system.size; ++i)
    matrix.add(i, i, system.orders.empty() ? z : diagonal_factor(system, i, z).real());
  for (const Term& term : system.terms) matrix.add(term.row, term.column, -factors.times(term).real());
}

ComplexVector multiply(const LinearSystem& system, Complex z, const ComplexVector& v, int order,
                       bool transposed) {
  const Factors factors(system, z, order);
  const Complex diagonal = order == 0 ? z : Complex(order == 1 ? 1 : 0);
  ComplexVector product = diagonal * v.head(system.size);
  for (int i = 0; i < std::ssize(system.orders); ++i)
    product[i] = diagonal_factor(system, i, z, order) * v[i];
  for (const Term& term : system.terms) {
    if (order > 0 && term.lag == no_lag) continue;
    product[transposed ? term.column : term.row] -=
        factors.times(term) * v[transposed ? term.row : term.column];
  }
  return product;
}

double shift_unit(const LinearSystem& system, Complex z) {
  const double size = std::max(std::abs(z), largest_diagonal_term(system));
  return size > 0 ? size : 1;
}

bool factor_near(const LinearSystem& system, Complex z, ComplexSolver& matrix) {
  return shift_until_regular(z, shift_unit(system, z), [&](Complex beside) {
    set_characteristic_matrix(system, beside, matrix);
    return matrix.factor();
  });
}

NullVectors null_vectors(const LinearSystem& system, Complex z) {
  thread_local ComplexSolver matrix;  // Keeps the analysis of a sparse pattern.
  if (!factor_near(system, z, matrix)) {
    const ComplexVector unknown = ComplexVector::Constant(system.size, std::nan(""));
    return {unknown, unknown};
  }
  // v <- D^-1 D' v tends to the null vector of the nearest root.
  const auto null_vector = [&](bool transposed) {
    ComplexVector found = linalg::generic_vector(system.size);
    linalg::InverseIteration{
        .solve = [&](ComplexVector& v) { transposed ? matrix.solve_transposed(v) : matrix.solve(v); },
        .weigh = [&](ComplexVector& v) { v = multiply(system, z, v, 1, transposed); },
        .most_steps = 8}
        .run(found);
    return found;
  };
  return {null_vector(false), null_vector(true)};
}

}  // namespace taufold::spectrum

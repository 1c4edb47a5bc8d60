#include "spectrum/matrix/characteristic_matrix.hpp"

#include <algorithm>
#include <cmath>

#include "spectrum/arithmetic.hpp"
#include "spectrum/matrix/factors.hpp"

namespace taufold::spectrum {
namespace {

// Scales to norm 1, with the largest component real and positive.
void normalise_direction(ComplexVector& v) {
  Eigen::Index largest = 0;
  (v.real().cwiseAbs() + v.imag().cwiseAbs()).maxCoeff(&largest);
  v *= 1.0 / v[largest];
  v.normalize();
}

// Iterates v <- D^-1 D' v, which tends to the null vector of the nearest root.
ComplexVector inverse_iteration(const LinearSystem& system, Complex z, ComplexSolver& matrix,
                                bool transposed) {
  constexpr int most_iterations = 8;
  // sin^2 of the angle between two iterates < settled_angle: they differ by rounding.
  constexpr double settled_angle = 1e-26;
  ComplexVector v(system.size);
  for (int i = 0; i < system.size; ++i) v[i] = 0.3 + std::sin(1.0 + 2.399963 * i);  // Shares no symmetry.
  for (int iteration = 0; iteration < most_iterations; ++iteration) {
    ComplexVector next = iteration == 0 ? v : multiply(system, z, v, 1, transposed);
    transposed ? matrix.solve_transposed(next) : matrix.solve(next);
    normalise_direction(next);
    if (!next.allFinite()) break;
    const bool settled = (next - v.dot(next) * v).squaredNorm() < settled_angle;
    v.swap(next);
    if (settled) break;
  }
  return v.normalized();
}

}  // namespace

void set_characteristic_matrix(const LinearSystem& system, Complex z, ComplexSolver& matrix, int borders) {
  matrix.reset(system.size + borders, borders);
  const Factors factors(system, z);
  for (int i = 0; i < system.size; ++i) matrix.add(i, i, z);
  for (const Term& term : system.terms) matrix.add(term.row, term.column, -factors.times(term));
}

void set_characteristic_matrix(const LinearSystem& system, double z,
                               continuation::LinearSolver<double>& matrix) {
  matrix.reset(system.size);
  const Factors factors(system, z);
  for (int i = 0; i < system.size; ++i) matrix.add(i, i, z);
  for (const Term& term : system.terms) matrix.add(term.row, term.column, -factors.times(term).real());
}

ComplexVector multiply(const LinearSystem& system, Complex z, const ComplexVector& v, int order,
                       bool transposed) {
  const Factors factors(system, z, order);
  const Complex diagonal = order == 0 ? z : Complex(order == 1 ? 1 : 0);
  ComplexVector product = diagonal * v.head(system.size);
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
  return {inverse_iteration(system, z, matrix, false), inverse_iteration(system, z, matrix, true)};
}

}  // namespace taufold::spectrum

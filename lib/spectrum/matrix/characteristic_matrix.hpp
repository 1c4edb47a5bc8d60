#pragma once

#include "continuation/linear_solver.hpp"
#include "spectrum/matrix/linear_system.hpp"

namespace taufold::spectrum {

using ComplexVector = Eigen::VectorXcd;
using ComplexSolver = continuation::LinearSolver<Complex>;

/// left^T right, without conjugation.
inline Complex pairing(const ComplexVector& left, const ComplexVector& right) {
  return left.cwiseProduct(right).sum();
}

/// Makes the matrix D(z), with room for so many further rows and columns.
void set_characteristic_matrix(const LinearSystem& system, Complex z, ComplexSolver& matrix, int borders = 0);
void set_characteristic_matrix(const LinearSystem& system, double z,
                               continuation::LinearSolver<double>& matrix);

/// The size of the diagonal of D(z). A shift of z must be of this order not to be rounded away.
double shift_unit(const LinearSystem& system, Complex z);

/// Factors D at z, or beside it where it is exactly singular.
bool factor_near(const LinearSystem& system, Complex z, ComplexSolver& matrix);

/// The derivative of D of the given order at z, or its transpose, times v.
ComplexVector multiply(const LinearSystem& system, Complex z, const ComplexVector& v, int order = 0,
                       bool transposed = false);

/// D(z) right = 0 and left^T D(z) = 0 (a transpose without conjugation), each of Euclidean norm 1, and real
/// for a real root.
struct NullVectors {
  ComplexVector right;
  ComplexVector left;
};

/// By inverse iteration; z need only be near a root.
NullVectors null_vectors(const LinearSystem& system, Complex z);

}  // namespace taufold::spectrum

#include "spectrum/matrix/characteristic_matrix.hpp"

#include <algorithm>
#include <cmath>

namespace taufold::spectrum {
namespace {

// The derivative of the given order of each term, value e^(-z lag).
class LagFactors {
 public:
  LagFactors(const LinearSystem& system, Complex z, int order) : undelayed_(order == 0 ? 1 : 0) {
    delayed_.reserve(system.lags.size());
    for (const double lag : system.lags) {
      Complex factor = std::exp(-z * lag);
      for (int i = 0; i < order; ++i) factor *= -lag;
      delayed_.push_back(factor);
    }
  }

  Complex of(const Term& term) const {
    if (term.value == 0) return 0;  // The factor may have overflowed.
    return term.value * (term.lag == no_lag ? undelayed_ : delayed_[term.lag]);
  }

 private:
  Complex undelayed_;
  std::vector<Complex> delayed_;
};

ComplexVector apply_derivative(const LinearSystem& system, Complex z, const ComplexVector& v, int order,
                               bool transposed) {
  const LagFactors factors(system, z, order);
  const Complex diagonal = order == 0 ? z : Complex(order == 1 ? 1 : 0);
  ComplexVector product = diagonal * v.head(system.size);
  for (const Term& term : system.terms) {
    if (order > 0 && term.lag == no_lag) continue;
    product[transposed ? term.column : term.row] -= factors.of(term) * v[transposed ? term.row : term.column];
  }
  return product;
}

// Factors D at z, or beside it where it is exactly singular.
bool factor_near(const LinearSystem& system, Complex z, ComplexSolver& matrix) {
  double rate = std::abs(z);
  for (const Term& term : system.terms) {
    if (term.row == term.column) rate = std::max(rate, std::abs(term.value));
  }
  if (rate == 0) rate = 1;
  for (const double shift : {0.0, 1e-15, 1e-13, 1e-10, 1e-7}) {
    set_characteristic_matrix(system, z + shift * rate, matrix);
    if (matrix.factor()) return true;
  }
  return false;
}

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
  ComplexVector v(system.size);
  for (int i = 0; i < system.size; ++i) v[i] = 0.3 + std::sin(1.0 + 2.399963 * i);  // Shares no symmetry.
  for (int iteration = 0; iteration < most_iterations; ++iteration) {
    ComplexVector next = iteration == 0 ? v : apply_derivative(system, z, v, 1, transposed);
    transposed ? matrix.solve_transposed(next) : matrix.solve(next);
    normalise_direction(next);
    if (!next.allFinite()) break;
    const bool settled = (next - v.dot(next) * v).squaredNorm() < 1e-26;
    v.swap(next);
    if (settled) break;
  }
  return v.normalized();
}

}  // namespace

void set_characteristic_matrix(const LinearSystem& system, Complex z, ComplexSolver& matrix, int borders) {
  matrix.reset(system.size + borders, borders);
  const LagFactors factors(system, z, 0);
  for (int i = 0; i < system.size; ++i) matrix.add(i, i, z);
  for (const Term& term : system.terms) matrix.add(term.row, term.column, -factors.of(term));
}

ComplexVector multiply(const LinearSystem& system, Complex z, const ComplexVector& v, int order) {
  return apply_derivative(system, z, v, order, false);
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

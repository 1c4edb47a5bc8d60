#include "equilibria/bordered_root.hpp"

#include <cmath>

#include "spectrum/arithmetic.hpp"
#include "spectrum/matrix/partition.hpp"

namespace taufold::equilibria {

using spectrum::pairing;

// Outside the block, D is replaced by z + 1 + 2 |z| on the diagonal, which is never singular.
void BorderedRoot::restrict_to_block(const spectrum::LinearSystem& linear) {
  linear_ = linear;
  if (block_) restrict_to(in_block_, 1 + 2 * std::abs(z_), linear_);
}

void BorderedRoot::find_block(const spectrum::LinearSystem& linear) {
  in_block_ = block_ ? spectrum::block_states(linear, *block_) : std::vector<bool>(linear.size, true);
}

void BorderedRoot::renew(const spectrum::LinearSystem& linear, Complex z) {
  if (!evaluated_ || !evaluate(linear, z)) {
    z_ = z;
    restrict_to_block(linear);
    spectrum::NullVectors vectors = null_vectors(linear_, z);
    right_ = std::move(vectors.right);
    left_ = std::move(vectors.left);
  }
  // The borders are the null vectors again, conjugated, as unit vectors in the scaled states.
  const auto sizes = Eigen::Map<const Eigen::ArrayXd>(sizes_.data(), linear.size);
  row_ = right_.conjugate().array() / sizes;
  column_ = left_.conjugate().array() * sizes;
  for (int i = 0; i < linear.size; ++i) {
    if (!in_block_[i]) row_[i] = column_[i] = 0;
  }
  row_ = row_.normalized().array() / sizes;
  column_ = column_.normalized().array() * sizes;
  evaluated_ = false;
}

bool BorderedRoot::factor(Complex z) {
  const int size = linear_.size;
  set_characteristic_matrix(linear_, z, matrix_, 1);
  for (int i = 0; i < size; ++i) {
    matrix_.add(i, size, column_[i]);
    matrix_.add(size, i, row_[i]);
  }
  return matrix_.factor();
}

bool BorderedRoot::evaluate(const spectrum::LinearSystem& linear, Complex z) {
  z_ = z;
  restrict_to_block(linear);
  // At a root that symmetry makes double, the bordered matrix is singular too, though g has a simple zero.
  const auto factors = [this](Complex beside) { return factor(beside); };
  if (!spectrum::shift_until_regular(z, shift_unit(linear_, z), factors)) return false;

  const int size = linear.size;
  work_ = ComplexVector::Unit(size + 1, size);
  matrix_.solve(work_);
  right_ = work_.head(size);
  value_ = work_[size];
  work_ = ComplexVector::Unit(size + 1, size);
  matrix_.solve_transposed(work_);
  left_ = work_.head(size);
  evaluated_ = right_.allFinite() && left_.allFinite();
  return evaluated_;
}

Complex BorderedRoot::slope() const { return -pairing(left_, multiply(linear_, z_, right_, 1)); }

ComplexVector BorderedRoot::solve(const ComplexVector& r) {
  work_ << r, 0;
  matrix_.solve(work_);
  return work_.head(r.size());
}

void BorderedRoot::add_weights(const ComplexVector& w, const ComplexVector& v,
                               DerivativeWeights& weights) const {
  add_gradient(linear_, z_, w, v, weights.coefficients);
}

// d(g_z) = -(w_z^T dD v + w^T dD v_z + w^T dD_z v).
Complex BorderedRoot::add_slope_weights(DerivativeWeights& weights) {
  const ComplexVector right_slope = -solve(multiply(linear_, z_, right_, 1));
  add_gradient(linear_, z_, left_, right_, weights.coefficients, 1);
  work_ << -multiply(linear_, z_, left_, 1, true), 0;
  matrix_.solve_transposed(work_);
  add_weights(work_.head(linear_.size), right_, weights);
  add_weights(left_, right_slope, weights);
  return -pairing(left_, multiply(linear_, z_, right_, 2) + 2 * multiply(linear_, z_, right_slope, 1));
}

}  // namespace taufold::equilibria

#include "equilibria/bordered_root.hpp"

#include <cmath>

#include "spectrum/matrix/partition.hpp"

namespace taufold::equilibria {

using spectrum::pairing;

// Outside the block, D is replaced by z + 1 + 2 |z| on the diagonal, which is never singular.
void BorderedRoot::restrict_to_block(const spectrum::LinearSystem& linear) {
  linear_ = linear;
  if (!block_) return;
  for (spectrum::Term& term : linear_.terms) {
    if (!in_block_[term.row] || !in_block_[term.column]) term.value = 0;
  }
  for (int i = 0; i < linear.size; ++i) {
    if (!in_block_[i]) linear_.terms.push_back({i, i, spectrum::no_lag, -1 - 2 * std::abs(z_)});
  }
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
  delay_factors_.clear();
  for (const double lag : linear.lags) delay_factors_.push_back(std::exp(-z * lag));
  // At a root that symmetry makes double, the bordered matrix is singular too, though g has a simple zero.
  if (!factor(z) && !factor(z * (1 + 1e-14) + 1e-18)) return false;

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

// D_z = I + sum_k lag_k A_k exp(-z lag_k).
Complex BorderedRoot::slope() const {
  Complex sum = pairing(left_, right_);
  for (const spectrum::Term& term : linear_.terms) {
    if (term.lag == spectrum::no_lag) continue;
    sum += linear_.lags[term.lag] * term.value * delay_factor(term) * left_[term.row] * right_[term.column];
  }
  return -sum;
}

ComplexVector BorderedRoot::solve(const ComplexVector& r) {
  work_ << r, 0;
  matrix_.solve(work_);
  return work_.head(r.size());
}

// -dD = sum_k (dA_k - z A_k dlag_k) exp(-z lag_k).
void BorderedRoot::add_weights(const ComplexVector& w, const ComplexVector& v,
                               DerivativeWeights& weights) const {
  for (std::size_t k = 0; k < weights.terms.size(); ++k) {
    const spectrum::Term& term = linear_.terms[k];
    if (!in_block_[term.row] || !in_block_[term.column]) continue;
    const Complex weight = w[term.row] * v[term.column] * delay_factor(term);
    weights.terms[k] += weight;
    if (term.lag != spectrum::no_lag) weights.lags[term.lag] -= z_ * term.value * weight;
  }
}

// d(g_z) = -(w_z^T dD v + w^T dD v_z + w^T dD_z v), where
// -dD_z = -sum_k (lag_k dA_k + (1 - z lag_k) A_k dlag_k) exp(-z lag_k).
Complex BorderedRoot::add_slope_weights(DerivativeWeights& weights) {
  const ComplexVector right_slope = -solve(multiply(linear_, z_, right_, 1));
  work_ << -left_, 0;
  for (std::size_t k = 0; k < weights.terms.size(); ++k) {
    const spectrum::Term& term = linear_.terms[k];
    if (term.lag == spectrum::no_lag || !in_block_[term.row] || !in_block_[term.column]) continue;
    const double lag = linear_.lags[term.lag];
    const Complex weight = left_[term.row] * delay_factor(term);
    work_[term.column] -= lag * term.value * weight;
    weights.terms[k] -= lag * weight * right_[term.column];
    weights.lags[term.lag] -= (1.0 - z_ * lag) * term.value * weight * right_[term.column];
  }
  matrix_.solve_transposed(work_);
  add_weights(work_.head(linear_.size), right_, weights);
  add_weights(left_, right_slope, weights);
  return -pairing(left_, multiply(linear_, z_, right_, 2) + 2 * multiply(linear_, z_, right_slope, 1));
}

}  // namespace taufold::equilibria

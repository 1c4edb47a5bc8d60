#include "simulation/radau.hpp"

#include "continuation/linear_solver.hpp"

namespace taufold::simulation {
namespace {

// 1 / (c_j prod_{k != j} (c_j - c_k)), the leading coefficient of l_j.
constexpr std::array<double, stages> leading = [] {
  std::array<double, stages> result{};
  for (int j = 0; j < stages; ++j) {
    double product = nodes[j];
    for (int k = 0; k < stages; ++k) product *= k == j ? 1 : nodes[j] - nodes[k];
    result[j] = 1 / product;
  }
  return result;
}();

// l_j'(c_i) = (leading_j / leading_i) / (c_i - c_j), and l_i'(c_i) = 1 / c_i + sum_{j != i} 1 / (c_i - c_j).
StageMatrix differentiation_matrix() {
  StageMatrix matrix;
  for (int i = 0; i < stages; ++i) {
    matrix(i, i) = 1 / nodes[i];
    for (int j = 0; j < stages; ++j) {
      if (j == i) continue;
      matrix(i, j) = leading[j] / leading[i] / (nodes[i] - nodes[j]);
      matrix(i, i) += 1 / (nodes[i] - nodes[j]);
    }
  }
  return matrix;
}

template <typename Scalar>
continuation::LinearSolver<Scalar> factor_shifted(const StageMatrix& matrix, Scalar shift) {
  continuation::LinearSolver<Scalar> solver;
  solver.reset(stages);
  for (int i = 0; i < stages; ++i) {
    solver.add(i, i, -shift);
    for (int j = 0; j < stages; ++j) solver.add(i, j, matrix(i, j));
  }
  solver.factor();
  return solver;
}

// Inverse iteration, which gains four digits a sweep from an estimate of that accuracy.
Mode mode_near(const StageMatrix& matrix, std::complex<double> estimate) {
  auto solver = factor_shifted(matrix, estimate);
  Eigen::VectorXcd right = Eigen::VectorXcd::Ones(stages);
  Eigen::VectorXcd left = right;
  for (int sweep = 0; sweep < 5; ++sweep) {
    solver.solve(right);
    solver.solve_transposed(left);
  }
  Mode mode{{}, right / right.norm(), left};
  mode.left /= mode.left.cwiseProduct(mode.right).sum();
  mode.value = mode.left.cwiseProduct(matrix.lazyProduct(mode.right)).sum();
  if (estimate.imag() != 0) mode.left *= 2;
  return mode;
}

Tableau make_tableau() {
  Tableau result;
  result.differentiation = differentiation_matrix();
  auto solver = factor_shifted(result.differentiation, 0.0);
  for (int j = 0; j < stages; ++j) {
    Eigen::VectorXd column = Eigen::VectorXd::Unit(stages, j);
    solver.solve(column);
    result.integration.col(j) = column;
  }
  // The eigenvalues are the poles of the (6, 7) Pade approximant of exp.
  result.modes = {mode_near(result.differentiation, {8.9368, 0}),
                  mode_near(result.differentiation, {8.5118, 3.2810}),
                  mode_near(result.differentiation, {7.1411, 6.6230}),
                  mode_near(result.differentiation, {4.3787, 10.1697})};
  return result;
}

}  // namespace

StageWeights basis(double fraction) {
  StageWeights weights;
  double before = fraction;
  for (int j = 0; j < stages; ++j) {
    weights[j] = leading[j] * before;
    before *= fraction - nodes[j];
  }
  double after = 1;
  for (int j = stages - 1; j >= 0; --j) {
    weights[j] *= after;
    after *= fraction - nodes[j];
  }
  return weights;
}

StageWeights basis_slope(double fraction) {
  for (int i = 0; i < stages; ++i) {
    if (fraction == nodes[i]) return tableau().differentiation.row(i).transpose();
  }
  // l_j(s) = leading_j s q_j(s), where q_j' / q_j = sum_{k != j} 1 / (s - c_k).
  StageWeights weights;
  for (int j = 0; j < stages; ++j) {
    double product = leading[j];
    double sum = 0;
    for (int k = 0; k < stages; ++k) {
      if (k == j) continue;
      product *= fraction - nodes[k];
      sum += 1 / (fraction - nodes[k]);
    }
    weights[j] = product * (1 + fraction * sum);
  }
  return weights;
}

const Tableau& tableau() {
  static const Tableau instance = make_tableau();
  return instance;
}

}  // namespace taufold::simulation

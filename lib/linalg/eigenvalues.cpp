#include "linalg/eigenvalues.hpp"

#include <Eigen/Eigenvalues>
#include <algorithm>
#include <optional>

#include "linalg/cancellation.hpp"
#include "linalg/gram_schmidt.hpp"

namespace taufold::linalg {
namespace {

using Eigen::MatrixXd;
using Values = std::vector<std::complex<double>>;

constexpr double largest_logarithm = 690.7755;  // Of 1e300.
// A product is divided by its largest entry, or by this if that is less, so that a zero one stays finite.
constexpr double least_divisor = 1e-300;
// An orthogonal matrix has split into blocks where the norm of what lies below them is at most this.
constexpr double split_tolerance = 1e-11;

// A matrix times exp(exponent).
struct ScaledProduct {
  MatrixXd matrix;
  double exponent = 0;

  void multiply(const MatrixXd& factor) {
    cancellation_point(2 * factor.size() * matrix.cols());
    matrix = factor * matrix;
    const double size = std::max(matrix.cwiseAbs().maxCoeff(), least_divisor);
    matrix /= size;
    exponent += std::log(size);
  }

  void append_eigenvalues(Values& values) const {
    for (const auto value : eigenvalues(matrix))
      values.push_back(value * std::exp(std::min(exponent, largest_logarithm)));
  }
};

// Eigen's EigenSolver takes these steps too, but twice as long to compile for the vectors that it can add.
std::optional<MatrixXd> real_schur_form(const MatrixXd& matrix) {
  thread_local Eigen::HessenbergDecomposition<MatrixXd> hessenberg;
  thread_local Eigen::RealSchur<MatrixXd> schur;
  const double size = matrix.cwiseAbs().maxCoeff();
  if (size < std::numeric_limits<double>::min()) return MatrixXd::Zero(matrix.rows(), matrix.cols());
  cancellation_point(10 * matrix.size() * matrix.rows());
  hessenberg.compute(matrix / size);
  schur.computeFromHessenberg(hessenberg.matrixH(), MatrixXd(), false);
  if (schur.info() != Eigen::Success) return {};
  return schur.matrixT() * size;
}

// A block of two rows holds a conjugate pair. None if one of them is not finite.
Values diagonal_block_eigenvalues(const MatrixXd& t) {
  Values values;
  values.reserve(t.rows());
  for (Eigen::Index i = 0; i < t.rows(); i = std::ssize(values)) {
    if (i + 1 == t.rows() || t(i + 1, i) == 0) {
      values.emplace_back(t(i, i));
    } else {
      const double half_gap = (t(i, i) - t(i + 1, i + 1)) / 2;
      const double unit = std::max({std::abs(half_gap), std::abs(t(i + 1, i)), std::abs(t(i, i + 1))});
      const double square =
          (half_gap / unit) * (half_gap / unit) + (t(i + 1, i) / unit) * (t(i, i + 1) / unit);
      values.emplace_back(t(i + 1, i + 1) + half_gap, unit * std::sqrt(std::abs(square)));
      values.push_back(std::conj(values.back()));
    }
    if (!std::isfinite(values.back().real()) || !std::isfinite(values.back().imag())) return {};
  }
  return values;
}

// Orthogonal iteration around the product. After a round from Q to Q', the product is similar to
// (Q^T Q') R_last ... R_first, and Q^T Q' has split into blocks wherever the moduli have a wide gap.
Values graded_eigenvalues(const std::vector<MatrixXd>& factors) {
  constexpr int rounds = 6;
  const auto size = factors.front().rows();
  std::vector<MatrixXd> triangles(factors.size());
  MatrixXd basis = MatrixXd::Identity(size, size) + MatrixXd::Constant(size, size, 0.3);
  orthonormalise(basis);
  MatrixXd turn;
  for (int round = 0; round < rounds; ++round) {
    const MatrixXd inverse = basis.transpose();
    for (std::size_t k = 0; k < factors.size(); ++k) {
      basis = factors[k] * basis;
      triangles[k] = orthonormalise(basis);
    }
    turn = inverse * basis;
  }
  Values values;
  for (Eigen::Index first = 0, end = 1; end <= size; ++end) {
    if (end < size && turn.bottomLeftCorner(size - end, end).norm() > split_tolerance) continue;
    const auto width = end - first;
    ScaledProduct block{MatrixXd::Identity(width, width)};
    for (const MatrixXd& triangle : triangles) block.multiply(triangle.block(first, first, width, width));
    block.multiply(turn.block(first, first, width, width));
    block.append_eigenvalues(values);
    if (std::ssize(values) < end) return {};
    first = end;
  }
  sort_by_modulus(values);
  return values;
}

}  // namespace

MatrixXd orthonormalise(MatrixXd& columns) {
  cancellation_point(4 * columns.size() * columns.cols());
  MatrixXd r = MatrixXd::Zero(columns.cols(), columns.cols());
  for (int j = 0; j < columns.cols(); ++j) {
    orthogonalise(
        columns.col(j), [&](int k) { return columns.col(k); }, j, &r(0, j));
    r(j, j) = columns.col(j).norm();
    columns.col(j).normalize();
  }
  return r;
}

void sort_by_modulus(Values& values) {
  std::ranges::sort(values, std::greater(), [](auto z) { return std::pair(std::abs(z), z.imag()); });
}

Values eigenvalues_of_two_by_two(double a, double b, double c, double d) {
  const double mean = (a + d) / 2;
  const double discriminant = (a - d) * (a - d) / 4 + b * c;
  const double root = std::sqrt(std::abs(discriminant));
  if (discriminant < 0) return {{mean, root}, {mean, -root}};
  // The smaller one comes from the determinant, free of cancellation, where their sizes differ.
  const double larger = mean + std::copysign(root, mean);
  const double smaller = mean - std::copysign(root, mean);
  return {larger, std::abs(smaller) < 0.1 * std::abs(larger) ? (a * d - b * c) / larger : smaller};
}

Values unsorted_eigenvalues(const MatrixXd& matrix) {
  if (matrix.rows() == 1) return {matrix(0, 0)};
  if (matrix.rows() == 2)
    return eigenvalues_of_two_by_two(matrix(0, 0), matrix(0, 1), matrix(1, 0), matrix(1, 1));
  const std::optional<MatrixXd> schur = real_schur_form(matrix);
  return schur ? diagonal_block_eigenvalues(*schur) : Values();
}

Values eigenvalues(const MatrixXd& matrix) {
  if (!matrix.allFinite()) return {};
  Values values = unsorted_eigenvalues(matrix);
  sort_by_modulus(values);
  return values;
}

Values product_eigenvalues(const std::vector<MatrixXd>& factors) {
  ScaledProduct product{MatrixXd::Identity(factors.front().rows(), factors.front().cols())};
  for (const MatrixXd& factor : factors) product.multiply(factor);
  if (product.exponent > std::log(1e4)) return graded_eigenvalues(factors);
  Values values;
  product.append_eigenvalues(values);
  return values;
}

}  // namespace taufold::linalg

#include "linalg/krylov.hpp"

#include <Eigen/Jacobi>
#include <algorithm>
#include <random>

#include "linalg/cancellation.hpp"
#include "linalg/eigenvalues.hpp"
#include "linalg/gram_schmidt.hpp"
#include "linalg/work.hpp"

namespace taufold::linalg {
namespace {

constexpr int most_vectors = 400;

// A V_k = V_(k+1) H, with V orthonormal and H upper Hessenberg.
class Arnoldi {
 public:
  Arnoldi(const Operator& apply, const Eigen::VectorXd& start) : apply_(apply), basis_{start.normalized()} {}

  int size() const { return static_cast<int>(columns_.size()); }
  const Eigen::VectorXd& vector(int k) const { return basis_[k]; }
  double subdiagonal() const { return columns_.back()[size()]; }
  bool exhausted() const { return size() == basis_[0].size() || !(subdiagonal() > 0); }

  // Returns the new column of H.
  const Eigen::VectorXd& extend() {
    Eigen::VectorXd next = basis_.back();
    apply_(next);
    cancellation_point(8 * next.size() * size());
    Eigen::VectorXd column = Eigen::VectorXd::Zero(size() + 2);
    orthogonalise(
        next, [&](int k) -> auto& { return basis_[k]; }, size() + 1, column.data());
    column[size() + 1] = next.norm();
    basis_.push_back(next.normalized());
    return columns_.emplace_back(std::move(column));
  }

  Eigen::MatrixXd hessenberg() const {
    Eigen::MatrixXd h = Eigen::MatrixXd::Zero(size() + 1, size());
    for (int k = 0; k < size(); ++k) h.col(k).head(k + 2) = columns_[k];
    return h.topRows(size());
  }

  // |A y - value y| for the unit Ritz vector y, whose coefficients follow from the last by back substitution.
  double residual(Complex value) const {
    std::vector<Complex> y(size());
    y.back() = 1;
    double squares = 1;
    for (int i = size() - 1; i > 0 && squares < 1e200; --i) {
      Complex sum = value * y[i];
      for (int j = i; j < size(); ++j) sum -= columns_[j][i] * y[j];
      y[i - 1] = sum / columns_[i - 1][i];
      squares += std::norm(y[i - 1]);
    }
    return subdiagonal() / std::sqrt(squares);
  }

 private:
  const Operator& apply_;
  std::vector<Eigen::VectorXd> basis_;
  std::vector<Eigen::VectorXd> columns_;
};

// Whether the eigenvalues after the first `converged` can be left out.
bool suffices(const std::vector<Complex>& values, int converged) {
  if (converged == std::ssize(values)) return true;
  const double next = std::abs(values[converged]);
  if (converged == 0) return false;
  if (std::abs(values[converged - 1]) >= 1) return next < 0.01;
  return next < 0.3 || (next < 0.8 && converged >= 6) || converged >= 24;
}

}  // namespace

Eigen::VectorXd scattered(int size) {
  std::minstd_rand generator;  // NOLINT(cert-msc51-cpp): the same at every call, by design.
  Eigen::VectorXd values(size);
  for (double& value : values) value = 2.0 * static_cast<double>(generator()) / std::minstd_rand::modulus - 1;
  return values;
}

std::optional<std::vector<Complex>> leading_eigenvalues(const Operator& apply, int size, double tolerance,
                                                        int& vectors) {
  Arnoldi arnoldi(apply, scattered(size));
  for (int wanted = std::max(vectors, 8); wanted <= most_vectors; wanted += 2 + wanted / 4) {
    vectors = wanted - 1;
    do {
      if (!arnoldi.extend().allFinite()) return {};
    } while (arnoldi.size() < wanted && !arnoldi.exhausted());
    std::vector<Complex> values = eigenvalues(arnoldi.hessenberg());
    WorkMeter::charge(arnoldi.size() * arnoldi.size() * arnoldi.size() / 40);
    if (values.empty()) return {};
    if (arnoldi.exhausted()) return values;
    const auto loose = std::ranges::find_if(values, [&](Complex value) {
      return arnoldi.residual(value) > tolerance * std::max(1.0, std::abs(value));
    });
    if (suffices(values, static_cast<int>(loose - values.begin()))) {
      values.erase(loose, values.end());
      return values;
    }
  }
  return {};
}

void solve_iteratively(const Operator& apply, Eigen::VectorXd& x, double tolerance) {
  const double norm = x.norm();
  if (!(norm > 0)) return;
  Arnoldi arnoldi(apply, x);
  // Givens rotations keep the least-squares problem |norm e_1 - H y| triangular.
  std::vector<Eigen::JacobiRotation<double>> rotations;
  std::vector<Eigen::VectorXd> triangle;
  Eigen::VectorXd y = norm * Eigen::VectorXd::Unit(most_vectors + 1, 0);
  do {
    const int k = arnoldi.size();
    Eigen::VectorXd& column = triangle.emplace_back(arnoldi.extend());
    for (int j = 0; j < k; ++j) column.applyOnTheLeft(j, j + 1, rotations[j].adjoint());
    rotations.emplace_back().makeGivens(column[k], column[k + 1]);
    column.applyOnTheLeft(k, k + 1, rotations[k].adjoint());
    y.applyOnTheLeft(k, k + 1, rotations[k].adjoint());
  } while (std::abs(y[arnoldi.size()]) > tolerance * norm && arnoldi.size() < most_vectors &&
           !arnoldi.exhausted());

  x.setZero();
  for (int k = arnoldi.size() - 1; k >= 0; --k) {
    const double coefficient = y[k] / triangle[k][k];
    y.head(k) -= coefficient * triangle[k].head(k);
    x += coefficient * arnoldi.vector(k);
  }
}

}  // namespace taufold::linalg

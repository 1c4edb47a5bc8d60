#include "continuation/sparse_solver.hpp"

#include <Eigen/SparseCore>
#include <algorithm>
#include <array>
#include <cmath>
#include <limits>

#include "continuation/sparse_lu.hpp"

namespace taufold::continuation {

// M = [A B; C E] = [A 0; C S] [I W; 0 I], with W = A^-1 B and S = E - C W. A full row inside the sparse LU
// could fill it, so only A goes there. Where A is nearly singular, as at a fold, that elimination loses
// accuracy, which iterative refinement on M restores (Govaerts and Pryce, BIT 30, 1990).
template <typename Scalar>
class SparseSolver<Scalar>::Elimination {
 public:
  using Entries = std::vector<MatrixEntry<Scalar>>;

  bool factor(const Entries& entries, int size, int borders) {
    if (size - borders != a_.rows() || !has_known_pattern(entries)) analyse(entries, size - borders);
    if (!gather(entries, borders)) return false;
    equilibrate();
    if (borders == 0) return lu_.factor(a_.valuePtr());
    if (eliminate_borders(a_)) return factor_schur_complement();
    // A is singular to rounding. A small shift of its diagonal, which refinement undoes, keeps W within
    // bounds.
    constexpr std::array shifts{1e-13, 1e-10};  // Against entries of size 1.
    for (const double shift : shifts) {
      Sparse shifted = a_;
      for (int i = 0; i < a_.rows(); ++i) shifted.coeffRef(i, i) += shift * (1.5 + 0.5 * std::sin(i));
      if (eliminate_borders(shifted)) return factor_schur_complement();
    }
    // No shift helps where the left and right null vectors do not overlap. The whole of M then risks the
    // fill.
    return factor(entries, size, 0);
  }

  void solve(Vector& x, bool transposed) {
    x.array() *= (transposed ? column_factors_ : row_factors_).array();
    if (e_.rows() == 0) {
      lu_.solve(x.data(), transposed);
    } else {
      x = refined_solution(x, transposed);
    }
    x.array() *= (transposed ? row_factors_ : column_factors_).array();
  }

  Scalar determinant_sign() const {
    const Scalar sign = lu_.determinant_sign();
    return e_.rows() == 0 ? sign : sign * schur_.determinant_sign();
  }

 private:
  using Sparse = Eigen::SparseMatrix<Scalar>;
  using Dense = Eigen::Matrix<Scalar, Eigen::Dynamic, Eigen::Dynamic>;

  // Where an entry of A goes among its stored values.
  struct Slot {
    int row;
    int column;
    Eigen::Index index;
  };

  bool is_leading(const MatrixEntry<Scalar>& entry) const {
    return std::max(entry.row, entry.column) < a_.rows();
  }

  bool has_known_pattern(const Entries& entries) const {
    auto slot = slots_.begin();
    for (const auto& entry : entries) {
      if (!is_leading(entry)) continue;
      if (slot == slots_.end() || slot->row != entry.row || slot->column != entry.column) return false;
      ++slot;
    }
    return slot == slots_.end();
  }

  void analyse(const Entries& entries, int n) {
    a_.resize(n, n);
    std::vector<Eigen::Triplet<Scalar>> places;
    places.reserve(entries.size() + n);
    for (const auto& entry : entries) {
      if (is_leading(entry)) places.emplace_back(entry.row, entry.column, 0);
    }
    slots_.resize(places.size());
    for (int i = 0; i < n; ++i) places.emplace_back(i, i, 0);
    a_.setFromTriplets(places.begin(), places.end());
    for (std::size_t k = 0; k < slots_.size(); ++k) {
      const int row = places[k].row();
      const int column = places[k].col();
      slots_[k] = {row, column, &a_.coeffRef(row, column) - a_.valuePtr()};
    }
    lu_.analyse({a_.outerIndexPtr(), a_.outerIndexPtr() + n + 1},
                {a_.innerIndexPtr(), a_.innerIndexPtr() + a_.nonZeros()});
  }

  bool gather(const Entries& entries, int borders) {
    const auto n = a_.rows();
    a_.coeffs().setZero();
    b_.setZero(n, borders);
    c_.setZero(n, borders);
    e_.setZero(borders, borders);
    auto slot = slots_.begin();
    for (const auto& [row, column, value] : entries) {
      if (!std::isfinite(magnitude(value))) return false;
      if (row < n) {
        (column < n ? a_.valuePtr()[(slot++)->index] : b_(row, column - n)) += value;
      } else {
        (column < n ? c_(column, row - n) : e_(row - n, column - n)) += value;
      }
    }
    return true;
  }

  template <typename Visit>
  void for_each_entry(const Visit& visit) {
    const auto n = a_.rows();
    for (int j = 0; j < n; ++j) {
      for (typename Sparse::InnerIterator entry(a_, j); entry; ++entry)
        visit(entry.row(), j, entry.valueRef());
    }
    for (int k = 0; k < e_.rows(); ++k) {
      for (int i = 0; i < n; ++i) visit(i, n + k, b_(i, k));
      for (int j = 0; j < n; ++j) visit(n + k, j, c_(j, k));
      for (int i = 0; i < e_.rows(); ++i) visit(n + i, n + k, e_(i, k));
    }
  }

  // Scales the columns and rows of A by its own entries, and then the borders to match.
  void equilibrate() {
    const auto n = a_.rows();
    const auto invert = [](auto sizes) {
      sizes = sizes.unaryExpr([](double x) { return x > 0 ? 1 / x : 1.0; });
    };
    const auto raise = [](double& size, double value) { size = std::max(size, value); };
    Eigen::VectorXd& rows = row_factors_.setZero(n + e_.rows());
    Eigen::VectorXd& columns = column_factors_.setZero(n + e_.rows());
    for_each_entry([&](auto i, auto j, Scalar value) {
      if (i < n && j < n) raise(columns[j], magnitude(value));
    });
    invert(columns.head(n));
    for_each_entry([&](auto i, auto j, Scalar value) {
      if (i < n && j < n) raise(rows[i], magnitude(value) * columns[j]);
    });
    invert(rows.head(n));
    for (int k = 0; k < e_.rows(); ++k) {
      for (int i = 0; i < n; ++i) raise(columns[n + k], magnitude(b_(i, k)) * rows[i]);
    }
    invert(columns.tail(e_.rows()));
    for_each_entry([&](auto i, auto j, Scalar value) {
      if (i >= n) rows[i] += magnitude(value) * columns[j];
    });
    invert(rows.tail(e_.rows()));
    for_each_entry([&](auto i, auto j, Scalar& value) { value *= rows[i] * columns[j]; });
  }

  bool eliminate_borders(const Sparse& a) {
    constexpr double largest_growth = 1e14;
    if (!lu_.factor(a.valuePtr())) return false;
    const int borders = static_cast<int>(e_.rows());
    w_.resize(a.rows(), borders);
    for (int k = 0; k < borders; ++k) {
      Vector column = b_.col(k);
      lu_.solve(column.data(), false);
      if (!(largest(column) < largest_growth)) return false;
      w_.col(k) = column;
    }
    return true;
  }

  bool factor_schur_complement() {
    const int borders = static_cast<int>(e_.rows());
    schur_.reset(borders);
    for (int k = 0; k < borders; ++k) {
      for (int i = 0; i < borders; ++i) schur_.add(i, k, e_(i, k) - c_.col(i).cwiseProduct(w_.col(k)).sum());
    }
    return schur_.factor();
  }

  static double largest(const Vector& x) {
    double size = 0;
    for (const Scalar value : x) size = magnitude(value) <= size ? size : magnitude(value);
    return size;
  }

  Vector block_solution(const Vector& f, bool transposed) {
    Vector head = f.head(a_.rows());
    Vector tail = f.tail(e_.rows());
    if (transposed) {
      tail -= w_.transpose().lazyProduct(head);
      schur_.solve_transposed(tail);
      head -= c_.lazyProduct(tail);
      lu_.solve(head.data(), true);
    } else {
      lu_.solve(head.data(), false);
      tail -= c_.transpose().lazyProduct(head);
      schur_.solve(tail);
      head -= w_.lazyProduct(tail);
    }
    Vector x(f.size());
    x << head, tail;
    return x;
  }

  Vector refined_solution(const Vector& f, bool transposed) {
    constexpr int most_refinements = 10;
    constexpr double at_rounding = 1e-15;  // Done when |residual| <= at_rounding * |x|, as |M| is about 1.
    Vector x = block_solution(f, transposed);
    double previous = std::numeric_limits<double>::infinity();
    for (int refinement = 0; refinement < most_refinements; ++refinement) {
      Vector residual = f;
      for_each_entry([&](auto i, auto j, Scalar value) {
        residual[transposed ? j : i] -= value * x[transposed ? i : j];
      });
      const double size = largest(residual);
      if (size <= at_rounding * largest(x) || (refinement > 1 && size > previous / 2)) break;
      previous = size;
      x += block_solution(residual, transposed);
    }
    return x;
  }

  Sparse a_;
  Dense b_;
  Dense c_;  // Transposed.
  Dense e_;
  Dense w_;
  std::vector<Slot> slots_;
  Eigen::VectorXd row_factors_;
  Eigen::VectorXd column_factors_;
  SparseLu<Scalar> lu_;
  LinearSolver<Scalar> schur_;
};

template <typename Scalar>
SparseSolver<Scalar>::SparseSolver() : elimination_(std::make_unique<Elimination>()) {}
template <typename Scalar>
SparseSolver<Scalar>::~SparseSolver() = default;

template <typename Scalar>
bool SparseSolver<Scalar>::factor(const std::vector<MatrixEntry<Scalar>>& entries, int size, int borders) {
  return elimination_->factor(entries, size, borders);
}

template <typename Scalar>
void SparseSolver<Scalar>::solve(Vector& x, bool transposed) {
  elimination_->solve(x, transposed);
}

template <typename Scalar>
Scalar SparseSolver<Scalar>::determinant_sign() const {
  return elimination_->determinant_sign();
}

template class SparseSolver<double>;
template class SparseSolver<std::complex<double>>;

}  // namespace taufold::continuation

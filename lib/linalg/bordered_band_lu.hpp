#pragma once

#include <vector>

#include "linalg/band_lu.hpp"

namespace taufold::linalg {

/// Block LU of [A B; C D], where A is a band matrix and the border is a few full rows and columns. Pivots
/// stay within A and within the Schur complement D - C A^-1 B, so A must be well conditioned by itself.
class BorderedBandLu {
 public:
  /// Starts a zero matrix.
  void reset(int inner, int band, int border) {
    inner_ = inner;
    border_ = border;
    a_.reset(inner, band);
    if (border == 0) return;
    schur_.reset(border, border);
    b_.assign(static_cast<std::size_t>(inner) * border, 0.0);
    c_.assign(b_.size(), 0.0);
  }

  /// The entries that follow it in its row come next, as far as they are in the same block.
  double* entry(int row, int column) {
    if (row < inner_) return column < inner_ ? a_.row(row) + column : &b_[row * border_ + column - inner_];
    return column < inner_ ? &c_[(row - inner_) * inner_ + column]
                           : schur_.row(row - inner_) + (column - inner_);
  }

  /// About those of one solve.
  std::int64_t operations() const { return a_.operations() + std::int64_t{4} * inner_ * border_; }

  /// False if A or the whole matrix is singular.
  bool factor() {
    if (!a_.factor()) return false;
    if (border_ == 0) return true;
    std::vector<double> column(inner_);
    for (int j = 0; j < border_; ++j) {
      for (int i = 0; i < inner_; ++i) column[i] = b_[i * border_ + j];
      a_.solve(column.data());
      for (int i = 0; i < inner_; ++i) b_[i * border_ + j] = column[i];
      for (int r = 0; r < border_; ++r) schur_.row(r)[j] -= dot(&c_[r * inner_], column.data(), inner_);
    }
    return schur_.factor();
  }

  /// In place, as BandLu::solve.
  template <typename Lane>
  void solve(Lane* x) const {
    a_.solve(x);
    if (border_ == 0) return;
    Lane* tail = x + inner_;
    for (int r = 0; r < border_; ++r) tail[r] -= dot(&c_[r * inner_], x, inner_);
    schur_.solve(tail);
    for (int i = 0; i < inner_; ++i) x[i] -= dot(&b_[i * border_], tail, border_);
  }

 private:
  template <typename Lane>
  static Lane dot(const double* row, const Lane* x, int count) {
    Lane sum = row[0] * x[0];
    for (int j = 1; j < count; ++j) sum += row[j] * x[j];
    return sum;
  }

  int inner_ = 0;
  int border_ = 0;
  BandLu a_;
  BandLu schur_;
  std::vector<double> b_;  // By rows. Once factored, A^-1 B.
  std::vector<double> c_;
};

}  // namespace taufold::linalg

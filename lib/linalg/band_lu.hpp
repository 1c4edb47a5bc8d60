#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

#include "linalg/cancellation.hpp"
#include "linalg/small_lu.hpp"

namespace taufold::linalg {

/// LU with partial pivoting of a band matrix, which may be full. Eigen has none for bands, and at the sizes
/// of one interval's equations a sparse LU costs several times as much.
class BandLu {
 public:
  /// Starts a zero matrix with entries no further than `band` from the diagonal.
  void reset(int size, int band) {
    size_ = size;
    band_ = std::min(band, size - 1);
    stride_ = std::min(3 * band_, size);  // Pivoting widens the upper band to 2 band.
    values_.assign(static_cast<std::size_t>(size) * (stride_ + 1), 0.0);
    pivots_.resize(size);
    ends_.resize(size);
  }

  /// Indexed by the column, within the band.
  double* row(int i) { return values_.data() + static_cast<std::size_t>(i) * stride_; }
  const double* row(int i) const { return values_.data() + static_cast<std::size_t>(i) * stride_; }

  /// About those of one solve.
  std::int64_t operations() const { return std::int64_t{2} * size_ * stride_; }

  /// False if the matrix is singular.
  bool factor() {
    if (is_full<12>()) return SmallLu<12>::factor(values_.data(), pivots_.data());
    if (is_full<18>()) return SmallLu<18>::factor(values_.data(), pivots_.data());
    int end = 0;
    for (int k = 0; k < size_; ++k) {
      const int below = std::min(size_, k + band_ + 1);
      int pivot = k;
      double largest = 0;
      for (int i = k; i < below; ++i) {
        const double size = std::abs(row(i)[k]);
        pivot = size > largest ? i : pivot;
        largest = std::max(largest, size);
      }
      if (largest == 0) return false;
      if (k % 16 == 0) cancellation_point(std::int64_t{32} * (below - k) * band_);
      pivots_[k] = pivot;
      ends_[k] = end = std::max(end, std::min(size_, pivot + band_ + 1));
      double* top = row(k);
      if (pivot != k) std::swap_ranges(top + k, top + end, row(pivot) + k);
      top[k] = 1 / top[k];
      for (int i = k + 1; i < below; ++i) {
        double* target = row(i);
        if (target[k] != 0) subtract(target[k] *= top[k], top + k + 1, target + k + 1, end - k - 1);
      }
    }
    return true;
  }

  /// In place. A Lane is a double, or a short array of them for several right-hand sides at once.
  template <typename Lane>
  void solve(Lane* x) const {
    if (is_full<12>()) return SmallLu<12>::solve(values_.data(), pivots_.data(), x);
    if (is_full<18>()) return SmallLu<18>::solve(values_.data(), pivots_.data(), x);
    for (int k = 0; k < size_; ++k) {
      const Lane value = x[pivots_[k]];
      x[pivots_[k]] = x[k];
      x[k] = value;
      const int below = std::min(size_, k + band_ + 1);
      for (int i = k + 1; i < below; ++i) x[i] -= row(i)[k] * value;
    }
    for (int k = size_ - 1; k >= 0; --k) {
      const double* upper = row(k);
      Lane value = x[k];
      for (int j = ends_[k] - 1; j > k; --j) value -= upper[j] * x[j];
      x[k] = value * upper[k];
    }
  }

 private:
  // The sizes that get a SmallLu are those of the commonest models, with two or three states.
  template <int Size>
  bool is_full() const {
    return size_ == Size && stride_ == Size;
  }

  static void subtract(double factor, const double* __restrict source, double* __restrict target, int count) {
    for (int j = 0; j < count; ++j) target[j] -= factor * source[j];
  }

  int size_ = 0;
  int band_ = 0;
  int stride_ = 0;
  std::vector<double> values_;  // The diagonal holds the inverses of the pivots.
  std::vector<int> pivots_;
  std::vector<int> ends_;  // One past the last column of each row of U.
};

}  // namespace taufold::linalg

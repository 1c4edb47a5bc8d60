#pragma once

#include <Eigen/Core>
#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>

namespace taufold::linalg {

/// LU with partial pivoting of a full matrix, stored by rows, whose size is known when it is compiled. The
/// inner loops are unrolled, for at these sizes their ends cost as much as their arithmetic.
template <int Size>
struct SmallLu {
  static_assert(Size % 2 == 0);

  /// In place; the diagonal gets the inverses of the pivots, and `order` the rows as they were taken. False
  /// if the matrix is singular.
  static bool factor(double* values, int* order) {
    std::iota(order, order + Size, 0);
    return eliminate<0>(values, order);
  }

  /// In place. A Lane is a double, or a short array of them.
  template <typename Lane>
  static void solve(const double* values, const int* order, Lane* x) {
    std::array<Lane, Size> y;
    for (int i = 0; i < Size; ++i) {
      Lane value = x[order[i]];
#pragma GCC unroll 24
      for (int j = 0; j < i; ++j) value -= values[i * Size + j] * y[j];
      y[i] = value;
    }
    for (int i = Size - 1; i >= 0; --i) {
      Lane value = y[i];
#pragma GCC unroll 24
      for (int j = Size - 1; j > i; --j) value -= values[i * Size + j] * y[j];
      x[i] = y[i] = value * values[i * Size + i];
    }
  }

 private:
  template <int Column>
  static bool eliminate(double* values, int* order) {
    int pivot = Column;
    double largest = 0;
    for (int i = Column; i < Size; ++i) {
      const double size = std::abs(values[i * Size + Column]);
      pivot = size > largest ? i : pivot;
      largest = std::max(largest, size);
    }
    if (largest == 0) return false;
    std::array<double, Size> top;
    std::copy_n(values + pivot * Size, Size, top.data());
    top[Column] = 1 / top[Column];
    if (pivot != Column) std::copy_n(values + Column * Size, Size, values + pivot * Size);
    std::copy_n(top.data(), Size, values + Column * Size);
    std::swap(order[Column], order[pivot]);
    if constexpr (Column + 1 < Size) {
      for (double* row = values + (Column + 1) * Size; row != values + Size * Size; row += Size) {
        if (row[Column] == 0) continue;
        const double multiple = row[Column] *= top[Column];
        // Entries are always paired alike, since a processor is slow to load across two recent stores.
        if (Column % 2 == 0) row[Column + 1] -= multiple * top[Column + 1];
#pragma GCC unroll 24
        for (int j = Column / 2 * 2 + 2; j < Size; j += 2)
          Eigen::Array2d::Map(row + j) -= multiple * Eigen::Array2d::Map(top.data() + j);
      }
      return eliminate<Column + 1>(values, order);
    } else {
      return true;
    }
  }
};

}  // namespace taufold::linalg

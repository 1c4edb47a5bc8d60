#pragma once

#include <memory>
#include <span>

namespace taufold::continuation {

/// The LU factorisation of a sparse matrix with partial pivoting, by SuiteSparse's KLU. The matrix is given
/// by compressed columns, and is not scaled. Instantiated for double and std::complex<double>.
template <typename Scalar>
class SparseLu {
 public:
  SparseLu();
  ~SparseLu();

  /// Chooses the order of elimination for all matrices with this pattern.
  void analyse(std::span<const int> column_starts, std::span<const int> rows);
  /// False if a pivot is zero.
  bool factor(const Scalar* values);
  /// In place. The transpose is not conjugated.
  void solve(Scalar* x, bool transposed);
  /// det / |det|.
  Scalar determinant_sign() const;

 private:
  struct Klu;
  std::unique_ptr<Klu> klu_;
};

}  // namespace taufold::continuation

#pragma once

namespace taufold::linalg {

/// Removes from a vector its parts along the orthonormal basis(0), ..., basis(count - 1), and adds their
/// sizes to `parts` unless that is null. This is modified Gram-Schmidt done twice, which leaves the vector
/// orthogonal to rounding however little of it remains.
template <typename Vector, typename Basis>
void orthogonalise(Vector&& vector, const Basis& basis, int count, double* parts = nullptr) {
  for (int pass = 0; pass < 2; ++pass) {
    for (int k = 0; k < count; ++k) {
      const double part = basis(k).dot(vector);
      vector -= part * basis(k);
      if (parts) parts[k] += part;
    }
  }
}

}  // namespace taufold::linalg

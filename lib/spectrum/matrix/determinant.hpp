#pragma once

#include <array>
#include <vector>

#include "spectrum/matrix/block.hpp"

namespace taufold::spectrum {

/// Larger determinants are not expanded: the work doubles with each state, and the coefficients lose digits.
inline constexpr int largest_expanded_size = 8;

/// A companion matrix needs no expansion, since its last row holds the coefficients.
inline constexpr int largest_companion_size = largest_counted_size;

/// One part p(w) e^(-w lag) of det D(unit w) / unit^size.
template <int LargestDegree>
struct PartOfDegree {
  /// Coefficients by ascending power.
  using Polynomial = std::array<double, LargestDegree + 1>;

  double lag = 0;
  Polynomial coefficients{};
  /// The sum of the moduli of the products in each coefficient, to which its rounding error is proportional.
  Polynomial magnitudes{};
};

using DeterminantPart = PartOfDegree<largest_expanded_size>;
using CompanionPart = PartOfDegree<largest_companion_size>;

/// The part without lags comes first, and parts that cancel are left out. Empty if there would be too many,
/// or it is no quasi-polynomial.
std::vector<DeterminantPart> expand_determinant(const LinearSystem& system, double unit);

/// Whether each state but the last has a multiple of the next for its rate, as in one equation of high order.
/// The states may be in any order, and the matrix transposed.
bool is_companion(const Block& block);

struct CompanionDeterminant {
  double unit = 0;
  std::vector<CompanionPart> parts;  ///< The part without lags first.
};

/// In a unit that keeps the high powers within range. No parts unless the block is a companion
/// within the largest size.
CompanionDeterminant companion_determinant(const Block& block);

}  // namespace taufold::spectrum

#pragma once

#include <optional>

#include "spectrum/find/compute_spectrum.hpp"
#include "spectrum/matrix/determinant.hpp"

namespace taufold::spectrum {

/// Whether Arnoldi's method costs less than dense algebra.
inline bool is_large(const Block& block) {
  if (!block.is_plain()) return false;
  return block.lags.empty() ? block.size > 100 : block.size > 32 && !is_companion(block);
}

/// What stands in for a large block. Its leading roots are near those of the block.
struct Reduction {
  std::vector<Complex> eigenvalues;  ///< Of a block without delays.
  Block projection;                  ///< Of a block with delays, on its slow modes.
  double valid_right_of;
  Limit limit;  ///< Without one, the roots are estimated.
};

/// Nothing where the slow modes are so many that the block is better left to dense algebra,
/// which takes blocks up to the given size.
std::optional<Reduction> reduce(const Block& block, const Request& request, int largest_dense);

}  // namespace taufold::spectrum

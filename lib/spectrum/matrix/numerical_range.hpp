#pragma once

#include "spectrum/matrix/block.hpp"

namespace taufold::spectrum {

/// Bounds on v* A v for unit vectors v. A root z has z = v* A0 v + sum_k c_k(z) v* A_k v.
struct NumericalRange {
  explicit NumericalRange(const Block& block);

  /// Bounds the delayed sum for Re z >= line.
  double delayed(const Block& block, double line) const;

  double right = 0;           ///< Re v* A0 v <= right.
  double height = 0;          ///< |Im v* A0 v| <= height.
  std::vector<double> norms;  ///< |v* A_k v| <= norms[k].
};

/// The block in the scales of its states that keep its numerical range lowest. Diffusion and transport along
/// a line then become symmetric, so that the bounds on the roots do not grow as the mesh is refined.
Block symmetrised(const Block& block);

/// A real shift >= least_real_shift * rate keeps D regular beside a zero root, with half the digits to spare.
inline constexpr double least_real_shift = 1e-8;

/// A rectangle that holds the numerical range of A0, and so its eigenvalues: Re z <= right, |Im z| <= height.
/// `right` is positive, and not below `height`.
struct RootRegion {
  double right;
  double height;
};

RootRegion undelayed_region(const Block& block);

}  // namespace taufold::spectrum

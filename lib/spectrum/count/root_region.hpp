#pragma once

#include "spectrum/matrix/block.hpp"

namespace taufold::spectrum {

/// The block in the scales of its states that keep its numerical range lowest. Diffusion and transport along
/// a line then become symmetric, so that the bounds on the roots do not grow as the mesh is refined.
Block symmetrised(const Block& block);

/// A rectangle that holds the numerical range of A0, and so its eigenvalues: Re z <= right, |Im z| <= height.
/// `right` is positive, and not below `height`.
struct RootRegion {
  double right;
  double height;
};

RootRegion undelayed_region(const Block& block);

}  // namespace taufold::spectrum

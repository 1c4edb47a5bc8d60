#pragma once

#include <vector>

#include "spectrum/matrix/block.hpp"

namespace taufold::spectrum {

/// Corrects those of the roots that belong to a large block, and their multiplicities, on the block itself.
/// The spectrum becomes uncertain if that leaves the number of unstable roots in doubt.
void polish_roots(const Block& block, Spectrum& spectrum);

}  // namespace taufold::spectrum

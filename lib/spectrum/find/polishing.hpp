#pragma once

#include <vector>

#include "spectrum/matrix/block.hpp"

namespace taufold::spectrum {

/// Corrects those of the roots that belong to a large block, and their multiplicities, on the block itself.
/// False if that leaves the number of unstable roots in doubt.
bool polish_roots(const Block& block, std::vector<Root>& roots);

}  // namespace taufold::spectrum

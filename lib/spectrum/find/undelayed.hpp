#pragma once

#include <optional>
#include <vector>

#include "spectrum/matrix/block.hpp"

// Blocks that are not plain but have no memory other than that of a fractional derivative. Their roots are
// finitely many.
namespace taufold::spectrum {

/// Matignon's case: D(z) = z^order I - A0, with one order below 1.
bool has_common_order(const Block& block);

/// Its roots on the principal sheet, from the eigenvalues of A0. Nothing if the QR iteration fails.
std::optional<std::vector<Root>> roots_of_common_order(const Block& block);

/// The root at the branch point of a block whose D(0) is singular.
Root root_at_origin(const Block& block);

/// Bounds a root that comes of the eigenvalue of D(0) nearest to zero, if that is much the smallest.
double origin_radius(const Block& block);

}  // namespace taufold::spectrum

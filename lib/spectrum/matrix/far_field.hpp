#pragma once

#include <optional>

#include "spectrum/matrix/block.hpp"

// How a count closes at infinity, for factors of any kind. Far out, D(z) = diag(z^order) (I - K(z)), and no
// eigenvalue of K(z) reaches 1. See "Counting with other factors" in docs/methods/spectrum.md.
namespace taufold::spectrum {

/// That holds wherever Re z >= line and |z| >= this radius, so no root lies there. May be infinite.
double root_radius(const Block& block, double line);

/// The argument of det D at such a z, continued from 0 far out on the real axis.
std::optional<double> far_argument(const Block& block, Complex z);

/// How near a line may come to where the roots have no end: the chain of a neutral equation, or the edge of a
/// transform's convergence. The work grows without bound on the way.
enum class Depth { tracking, listing };

/// Right of this line the roots can be counted. It may be minus infinity, or positive.
double leftmost_line(const Block& block, Depth depth);

}  // namespace taufold::spectrum

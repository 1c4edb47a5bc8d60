#pragma once

#include "spectrum/matrix/factor_kind.hpp"

// The Laplace transforms of kernels. See docs/methods/distributed-delays.md.
namespace taufold::spectrum {

/// g(z) = (1 + z scale)^-shape, of the gamma density. Its coefficients are the scale and the shape.
const FactorKind& gamma_kind();

/// g(z) = the integral over [0, 1] of p(u) exp(-z width u). Its coefficients are the width, and then those of
/// p as a Legendre series on [0, 1].
const FactorKind& window_kind();

}  // namespace taufold::spectrum

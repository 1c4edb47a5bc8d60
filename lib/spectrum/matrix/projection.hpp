#pragma once

#include <Eigen/Core>
#include <span>

#include "spectrum/matrix/block.hpp"

namespace taufold::spectrum {

/// A0 x, or A_lag x.
Eigen::VectorXd multiply_part(const Block& block, int lag, const Eigen::VectorXd& x);

/// sum_k |c_k| A_k x / |x|, with each factor at its bound for Re z >= line.
Eigen::VectorXd delayed_feedback(const Block& block, double line, const Eigen::VectorXd& x);

/// Galerkin's projection V^T D(z) V on an orthonormal basis, which keeps the split form.
Block project(const Block& block, std::span<const Eigen::VectorXd> basis);

}  // namespace taufold::spectrum

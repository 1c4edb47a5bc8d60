#pragma once

#include <Eigen/Core>
#include <functional>
#include <span>

namespace taufold::linalg {

/// A real vector of norm 1 that shares no symmetry with any model. Each index gives another, and those from 1
/// on have all wavelengths in like measure.
Eigen::VectorXcd generic_vector(int size, int index = 0);

/// Inverse iteration, v <- A^-1 B v, which tends to the eigenvector of A v = z B v with the least |z|.
struct InverseIteration {
  using Operator = std::function<void(Eigen::VectorXcd&)>;

  Operator solve;  ///< Overwrites v with A^-1 v.
  /// Overwrites v with B v, from the second step on. Without it B is the identity.
  Operator weigh;
  int most_steps = 1;
  /// Orthonormal vectors, to which v is kept orthogonal.
  std::span<const Eigen::VectorXcd> known;
  /// The iteration ends at a step that magnifies v by less, as it does when v has settled.
  double least_growth = 0;

  /// Leaves v with norm 1 and its largest component real and positive. Returns the growth in the last step,
  /// which tends to 1 / |z|. If that is not finite, v is as the step before left it.
  double run(Eigen::VectorXcd& v) const;
};

}  // namespace taufold::linalg

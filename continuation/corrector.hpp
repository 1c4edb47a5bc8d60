#pragma once

#include <optional>

#include "continuation/problem.hpp"

namespace taufold::continuation {

struct CorrectorOptions {
  /// Converged when the estimated error satisfies |error / scale| <= tolerance.
  double tolerance = 1e-11;
  /// An iteration that stops contracting at |update / scale| <= noise has met rounding, and counts as
  /// converged.
  double noise = 1e-8;
  int max_iterations = 14;
  /// A factorisation is reused while |update| <= reuse_contraction * |previous update|.
  double reuse_contraction = 0.02;
  /// Spends one more solve, with the factorisation that the tangent needs anyway, to take the error from the
  /// tolerance down to rounding.
  bool to_rounding = false;
};

struct Correction {
  /// The tangent satisfies normal . tangent = 1. The problem is left factored at this point.
  Point point;
  /// |second update| / |first update|, which grows with the distance of the guess from the curve.
  double contraction = 0;
};

/// Newton's method for F(u) = 0 in the hyperplane normal . (u - guess) = 0. Where the normal is a coordinate
/// axis, that coordinate keeps its value exactly.
std::optional<Correction> correct(Problem& problem, const Vector& guess, const Vector& normal,
                                  const Vector& scale, const CorrectorOptions& options = {});

/// The same with u[index] held at its value in the guess.
std::optional<Correction> correct_holding(Problem& problem, const Vector& guess, int index,
                                          const CorrectorOptions& options = {});

/// The null vector of F'(u) with normal . tangent = 1. It leaves the problem factored at u.
std::optional<Vector> tangent_at(Problem& problem, const Vector& u, const Vector& normal);

inline double scaled_norm(const Vector& v, const Vector& scale) { return v.cwiseQuotient(scale).norm(); }

/// The normal of the hyperplane that is orthogonal to `direction` in scaled variables.
inline Vector normal_to(const Vector& direction, const Vector& scale) {
  return direction.cwiseQuotient(scale).cwiseQuotient(scale);
}

}  // namespace taufold::continuation

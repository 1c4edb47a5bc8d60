#include "continuation/corrector.hpp"

#include <cmath>

namespace taufold::continuation {
namespace {

// The coordinate that the normal holds fixed, or -1.
Eigen::Index held_coordinate(const Vector& normal) {
  Eigen::Index held = -1;
  for (Eigen::Index i = 0; i < normal.size(); ++i) {
    if (normal[i] == 0) continue;
    if (held >= 0) return -1;
    held = i;
  }
  return held;
}

// From the last factorisation: F'(u) t = 0 and normal . t = 1.
std::optional<Vector> solve_for_tangent(Problem& problem, Vector work) {
  work.setZero();
  work[work.size() - 1] = 1;
  problem.solve(work);
  if (!work.allFinite()) return {};
  return work;
}

// Turns the residual into the update that leaves u in its hyperplane, and returns the scaled size of that.
double solve_for_update(Problem& problem, Vector& residual, double offset, Eigen::Index held,
                        const Vector& scale) {
  residual[residual.size() - 1] = offset;
  problem.solve(residual);
  if (held >= 0) residual[held] = 0;
  return scaled_norm(residual, scale);
}

}  // namespace

std::optional<Vector> tangent_at(Problem& problem, const Vector& u, const Vector& normal) {
  Vector work(u.size());
  if (!problem.residual(u, work) || !problem.factor(u, normal)) return {};
  return solve_for_tangent(problem, std::move(work));
}

std::optional<Correction> correct(Problem& problem, const Vector& guess, const Vector& normal,
                                  const Vector& scale, const CorrectorOptions& options) {
  const Eigen::Index held = held_coordinate(normal);
  Vector u = guess;
  Vector update(u.size());
  double contraction = 0;
  double previous = 0;
  bool refactor = true;
  for (int iteration = 0; iteration < options.max_iterations; ++iteration) {
    if (!problem.residual(u, update) || (refactor && !problem.factor(u, normal))) return {};
    const double size = solve_for_update(problem, update, normal.dot(u - guess), held, scale);
    if (!std::isfinite(size)) return {};

    const double rate = iteration == 0 ? 0 : size / previous;
    if (iteration == 1 && size > options.noise) contraction = rate;
    const bool at_rounding = rate > 0.4 && previous <= options.noise && refactor;
    if (!at_rounding && rate > 0.9 && size > options.noise) return {};
    if (!at_rounding || rate < 1) u -= update;

    // With a contraction rate r, the error after this update is about r / (1 - r) times the update.
    const bool contracted = iteration > 0 && rate < 0.4 && size * rate / (1 - rate) <= options.tolerance;
    if (size <= options.tolerance || contracted || at_rounding) {
      if (!problem.residual(u, update) || !problem.factor(u, normal)) return {};
      if (options.to_rounding &&
          solve_for_update(problem, update, 0, held, scale) <= 10 * options.tolerance) {
        u -= update;
      }
      auto tangent = solve_for_tangent(problem, std::move(update));
      if (!tangent) return {};
      return Correction{{std::move(u), std::move(*tangent)}, contraction};
    }
    refactor = rate > options.reuse_contraction;
    previous = size;
  }
  return {};
}

std::optional<Correction> correct_holding(Problem& problem, const Vector& guess, int index,
                                          const CorrectorOptions& options) {
  return correct(problem, guess, Vector::Unit(guess.size(), index), problem.scale(guess), options);
}

}  // namespace taufold::continuation

#pragma once

#include <optional>

#include "cycles/collocation/collocation.hpp"

namespace taufold::cycles {

/// The cycles of a given long period in two parameters, which stand for connecting orbits. The period is
/// prescribed as a function of the parameters, log T = log T0 + gradient . (p - p0), so that it can keep pace
/// with the saddle's roots. See docs/methods/connections.md.
class LongPeriodProblem final : public CycleProblem {
 public:
  /// T0 and p0 are those of the orbit.
  LongPeriodProblem(const CycleContext& context, const Orbit& orbit, const Eigen::Vector2d& gradient);

  bool residual(const Vector& u, Vector& f) override;
  bool factor(const Vector& u, const Vector& border) override;
  bool adapt(Point& point) override;

  const Eigen::Vector2d& gradient() const { return gradient_; }
  /// Takes effect from the end of the present step.
  void change_gradient(const Eigen::Vector2d& gradient) { next_gradient_ = gradient; }

 private:
  double prescribed(const Vector& u) const;

  Eigen::Vector2d gradient_;
  std::optional<Eigen::Vector2d> next_gradient_;
  double level_;
};

}  // namespace taufold::cycles

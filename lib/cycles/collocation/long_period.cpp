#include "cycles/collocation/long_period.hpp"

namespace taufold::cycles {

LongPeriodProblem::LongPeriodProblem(const CycleContext& context, const Orbit& orbit,
                                     const Eigen::Vector2d& gradient)
    : CycleProblem(context, orbit.layout, orbit.point.u, orbit.point.u, {.equal_halves = true}) {
  gradient_ = gradient;
  level_ = prescribed(orbit.point.u);
}

double LongPeriodProblem::prescribed(const Vector& u) const {
  return u[layout().period_index()] - gradient_.dot(u.tail<2>());
}

bool LongPeriodProblem::residual(const Vector& u, Vector& f) {
  if (!CycleProblem::residual(u, f)) return false;
  f[u.size() - 2] = prescribed(u) - level_;
  return true;
}

bool LongPeriodProblem::factor(const Vector& u, const Vector& border) {
  Vector row = Vector::Unit(u.size(), layout().period_index());
  row.tail<2>() = -gradient_;
  return factor_bordered(u, {std::move(row), border});
}

// A new gradient puts a corner in the curve. The parameters go on as they did.
bool LongPeriodProblem::adapt(Point& point) {
  if (!next_gradient_) return CycleProblem::adapt(point);
  gradient_ = *std::exchange(next_gradient_, std::nullopt);
  level_ = prescribed(point.u);
  Vector onward = Vector::Zero(point.u.size());
  onward.tail<2>() = point.tangent.tail<2>();
  const Vector scales = scale(point.u);
  if (const auto tangent = tangent_at(*this, point.u, continuation::normal_to(onward, scales)))
    point.tangent = *tangent / continuation::scaled_norm(*tangent, scales);
  CycleProblem::adapt(point);
  return true;
}

}  // namespace taufold::cycles

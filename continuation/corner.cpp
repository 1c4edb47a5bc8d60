#include "continuation/corner.hpp"

#include <algorithm>

namespace taufold::continuation {
namespace {

// Scaled lengths: how far ahead a corner is sought, how closely it is located, and the least jump.
constexpr double corner_reach = 1e-6;
constexpr double corner_accuracy = 2e-15;
constexpr double least_jump = 1e-8;
// In radians.
constexpr double least_corner = 0.02;

// The angle between two lines, if it is small.
double angle_between(const Vector& a, const Vector& b, const Vector& scale) {
  const Vector first = a.cwiseQuotient(scale).normalized();
  const Vector second = b.cwiseQuotient(scale).normalized();
  return std::min((first - second).norm(), (first + second).norm());
}

std::optional<Vector> residual_at(Problem& problem, const Vector& u) {
  Vector f(u.size());
  if (!problem.residual(u, f)) return {};
  f[f.size() - 1] = 0;
  return f;
}

// Whether the curve passes through u in this direction.
bool runs_along(Problem& problem, const Vector& u, const Vector& direction, const Vector& scale) {
  std::optional<Vector> update = residual_at(problem, u);
  const std::optional<Vector> tangent = tangent_at(problem, u, normal_to(direction, scale));
  if (!update || !tangent) return false;
  problem.solve(*update);
  return scaled_norm(*update, scale) < least_jump &&
         angle_between(*tangent, direction, scale) < 0.5 * least_corner;
}

// Whether F changes more between two neighbouring points than it does over a far longer way nearby.
bool jumps_between(Problem& problem, const Point& before, const Vector& beyond, const Vector& scale) {
  const Vector back = before.u - corner_reach * before.tangent;
  const Vector aside = Vector::LinSpaced(back.size(), 0.37, 1).cwiseProduct(scale);
  const auto change = [&](const Vector& from, const Vector& to) -> double {
    const std::optional<Vector> first = residual_at(problem, from);
    const std::optional<Vector> second = residual_at(problem, to);
    return first && second ? (*second - *first).norm() : NAN;
  };
  return change(before.u, beyond) > change(back, back + least_jump * aside);
}

// The tangent of the next piece, in the direction that leads away from the border.
std::optional<Vector> onward_tangent(Problem& problem, const Point& before, const Vector& beyond,
                                     const Vector& scale) {
  // The second hyperplane serves where the corner is a right angle.
  const Vector tilt = Vector::LinSpaced(beyond.size(), 0.1, 0.3).cwiseProduct(scale);
  std::optional<Vector> tangent = tangent_at(problem, beyond, normal_to(before.tangent, scale));
  if (!tangent) tangent = tangent_at(problem, beyond, normal_to(before.tangent + tilt, scale));
  if (!tangent || angle_between(*tangent, before.tangent, scale) < least_corner) return {};
  for (const double sign : {1.0, -1.0}) {
    Vector direction = sign / scaled_norm(*tangent, scale) * *tangent;
    if (runs_along(problem, beyond + corner_reach * direction, direction, scale)) return direction;
  }
  return {};
}

// Newton's method may settle for a point that is within its noise of the curve, but already past the border.
Point step_back(Problem& problem, const Point& point, const Vector& scale) {
  const Vector guess = point.u - 0.2 * corner_reach * point.tangent;
  auto back = correct(problem, guess, normal_to(point.tangent, scale), scale, {.to_rounding = true});
  if (!back || angle_between(back->point.tangent, point.tangent, scale) > 0.5 * least_corner) return point;
  return std::move(back->point);
}

}  // namespace

// Over so short a way the curve is its tangent, so the border is found by bisection on that.
std::optional<Corner> corner_ahead(Problem& problem, const Point& last, const Vector& scale) {
  const Point point = step_back(problem, last, scale);
  const auto ahead = [&](double distance) -> Vector { return point.u + distance * point.tangent; };
  double low = 0;
  double high = corner_reach;
  if (runs_along(problem, ahead(high), point.tangent, scale)) return {};
  while (high - low > corner_accuracy) {
    const double middle = 0.5 * (low + high);
    (runs_along(problem, ahead(middle), point.tangent, scale) ? low : high) = middle;
  }
  // On the border itself the derivative may be that of neither piece.
  Vector beyond = ahead(high + corner_accuracy);
  Point before{ahead(low), point.tangent};
  if (jumps_between(problem, before, beyond, scale)) return Corner{std::move(before), {}};
  std::optional<Vector> tangent = onward_tangent(problem, before, beyond, scale);
  if (!tangent) return {};
  return Corner{std::move(before), Point{std::move(beyond), std::move(*tangent)}};
}

}  // namespace taufold::continuation

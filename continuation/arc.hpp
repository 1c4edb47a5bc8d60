#pragma once

#include <functional>
#include <optional>
#include <vector>

#include "continuation/corrector.hpp"

namespace taufold::continuation {

/// Positions on an arc with |a - b| <= same_position count as one: points are solved no better.
inline constexpr double same_position = 1e-9;

/// A point of an arc, with its pseudo-arclength s from the start.
struct ArcPoint : Point {
  double position = 0;
};

/// One step along the curve. Its parameter s is the scaled distance along the tangent at its start, and the
/// tangent of each of its points is du/ds. A point inside it is guessed from Hermite's cubic and corrected by
/// Newton's method, and events are bracketed with such points. See docs/methods/continuation.md.
class Arc {
 public:
  using Test = std::function<double(const Point&)>;

  /// The tangent of `start` has scaled length 1.
  Arc(Problem& problem, const Point& start, const Point& end, const Vector& scale,
      const CorrectorOptions& options);

  const ArcPoint& start() const { return start_; }
  const ArcPoint& end() const { return end_; }
  double length() const { return end_.position; }
  const Vector& scale() const { return scale_; }

  /// The cubic through the nearest solved points and their tangents.
  ArcPoint interpolate(double position) const;

  /// The point of the curve at this position, with the problem left factored there. So close to a branch
  /// point that Newton's method cannot tell the branches apart, it is interpolated between solved points
  /// instead.
  ArcPoint at(double position) const;

  /// The zero of a test that has the given values, of opposite signs, at two points of the arc.
  ArcPoint locate(const Test& test, const ArcPoint& a, double at_a, const ArcPoint& b, double at_b) const;

  /// The zero of a test in (a, b], if its sign changes there, and not through a pole, by a jump, or between
  /// values that are both within `noise` of zero.
  std::optional<ArcPoint> zero_between(const Test& test, const ArcPoint& a, const ArcPoint& b,
                                       double noise = 0) const;

  /// Every point in (start, end] where u[index] equals the value, which it then does exactly.
  std::vector<ArcPoint> passes(int index, double value) const;

  /// The point of the arc that coincides with u, if the arc passes through it in (start, end].
  std::optional<ArcPoint> meets(const Vector& u) const;

  /// Makes the arc end at one of its points.
  void shorten_to(const ArcPoint& point) { end_ = point; }

  /// False once at() has had to interpolate over a long stretch. The step should then be retried shorter.
  bool reliable() const { return reliable_; }

 private:
  /// The index of the solved point that ends the stretch which holds this position.
  std::size_t stretch_of(double position) const;
  /// Keeps a corrected point as a solved one, if it continues the arc and has not jumped to another curve.
  std::optional<ArcPoint> adopt(const std::optional<Correction>& correction) const;
  std::optional<ArcPoint> solve_at(double position) const;
  ArcPoint pass_between(const ArcPoint& a, const ArcPoint& b, int index, double value) const;

  Problem& problem_;
  ArcPoint start_;
  ArcPoint end_;
  Vector scale_;
  Vector normal_;
  CorrectorOptions options_;
  mutable std::vector<ArcPoint> solved_;  // Ordered by position.
  mutable bool reliable_ = true;
};

/// The zero of f in [a, b], where f(a) and f(b) have opposite signs, to within `tolerance`.
double bracketed_zero(const std::function<double(double)>& f, double a, double b, double at_a, double at_b,
                      double tolerance);

/// Where in [a, b] f has a local minimum, to about 1e-8 of the interval.
double bracketed_minimum(const std::function<double(double)>& f, double a, double b);

}  // namespace taufold::continuation

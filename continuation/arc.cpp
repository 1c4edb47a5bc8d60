#include "continuation/arc.hpp"

#include <algorithm>
#include <array>
#include <boost/math/tools/minima.hpp>
#include <boost/math/tools/toms748_solve.hpp>
#include <cmath>

#include "continuation/hermite.hpp"

namespace taufold::continuation {
namespace {

// Two solutions this close, in scaled length, are the same point.
constexpr double coincidence = 1e-6;
// A solved point continues the arc if |tangent - the cubic's| is within the arc's own turn plus this, which
// lets a straight arc have rounding errors.
constexpr double least_allowed_turn = 1e-6;
// A curve that is d off the cubic, at a distance w from a solved point, has a tangent about 2 d / w off. A
// tangent is not the curve's when it is off by more than twist_ratio * d / w, and more than least_twist.
constexpr double twist_ratio = 1e3;
constexpr double least_twist = 1e-3;
// Solved points are kept more than this share of the arc apart, or the cubic between them would be all
// rounding error.
constexpr double least_spacing = 1e-7;
// Where no point can be solved at a position, these shares of the arc are tried on either side of it.
constexpr std::array detours{1e-3, 1e-2, 1e-1};
// Positions closer than this share of the arc differ by rounding only.
constexpr double position_rounding = 1e-14;
// A change of sign is a zero, and no pole or jump, if |test| <= zero_share * its size at the ends.
constexpr double zero_share = 1e-3;
// The cubic's zero, which is only a guess for Newton's method, is located to this share of the arc.
constexpr double guess_accuracy = 1e-9;
// A coordinate rests at a value while |coordinate - value| <= coordinate_rounding * its scale.
constexpr double coordinate_rounding = 1e-13;
// A coordinate turns only if it moves by more than this share of its scale; a lesser slope has no sign.
constexpr double least_turning_reach = 1e-12;

ArcPoint hermite(const ArcPoint& a, const ArcPoint& b, double position) {
  const HermiteCubic<Vector> cubic{a.u, a.tangent, b.u, b.tangent, b.position - a.position};
  const double r = (position - a.position) / cubic.length;
  return {{cubic.value(r), cubic.slope(r)}, position};
}

bool opposite(double a, double b) { return (a < 0 && b > 0) || (a > 0 && b < 0); }

}  // namespace

double bracketed_zero(const std::function<double(double)>& f, double a, double b, double at_a, double at_b,
                      double tolerance) {
  if (!opposite(at_a, at_b) || !(a < b)) return std::abs(at_a) < std::abs(at_b) ? a : b;
  // An undefined value ends the search, and so does one within rounding of zero.
  const double negligible = 0.25 * tolerance * std::min(std::abs(at_a), std::abs(at_b)) / (b - a);
  const auto guarded = [&](double s) {
    const double value = f(s);
    return std::abs(value) > negligible ? value : 0.0;
  };
  const auto narrow = [&](double low, double high) { return high - low <= tolerance; };
  boost::uintmax_t evaluations = 60;
  const auto [low, high] = boost::math::tools::toms748_solve(guarded, a, b, at_a, at_b, narrow, evaluations);
  return 0.5 * (low + high);
}

double bracketed_minimum(const std::function<double(double)>& f, double a, double b) {
  const auto at_fraction = [&](double fraction) { return f(std::lerp(a, b, fraction)); };
  boost::uintmax_t evaluations = 60;
  return std::lerp(a, b, boost::math::tools::brent_find_minima(at_fraction, 0.0, 1.0, 26, evaluations).first);
}

Arc::Arc(Problem& problem, const Point& start, const Point& end, const Vector& scale,
         const CorrectorOptions& options)
    : problem_(problem),
      start_{start, 0},
      end_{end, 0},
      scale_(scale),
      normal_(normal_to(start.tangent, scale)),
      options_(options) {
  end_.position = normal_.dot(end.u - start.u);
  end_.tangent /= normal_.dot(end.tangent);
}

std::size_t Arc::stretch_of(double position) const {
  if (solved_.empty()) solved_ = {start_, end_};
  std::size_t next = 1;
  while (next + 1 < solved_.size() && solved_[next].position < position) ++next;
  return next;
}

ArcPoint Arc::interpolate(double position) const {
  const std::size_t next = stretch_of(position);
  return hermite(solved_[next - 1], solved_[next], position);
}

std::optional<ArcPoint> Arc::adopt(const std::optional<Correction>& correction) const {
  if (!correction) return {};
  ArcPoint point{correction->point, normal_.dot(correction->point.u - start_.u)};
  point.tangent /= normal_.dot(point.tangent);

  const std::size_t next = stretch_of(point.position);
  const ArcPoint& a = solved_[next - 1];
  const ArcPoint& b = solved_[next];
  const double width = b.position - a.position;
  const ArcPoint expected = hermite(a, b, point.position);
  const double allowed_turn = 0.2 * width / solved_.back().position +
                              scaled_norm(b.tangent - a.tangent, scale_) +
                              std::max(least_allowed_turn, 10 * options_.tolerance / width);
  const double off_tangent = scaled_norm(point.tangent - expected.tangent, scale_);
  const double off_cubic = scaled_norm(point.u - expected.u, scale_);
  const bool continues = off_tangent <= allowed_turn && off_cubic <= allowed_turn * width + options_.noise;
  if (!continues) return {};
  // On a branch point the tangent is mere rounding, and would bend the cubic towards the other branch.
  const double to_nearest = std::min(point.position - a.position, b.position - point.position);
  if (off_tangent > least_twist && off_tangent * to_nearest > twist_ratio * off_cubic)
    point.tangent = expected.tangent;

  const double gap = least_spacing * solved_.back().position;
  if (point.position - a.position > gap && b.position - point.position > gap) {
    solved_.insert(solved_.begin() + static_cast<std::ptrdiff_t>(next), point);
  }
  return point;
}

std::optional<ArcPoint> Arc::solve_at(double position) const {
  auto point = adopt(correct(problem_, interpolate(position).u, normal_, scale_, options_));
  if (point) point->position = position;
  return point;
}

ArcPoint Arc::at(double position) const {
  if (auto point = solve_at(position)) return std::move(*point);

  for (const double side : {-1.0, 1.0}) {
    for (const double gap : detours) {
      const double beside = position + side * gap * length();
      const std::size_t next = stretch_of(position);
      if (beside <= solved_[next - 1].position || beside >= solved_[next].position || solve_at(beside)) break;
    }
  }
  // The error of the cubic is well below the width of the stretch times the square of its turn.
  const ArcPoint& a = solved_[stretch_of(position) - 1];
  const ArcPoint& b = solved_[stretch_of(position)];
  const double width = b.position - a.position;
  const Vector chord = (b.u - a.u) / width;
  const double turn = scaled_norm(chord - a.tangent, scale_) + scaled_norm(chord - b.tangent, scale_);
  if (!(width * turn * turn <= 10 * options_.noise)) reliable_ = false;
  ArcPoint point = interpolate(position);
  tangent_at(problem_, point.u, normal_);
  return point;
}

ArcPoint Arc::locate(const Test& test, const ArcPoint& a, double at_a, const ArcPoint& b, double at_b) const {
  const double tolerance = std::max(0.01 * options_.tolerance, position_rounding * length());
  return at(
      bracketed_zero([&](double s) { return test(at(s)); }, a.position, b.position, at_a, at_b, tolerance));
}

std::optional<ArcPoint> Arc::zero_between(const Test& test, const ArcPoint& a, const ArcPoint& b,
                                          double noise) const {
  const double before = test(a);
  const double after = test(b);
  const double size = std::max(std::abs(before), std::abs(after));
  if (!(size > noise)) return {};
  if (after == 0) return b;
  if (!opposite(before, after)) return {};
  ArcPoint point = locate(test, a, before, b, after);
  if (!(std::abs(test(point)) <= zero_share * size)) return {};
  return point;
}

// Solves with the coordinate held, from where the cubic passes the value. Where the curve meets another one
// that lies in that hyperplane, this is singular, and bracketing takes over.
ArcPoint Arc::pass_between(const ArcPoint& a, const ArcPoint& b, int index, double value) const {
  const double at_a = a.u[index] - value;
  const double at_b = b.u[index] - value;
  const auto on_cubic = [&](double s) { return interpolate(s).u[index] - value; };
  ArcPoint guess =
      interpolate(bracketed_zero(on_cubic, a.position, b.position, at_a, at_b, guess_accuracy * length()));
  guess.u[index] = value;

  auto held = correct(problem_, guess.u, Vector::Unit(guess.u.size(), index), scale_, options_);
  if (held && std::abs(guess.tangent[index] * normal_.dot(held->point.tangent) - 1) < 0.2) {
    const auto point = adopt(held);
    if (point && point->position >= a.position && point->position <= b.position) return *point;
  }
  ArcPoint point = locate([&](const Point& p) { return p.u[index] - value; }, a, at_a, b, at_b);
  point.u[index] = value;
  return point;
}

std::vector<ArcPoint> Arc::passes(int index, double value) const {
  const double at_start = start_.u[index] - value;
  const double at_end = end_.u[index] - value;
  const double reach = length() * std::max(std::abs(start_.tangent[index]), std::abs(end_.tangent[index]));
  if (at_start * at_end > 0 && std::min(std::abs(at_start), std::abs(at_end)) > reach) return {};

  const double rounding = coordinate_rounding * scale_[index];
  if (std::max(std::abs(at_start), std::abs(at_end)) <= rounding && reach <= rounding) return {};

  // Where the coordinate turns within the step, it may pass the value twice, or touch it.
  std::vector<ArcPoint> knots{start_, end_};
  if (opposite(start_.tangent[index], end_.tangent[index]) && reach > least_turning_reach * scale_[index]) {
    const auto slope = [&](const Point& p) { return p.tangent[index]; };
    knots.insert(knots.begin() + 1, locate(slope, start_, slope(start_), end_, slope(end_)));
    if (std::abs(knots[1].u[index] - value) <= 0.01 * rounding) knots[1].u[index] = value;
  }
  std::vector<ArcPoint> found;
  for (std::size_t k = 1; k < knots.size(); ++k) {
    const double before = knots[k - 1].u[index] - value;
    const double after = knots[k].u[index] - value;
    if (after == 0 && before != 0) found.push_back(knots[k]);
    if (opposite(before, after)) found.push_back(pass_between(knots[k - 1], knots[k], index, value));
  }
  return found;
}

std::optional<ArcPoint> Arc::meets(const Vector& u) const {
  const double position = normal_.dot(u - start_.u);
  if (position <= same_position || position > length() + same_position) return {};
  if (scaled_norm(u - start_.u, scale_) > 1.5 * position + coincidence) return {};
  if (scaled_norm(u - interpolate(position).u, scale_) > 0.05 * length() + coincidence) return {};
  ArcPoint point = position >= length() ? end_ : at(position);
  if (scaled_norm(u - point.u, scale_) > coincidence) return {};
  return point;
}

}  // namespace taufold::continuation

#include "spectrum/count/contour_walk.hpp"

#include <algorithm>

#include "spectrum/count/walk_parts.hpp"
#include "spectrum/matrix/branch_point.hpp"
#include "spectrum/matrix/far_field.hpp"
#include "spectrum/matrix/powers.hpp"
#include "spectrum/matrix/resolvent.hpp"

namespace taufold::spectrum {
namespace {

// A root is on the contour where the error of log det D > lost_in_rounding.
constexpr double lost_in_rounding = 0.05;

// The upper half of the contour, from the real axis to where no root can be.
std::vector<Complex> contour_corners(const Block& block, double line, double radius) {
  std::vector<Complex> corners{std::max(line, block.has_cut ? block.origin : line)};
  if (block.has_cut && line < block.origin) {
    const double origin = block.origin;
    const double edge = origin / (1 + cut_wedge);
    if (line > 0) corners.emplace_back(line, origin - line);
    if (line <= 0 && origin > 0) corners.emplace_back(0, origin);
    if (line < 0 && line > -edge) corners.emplace_back(line, origin + line);
    if (line < 0 && line <= -edge) {
      if (origin > 0) corners.emplace_back(-edge, cut_wedge * edge);
      const double end = std::min(-line, std::max(radius, 2 * origin));
      corners.emplace_back(-end, cut_wedge * end);
    }
  }
  const double foot = corners.back().real();
  if (modulus(corners.back()) < radius)
    corners.emplace_back(foot, std::sqrt((radius - foot) * (radius + foot)));
  return corners;
}

// Follows arg det D along segments. A step from z to z' is safe when the bounds of the factors show that
// D(z)^-1 D is within largest_relative_change of I all along it.
class ContourWalker {
 public:
  ContourWalker(const Block& block, Walk& walk, int most_steps)
      : block_(block), walk_(walk), most_steps_(most_steps), area_(block.size * block.size) {}

  double change() const { return change_; }

  /// These return false where a root is met.
  bool start_at(Complex z) {
    z_ = z;
    step_ = z == 0.0 || !block_.has_cut ? block_.reach() : modulus(z);
    return inverse_.evaluate(block_, z) && inverse_.rounding_error() < lost_in_rounding;
  }

  /// Stops short where the steps run out.
  bool go_to(Complex end) {
    const Complex direction = (end - z_) / modulus(end - z_);
    previous_growth_ = 0;
    for (; z_ != end && walk_.steps < most_steps_; ++walk_.steps) {
      note_seed(direction);
      const std::optional<Complex> next = safe_point(end, direction);
      if (!next) return false;
      const double expected_turn = block_.size == 1 ? 0 : inverse_.trace_with(*next).imag();
      const Complex phase = inverse_.phase();
      z_ = *next;
      if (!inverse_.evaluate(block_, z_) || inverse_.rounding_error() > lost_in_rounding) return false;
      change_ +=
          expected_turn + std::arg(inverse_.phase() * std::conj(phase) * std::polar(1.0, -expected_turn));
    }
    return true;
  }

 private:
  // Keeps Newton's step from the foot of the contour, and from each minimum of |det D| on it.
  void note_seed(Complex direction) {
    if (z_ == 0.0) return;
    const Complex log_derivative = inverse_.log_derivative();
    const double growth = (log_derivative * direction).real();
    const Complex step = reciprocal(log_derivative);
    if (previous_growth_ < 0 && growth >= 0) {
      walk_.seeds.push_back(modulus(step) < previous_length_ ? z_ - step : previous_seed_);
    } else if (z_.imag() == 0) {
      walk_.seeds.push_back(z_ - step);
    }
    previous_growth_ = growth;
    previous_seed_ = z_ - step;
    previous_length_ = modulus(step);
  }

  // |D^-1| and each |D^-1 A_k|, entry by entry.
  void measure_responses() {
    const int n = block_.size;
    products_.assign(area_ * block_.lags.size(), 0);
    for (const Term& term : block_.terms) {
      for (int i = 0; i < n && term.lag != no_lag; ++i) {
        products_[term.lag * area_ + i * n + term.column] += inverse_.at(i, term.row) * term.value;
      }
    }
    responses_.resize(area_ + products_.size());
    for (int k = 0; k < area_; ++k) responses_[k] = modulus(inverse_.at(k / n, k % n));
    for (std::size_t k = 0; k < products_.size(); ++k) responses_[area_ + k] = modulus(products_[k]);
  }

  double relative_change(Complex to) {
    const int n = block_.size;
    bounds_.resize(area_);
    double change = 0;
    for (int j = 0; j < n; ++j) {
      if (j == 0 || order_of(block_, j) != order_of(block_, j - 1))
        change = power_change_bound(order_of(block_, j), z_, to);
      for (int i = 0; i < n; ++i) bounds_[i * n + j] = change * responses_[i * n + j];
    }
    for (int lag = 0; lag < std::ssize(block_.lags); ++lag) {
      change = Factor(block_, lag).change_bound(z_, inverse_.factors().of_lag(lag), to);
      for (int k = 0; k < area_; ++k) bounds_[k] += change * responses_[(lag + 1) * area_ + k];
    }
    return n == 1 ? bounds_[0] : balanced_norm(bounds_, n);
  }

  std::optional<Complex> safe_point(Complex end, Complex direction) {
    constexpr double aim = 0.95 * largest_relative_change;
    measure_responses();
    const double shortest = z_ == 0.0 ? smallest_squarable : 20 * epsilon * modulus(z_);
    const double remaining = modulus(end - z_);
    const double exponent = z_ == 0.0 ? 1 / least_exponent(block_) : 1;
    for (double step = std::min(step_, remaining); step > shortest || step == remaining;) {
      const Complex to = step == remaining ? end : z_ + step * direction;
      const double change = relative_change(to);
      if (change <= largest_relative_change) {
        step_ = 2 * step * std::min(4.0, aim / change);
        return to;
      }
      // A bound that is not yet in proportion to the step says little of how much shorter that must be.
      step *= std::isfinite(change) ? std::pow(std::max(0.05, aim / change), exponent) : 0.05;
    }
    return {};
  }

  const Block& block_;
  Walk& walk_;
  int most_steps_;
  int area_;
  Resolvent inverse_;
  Complex z_;
  double step_ = 0;  // The length to try next.
  double change_ = 0;
  std::vector<Complex> products_;
  std::vector<double> responses_;
  std::vector<double> bounds_;
  double previous_growth_ = 0;
  double previous_length_ = 0;
  Complex previous_seed_;
};

}  // namespace

Walk walk_on_contour(const Block& block, double line, int most_steps) {
  Walk walk{.line = line};
  const double radius = root_radius(block, line);
  if (line >= radius) return {Walk::Outcome::counted, line};
  if (is_out_of_reach(block, radius, most_steps))
    return {.line = line, .limit = block.essential > 0 ? Limit::essential : Limit::roots};

  const int affordable_steps = 500 + 200'000'000 / (block.size * block.size * block.size + 1000);
  most_steps = std::min(most_steps, affordable_steps);
  const std::vector<Complex> corners = contour_corners(block, line, radius);
  ContourWalker walker(block, walk, most_steps);
  if (!walker.start_at(corners.front())) return {Walk::Outcome::met_root};
  for (std::size_t k = 1; k < corners.size(); ++k) {
    if (!walker.go_to(corners[k])) return {Walk::Outcome::met_root};
    if (walk.steps >= most_steps) return cut_short(std::move(walk), walker.change(), false);
  }
  const std::optional<double> argument = far_argument(block, corners.back());
  if (!argument) return {.line = line, .limit = Limit::essential};
  conclude((*argument - walker.change()) / std::numbers::pi, walk);
  return walk;
}

}  // namespace taufold::spectrum

#include "spectrum/count/counting.hpp"

#include <algorithm>
#include <numbers>

#include "spectrum/arithmetic.hpp"
#include "spectrum/count/contour_walk.hpp"
#include "spectrum/count/walk_parts.hpp"
#include "spectrum/matrix/determinant_on_line.hpp"
#include "spectrum/matrix/far_field.hpp"
#include "spectrum/matrix/numerical_range.hpp"
#include "spectrum/matrix/resolvent.hpp"

namespace taufold::spectrum {
namespace {

using std::numbers::pi;

// The continuous argument of a value that turns by less than pi at each step, from a real start.
class Winding {
 public:
  void pass(Complex value) {
    if (previous_ == 0.0) {
      start_ = value.real() < 0 ? pi : 0;
    } else if ((previous_.imag() >= 0) != (value.imag() >= 0)) {
      const double turn = previous_.real() * value.imag() - previous_.imag() * value.real();
      if (value.imag() < 0 && turn > 0) ++turns_;
      if (value.imag() >= 0 && turn < 0) --turns_;
    }
    previous_ = {value.real(), value.imag() + 0.0};  // No negative zero, whose argument may be -pi.
  }

  double change() const { return 2 * pi * turns_ + std::arg(previous_) - start_; }

 private:
  Complex previous_;
  double start_ = 0;
  int turns_ = 0;
};

// Re f(omega + h) / f(omega) >= 1 + growth h - bend h^2 / 2, so up to that bound's zero f turns by less than
// pi / 2.
double safe_step(double growth, double bend) {
  const double root = std::sqrt(growth * growth + 2 * bend);
  return 0.9 * (growth > 0 ? (root + growth) / bend : 2 / (root - growth));
}

template <typename Part>
Walk walk_on_determinant(const Block& block, const std::vector<Part>& parts, double unit,
                         const std::vector<Complex>& undelayed_roots, double line, int most_steps) {
  Walk walk{.line = line};
  DeterminantOnLine f(parts, block.size, line / unit);
  // Where delayed derivatives keep the part without lags from ever prevailing, the matrix tells where to end.
  const double top = block.is_plain() || f.undelayed_prevails() ? infinity : root_radius(block, line);
  if (!block.is_plain() && !f.undelayed_prevails() && is_out_of_reach(block, top, most_steps))
    return {.line = line, .limit = Limit::essential};
  SeedCollector seeds(walk.seeds);
  Winding winding;
  double step = std::min(1.0, 1 / f.longest_lag());
  for (double omega = 0; walk.steps < most_steps; omega += step, ++walk.steps) {
    const auto sample = f.at(omega);
    const double size = modulus(sample.value);
    if (!std::isfinite(size)) return cut_short(std::move(walk), 0, true);
    if (size <= 10 * f.rounding_error(omega)) return {Walk::Outcome::met_root};
    const Complex z(line, omega * unit);
    const Complex log_derivative = sample.derivative * reciprocal(sample.value);
    seeds.pass(z, log_derivative / unit);
    winding.pass(sample.value);

    if (sample.undelayed_dominates) {
      // From here on f / q_0 stays in the right half-plane, and each factor of q_0 turns towards i.
      double rest = -std::arg(sample.value * std::conj(f.undelayed()));
      for (const Complex root : undelayed_roots) rest += std::atan2((z - root).real(), (z - root).imag());
      conclude(block.size / 2.0 - (winding.change() + rest) / pi, walk);
      return walk;
    }
    if (z.imag() >= top) {
      const std::optional<double> argument = far_argument(block, z);
      if (!argument) return {.line = line, .limit = Limit::essential};
      conclude((*argument - winding.change()) / pi, walk);
      return walk;
    }
    const double longest = std::max(2 * step, omega / 2);
    step = std::min(longest, safe_step(-log_derivative.imag(), f.curvature(omega + longest) / size));
  }
  return cut_short(std::move(walk), winding.change(), false);
}

Walk walk_on_matrix(const Block& block, double line, int most_steps) {
  if (!block.is_plain()) return walk_on_contour(block, line, most_steps);
  Walk walk{.line = line};
  // Beyond `top` the numerical range of D lies in a half-plane that excludes 0 and the negative axis. So do
  // its pivots, whose arguments therefore add up to the continuous argument of det D.
  const NumericalRange range(block);
  const double delayed = 1.01 * range.delayed(block, line);
  const double gap = std::max(0.0, line - range.right);
  if (gap > delayed) return {Walk::Outcome::counted, line};
  const double top = range.height + std::sqrt((delayed - gap) * (delayed + gap)) + 0.01 * block.reach();

  const int affordable_steps = 500 + 200'000'000 / (block.size * block.size * block.size + 500);
  most_steps = std::min(most_steps, affordable_steps);
  SeedCollector seeds(walk.seeds);
  Resolvent inverse;
  Complex phase;
  double expected_turn = 0;
  double change = 0;
  for (Complex z = line; walk.steps < most_steps && top < huge; ++walk.steps) {
    if (!inverse.evaluate(block, z)) return {Walk::Outcome::met_root};
    if (walk.steps > 0) {
      change +=
          expected_turn + std::arg(inverse.phase() * std::conj(phase) * std::polar(1.0, -expected_turn));
    }
    phase = inverse.phase();
    const Complex log_derivative = inverse.log_derivative();
    seeds.pass(z, log_derivative);
    if (z.imag() >= top) {
      conclude((inverse.pivot_arguments(block, z) - change) / pi, walk);
      return walk;
    }
    std::vector<double> relative_change = inverse.relative_change();
    const double step = largest_relative_change / balanced_norm(relative_change, block.size);
    if (step < 20 * epsilon * (modulus(z) + block.reach())) return {Walk::Outcome::met_root};
    // Beside a multiple root with one null vector, the steps shrink as a power of the distance from it.
    const double distance = 1 / modulus(log_derivative);
    if (distance < 0.1 * block.reach() && step * most_steps < 30 * distance) return {Walk::Outcome::met_root};
    z += Complex(0, step);
    expected_turn = inverse.trace_with(z).imag();
  }
  return cut_short(std::move(walk), change, !(top < huge));
}

}  // namespace

RootCounter::RootCounter(const Block& block) : block_(block), parts_(expand_determinant(block, block.rate)) {
  if (lags_cancel() || block.size > largest_companion_size || (parts_.empty() && !is_companion(block)))
    return;
  undelayed_roots_ = undelayed_eigenvalues(block);
  if (undelayed_roots_.empty()) {
    parts_.clear();
  } else if (parts_.empty()) {
    companion_ = companion_determinant(block);
  }
}

Walk RootCounter::walk_once(double line, int most_steps, bool last_resort) const {
  // The inverse of a companion matrix is so large that steps on the matrix would be minute.
  if (!companion_.parts.empty()) {
    most_steps = std::min(most_steps, 50'000'000 / (block_.size * block_.size));
    return walk_on_determinant(block_, companion_.parts, companion_.unit, undelayed_roots_, line, most_steps);
  }
  if (parts_.empty()) return walk_on_matrix(block_, line, most_steps);
  Walk walk = walk_on_determinant(block_, parts_, block_.rate, undelayed_roots_, line, most_steps);
  // The expanded determinant drowns in rounding much farther from a multiple root than the matrix does.
  if (walk.outcome == Walk::Outcome::met_root && last_resort) walk = walk_on_matrix(block_, line, most_steps);
  return walk;
}

Walk RootCounter::count(double line, int most_steps) const {
  Walk walk;
  if (block_.size > largest_counted_size) return {.limit = Limit::degree};
  // The expanded determinant is given the least shifts, which clear a simple root, before the matrix is
  // tried.
  constexpr int tries_on_determinant = 3;
  int tries = 0;
  // Beside a branch point there is no least distance, and moving a line by any would pass roots.
  if (block_.has_cut && line == 0) return walk_once(line, most_steps, true);
  shift_until_regular(line, std::abs(line) + (block_.has_cut ? 0 : block_.reach()), [&](double moved) {
    walk = walk_once(moved, most_steps, ++tries > tries_on_determinant);
    return walk.outcome != Walk::Outcome::met_root;
  });
  return walk;
}

}  // namespace taufold::spectrum

#include "sweep/parameter_stepper.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace taufold::sweep {
namespace {

constexpr int most_substeps = 400;
constexpr int corrector_iterations = 6;

// A state x is measured by max(|x|, least_state_scale * its typical size), so that one which passes through
// zero does not shorten the steps.
constexpr double least_state_scale = 1e-3;
// A tangent predicts a point if miss <= largest_miss * chord + corrector_noise: an angle of about 11 degrees,
// and what Newton's method leaves where nothing moves.
constexpr double largest_miss = 0.2;
constexpr double corrector_noise = 1e-9;

/// A fraction of the way that is done or of the way that is left, whichever is shorter, so that steps may be
/// ever finer towards both ends. `head_start` counts as done, to keep the length positive at the start.
struct StepLength {
  double fraction;
  double head_start;

  double at(double done) const { return fraction * std::min(done + head_start, 1 - done); }
};
// Carrying gives up unless length > shortest_step.at(done): it has met a fold or the edge of the domain.
constexpr StepLength shortest_step{1e-3, 1e-6};
// A turn is a kink if length < kink_step.at(done). Steps shrink by 0.4, so one is tried before giving up.
constexpr StepLength kink_step{4e-3, 1e-3};
// If 1 - done < at_goal and the last step still fails, the singular point is the goal itself.
constexpr double at_goal = 1e-5;
// A step to a kink or a singular goal has kept to its branch if each |change| <= close_share * max(|x|,
// size).
constexpr double close_share = 0.02;

equilibria::ParameterBox box_of(const Grid& grid) {
  equilibria::ParameterBox box;
  for (const Axis& axis : grid.axes()) {
    box.low.push_back(axis.range.low);
    box.high.push_back(axis.range.high);
  }
  return box;
}

bool is_close(std::span<const double> a, std::span<const double> b, std::span<const double> sizes) {
  for (std::size_t i = 0; i < a.size(); ++i) {
    if (std::abs(a[i] - b[i]) > close_share * std::max(std::abs(a[i]), sizes[i])) return false;
  }
  return true;
}

}  // namespace

ParameterStepper::ParameterStepper(const model::System& system, const Grid& grid)
    : search_(system, box_of(grid)), axes_(grid.axes()) {
  for (int k = 0; k < grid.dimension(); ++k) moves_.push_back(search_.steady().moves_equilibria(k));
}

// With pins, the Jacobian within their face, which stays regular where another branch leaves the face.
bool ParameterStepper::factor(std::span<const equilibria::Entry> jacobian, const equilibria::Pins& pins) {
  const int size = search_.steady().size();
  matrix_.reset(size);
  equilibria::add_pinned_jacobian(jacobian, size, pins, matrix_);
  return matrix_.factor();
}

EquilibriumWithSlopes ParameterStepper::with_slopes(equilibria::Equilibrium point) {
  equilibria::SteadyState& steady = search_.steady();
  const int size = steady.size();
  steady.move_to(point.state, point.parameters);
  const auto& jacobian = steady.jacobian();
  EquilibriumWithSlopes result{std::move(point)};
  const equilibria::Pins& pins = result.point.pins;
  bool regular = factor(jacobian, equilibria::Pins(size));
  if (regular) result.orientation = static_cast<int>(matrix_.determinant_sign());
  if (std::find(pins.begin(), pins.end(), true) != pins.end()) regular = factor(jacobian, pins);
  if (!regular) return result;

  // f_x dx/dp = -f_p.
  result.slopes.setZero(size, std::ssize(axes_));
  for (const auto& [row, column, value] : jacobian) {
    if (column >= size && !pins[row]) result.slopes(row, column - size) = -value;
  }
  for (int k = 0; k < std::ssize(axes_); ++k) {
    if (!moves_[k]) continue;
    work_ = result.slopes.col(k);
    matrix_.solve(work_);
    result.slopes.col(k) = work_;
  }
  if (!result.slopes.allFinite()) result.slopes.resize(0, 0);
  return result;
}

double ParameterStepper::predicted_change(const EquilibriumWithSlopes& from,
                                          std::span<const double> parameters, int state) const {
  double change = 0;
  for (int k = 0; k < std::ssize(axes_); ++k) {
    change += from.slopes(state, k) * (parameters[k] - from.point.parameters[k]);
  }
  return change;
}

// The tangent must make a small angle with the chord, states being measured by their values and parameters by
// their ranges.
bool ParameterStepper::predicts(const EquilibriumWithSlopes& from, const equilibria::Equilibrium& to) const {
  const equilibria::Domain& domain = search_.domain();
  double miss = 0;
  double chord = 0;
  for (int i = 0; i < std::ssize(to.state); ++i) {
    double change = to.state[i] - from.point.state[i];
    if (domain.is_angle(i)) change = std::remainder(change, 2 * std::numbers::pi);
    const double scale = std::max(
        {std::abs(to.state[i]), std::abs(from.point.state[i]), least_state_scale * domain.sizes()[i]});
    miss = std::max(miss, std::abs(change - predicted_change(from, to.parameters, i)) / scale);
    chord = std::max(chord, std::abs(change) / scale);
  }
  for (int k = 0; k < std::ssize(axes_); ++k) {
    const Range& range = axes_[k].range;
    const double change = std::abs(to.parameters[k] - from.point.parameters[k]);
    if (change > 0 && range.high > range.low)
      chord = std::max(chord, 0.1 * change / (range.high - range.low));
  }
  return miss <= largest_miss * chord + corrector_noise;
}

bool ParameterStepper::joined(const EquilibriumWithSlopes& a, const EquilibriumWithSlopes& b) const {
  return a.regular() && b.regular() && a.point.pins == b.point.pins && predicts(a, b.point) &&
         predicts(b, a.point);
}

bool ParameterStepper::moves(std::span<const double> from, std::span<const double> to) const {
  for (std::size_t k = 0; k < from.size(); ++k) {
    if (moves_[k] && from[k] != to[k]) return true;
  }
  return false;
}

// A tangent predictor, and Newton's method.
std::optional<EquilibriumWithSlopes> ParameterStepper::step(const EquilibriumWithSlopes& from,
                                                            const std::vector<double>& parameters) {
  equilibria::Equilibrium point{from.point.state, parameters, from.point.pins};
  const equilibria::Domain& domain = search_.domain();
  for (int i = 0; i < std::ssize(point.state); ++i) {
    point.state[i] += predicted_change(from, parameters, i);
    if (!domain.is_angle(i))
      point.state[i] = std::clamp(point.state[i], domain.lower()[i], domain.upper()[i]);
  }
  if (!search_.refine(point, corrector_iterations)) return {};
  return with_slopes(std::move(point));
}

std::optional<EquilibriumWithSlopes> ParameterStepper::carry(const EquilibriumWithSlopes& from,
                                                             const std::vector<double>& parameters) {
  const std::vector<double>& origin = from.point.parameters;
  if (!moves(origin, parameters)) {
    EquilibriumWithSlopes same{
        {from.point.state, parameters, from.point.pins}, from.slopes, from.orientation};
    if (!search_.domain().contains(search_.steady(), same.point)) return {};
    return same;
  }
  if (!from.regular()) return {};

  std::optional<EquilibriumWithSlopes> reached;
  std::vector<double> next = parameters;
  double done = 0;
  double length = 1;
  for (int substep = 0; substep < most_substeps && length > shortest_step.at(done); ++substep) {
    const EquilibriumWithSlopes& last = reached ? *reached : from;
    const bool arrives = done + length >= 1;
    for (std::size_t k = 0; k < next.size(); ++k) {
      next[k] = arrives ? parameters[k] : origin[k] + (done + length) * (parameters[k] - origin[k]);
    }
    auto taken = step(last, next);
    // A turn that no shortening of the step smooths is a kink of the equations, as with min and max.
    const bool kink = taken && length < kink_step.at(done) && taken->regular() &&
                      taken->orientation == last.orientation && taken->point.pins == last.point.pins &&
                      is_close(last.point.state, taken->point.state, search_.domain().sizes());
    if (kink || (taken && joined(last, *taken))) {
      if (arrives) return taken;
      reached = std::move(taken);
      done += length;
      length *= 2;
    } else if (arrives && 1 - done < at_goal) {
      // The goal itself is a fold or a branch point, or on the edge of the domain.
      if (!taken || !is_close(last.point.state, taken->point.state, search_.domain().sizes())) break;
      taken->slopes.resize(0, 0);
      return taken;
    } else {
      length = 0.4 * std::min(length, 1 - done);
    }
  }
  return {};
}

}  // namespace taufold::sweep

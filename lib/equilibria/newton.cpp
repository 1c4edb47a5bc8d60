#include "equilibria/newton.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>

namespace taufold::equilibria {
namespace {

// Converged when each |step| <= converged_step * max(|x|, small_part * size).
constexpr double converged_step = 1e-12;
// At a multiple root, or in a large stiff system, the steps stop shrinking well above that.
constexpr double rounding_step = 1e-7;
// Rounding explains such a stall if each |rate| <= noisy_rate * its typical size, which allows for terms that
// cancel, plus rounded_rate * sum |derivative * state|, which is what rounding in the states leaves.
constexpr double noisy_rate = 1e-6;
constexpr double rounded_rate = 1e-13;
constexpr double small_part = 1e-3;
// After a step < converging_step the iteration may run over its limit. After one <= least_per_capita_step it
// solves for the rates themselves, as no face can attract it any more.
constexpr double converging_step = 1e-2;
constexpr double least_per_capita_step = 1e-3;
// A singular Jacobian is shifted by singular_shift * the fastest relative rate of change, and by at least
// least_singular_shift * its largest diagonal entry, so that rounding does not undo the shift.
constexpr double singular_shift = 1e-3;
constexpr double least_singular_shift = 1e-8;
// A known equilibrium has captured the iteration when distance^2 < capture_square, and the step would cover
// that distance to within the share capture_aim.
constexpr double capture_square = 1e-6;
constexpr double capture_aim = 1e-2;
// At an equilibrium |rate| <= residual_share * |rate at residual_probe * size away|. Unless it is below
// negligible_rate * its typical size, it is also below that share of its second largest term.
constexpr double residual_share = 1e-3;
constexpr double residual_probe = 1e-2;
constexpr double negligible_rate = 1e-8;

double measure(double value, double size) { return std::max(std::abs(value), small_part * size); }

}  // namespace

double distance(std::span<const double> a, std::span<const double> b, std::span<const double> sizes) {
  double largest = 0;
  for (std::size_t i = 0; i < a.size(); ++i) {
    largest = std::max(largest, std::abs(a[i] - b[i]) / std::max(std::abs(b[i]), measure(a[i], sizes[i])));
  }
  return largest;
}

struct Newton::Task {
  SteadyState& steady;
  const Domain& domain;
  Equilibrium& point;
  std::span<const double> sizes;
  const NewtonSettings& settings;
  int size;
};

bool Newton::solve(SteadyState& steady, const Domain& domain, Equilibrium& point,
                   std::span<const double> sizes, const NewtonSettings& settings) {
  const Task task{steady, domain, point, sizes, settings, steady.size()};
  previous_.setZero(task.size);
  scale_.resize(task.size);

  began_singular_ = ran_out_ = false;
  double last = INFINITY;
  int blocked = 0;
  // An iteration that is converging, however slowly, may run over its limit.
  for (int iteration = 0; iteration < (last < converging_step ? 100 : settings.max_iterations); ++iteration) {
    for (int i = 0; i < task.size; ++i) scale_[i] = measure(point.state[i], sizes[i]);
    if (!find_step(task, settings.per_capita && last > least_per_capita_step)) return false;
    if (!step_.allFinite()) return false;
    double length = step_.cwiseQuotient(scale_).cwiseAbs().maxCoeff();
    for (const Roaming& roaming : settings.roaming) {
      length = std::max(length, std::abs(parameter_steps_[roaming.parameter]) / (roaming.high - roaming.low));
    }
    if (length <= rounding_step && length > 0.9 * last && has_stalled_in_rounding(task))
      return residual_is_small(task);
    if (length <= converged_step) {
      take_step(task, 1);
      return residual_is_small(task);
    }
    last = length;
    if (!avoid_known(task)) return false;
    blocked = take_step(task, damping(task)) ? 0 : blocked + 1;
    if (blocked > 8) return false;
  }
  ran_out_ = true;
  return false;
}

// The fraction of the step to take. No state more than quintuples, and a step that undoes the last one is cut
// to half of it.
double Newton::damping(const Task& task) {
  for (int i = 0; i < task.size; ++i) scale_[i] = std::max(std::abs(task.point.state[i]), task.sizes[i]);
  work_ = step_.cwiseQuotient(scale_);
  const double fraction = std::min(1.0, 4 / work_.cwiseAbs().maxCoeff());
  const double back = -work_.dot(previous_.cwiseQuotient(scale_));
  const double before = previous_.cwiseQuotient(scale_).norm();
  const bool undoes = back > 0.7 * before * work_.norm() && work_.norm() > 0.8 * before;
  return undoes ? std::min(fraction, 0.5 * before / work_.norm()) : fraction;
}

bool Newton::find_step(const Task& task, bool per_capita) {
  // Where the rates are undefined, go back along the last step.
  for (int retreat = 0;; ++retreat) {
    task.steady.move_to(task.point.state, task.point.parameters);
    const auto rates = task.steady.rates();
    step_ = -Eigen::Map<const Eigen::VectorXd>(rates.data(), task.size);
    if (step_.allFinite()) break;
    if (retreat == 4 || previous_.isZero(0)) return false;
    previous_ *= 0.5;
    for (int i = 0; i < task.size; ++i) task.point.state[i] -= previous_[i];
  }
  for (int i = 0; i < task.size; ++i) {
    if (task.point.pins[i]) step_[i] = 0;
  }
  parameter_steps_.assign(task.point.parameters.size(), 0);
  if (step_.isZero(0)) return true;

  const std::vector<Entry>& jacobian = task.steady.jacobian();
  if (!factor(task, jacobian, per_capita, 0)) {
    began_singular_ = began_singular_ || previous_.isZero(0);
    // A small shift gives a step toward a continuum of equilibria, or away from a singular place.
    const double shift = singular_shift * step_.cwiseQuotient(scale_).cwiseAbs().maxCoeff();
    double fastest = 0;
    for (const Entry& entry : jacobian) {
      if (entry.row == entry.column) fastest = std::max(fastest, std::abs(entry.value));
    }
    if (!factor(task, jacobian, per_capita, std::max(shift, least_singular_shift * fastest))) return false;
  }
  matrix_.solve(step_);
  for (const Roaming& roaming : task.settings.roaming) let_parameter_roam(task, roaming, jacobian);
  return true;
}

// For g = f / x, Newton's equation g' dx = -g is (f' - diag(f / x)) dx = -f. Here step_ holds -f.
bool Newton::factor(const Task& task, std::span<const Entry> jacobian, bool per_capita, double shift) {
  const Pins& pins = task.point.pins;
  matrix_.reset(task.size);
  add_pinned_jacobian(jacobian, task.size, pins, matrix_);
  const Pins& has_face = task.domain.pinnable();
  for (int i = 0; i < task.size; ++i) {
    const double x = task.point.state[i];
    if (!pins[i]) matrix_.add(i, i, per_capita && has_face[i] && x != 0 ? step_[i] / x - shift : -shift);
  }
  return matrix_.factor();
}

// Of the steps (dx + a t, a) with f_x t = -f_p, takes the shortest that stays in the range.
void Newton::let_parameter_roam(const Task& task, const Roaming& roaming, std::span<const Entry> jacobian) {
  work_.setZero(task.size);
  for (const Entry& entry : jacobian) {
    if (entry.column == task.size + roaming.parameter && !task.point.pins[entry.row])
      work_[entry.row] = -entry.value;
  }
  matrix_.solve(work_);
  double along = 0;
  double length = 1 / std::pow(roaming.high - roaming.low, 2);
  for (int i = 0; i < task.size; ++i) {
    const double weight = 1 / std::pow(std::max(std::abs(task.point.state[i]), task.sizes[i]), 2);
    along += weight * work_[i] * step_[i];
    length += weight * work_[i] * work_[i];
  }
  const double value = task.point.parameters[roaming.parameter];
  double& move = parameter_steps_[roaming.parameter];
  move = std::clamp(-along / length, 0.9 * (roaming.low - value), 0.9 * (roaming.high - value));
  step_ += move * work_;
}

// Newton's step for M f, with M = prod (1 + 1 / |x - known|^2), is that for f over 1 - grad(log M) . step.
bool Newton::avoid_known(const Task& task) {
  double slope = 0;
  for (const Equilibrium& known : task.settings.known) {
    double square = 0;
    double along = 0;
    for (int i = 0; i < task.size; ++i) {
      const double unit = std::max(std::abs(known.state[i]), 0.1 * task.sizes[i]);
      const double offset = (task.point.state[i] - known.state[i]) / unit;
      square += offset * offset;
      along += offset * step_[i] / unit;
    }
    // Near a simple root the step points straight at it.
    if (square < capture_square && std::abs(along + square) <= capture_aim * square &&
        known.pins == task.point.pins)
      return false;
    slope -= 2 * along / (square * (1 + square));
  }
  if (task.settings.deflate && std::isfinite(slope) && slope != 1) step_ /= 1 - slope;
  return true;
}

// False if a bound held the step back.
bool Newton::take_step(const Task& task, double fraction) {
  bool free = true;
  for (int i = 0; i < task.size; ++i) {
    const double x = task.point.state[i];
    const double low = task.domain.lower()[i];
    const double high = task.domain.upper()[i];
    double next = x + fraction * step_[i];
    if (task.domain.is_angle(i)) {
      next -= 2 * std::numbers::pi * std::floor((next - low) / (2 * std::numbers::pi));
    } else if (next < low || next > high) {
      const double edge = next < low ? low : high;
      const bool aims_at_edge = std::abs(next - edge) <= on_face * task.sizes[i];
      next = aims_at_edge ? edge : edge + 0.05 * (x - edge);
      free = free && std::abs(x + fraction * step_[i] - edge) < 0.2 * std::abs(x - edge);
    }
    previous_[i] = task.domain.is_angle(i) ? fraction * step_[i] : next - x;
    task.point.state[i] = next;
  }
  for (const Roaming& roaming : task.settings.roaming) {
    task.point.parameters[roaming.parameter] += fraction * parameter_steps_[roaming.parameter];
  }
  return free;
}

// A step that is short for the state may still be long for the equations: at x = 1e7, sin x changes
// sign within one.
bool Newton::has_stalled_in_rounding(const Task& task) {
  const std::vector<double> terms = row_sums(task.steady.linearization(), task.point.state);
  const auto rates = task.steady.rates();
  for (int i = 0; i < task.size; ++i) {
    if (!task.point.pins[i] &&
        std::abs(rates[i]) > rounded_rate * terms[i] + noisy_rate * task.domain.typical_rates()[i])
      return false;
  }
  return true;
}

// One enormous derivative can round away the others in its row, and with them the step. Here work_ holds |f|.
bool Newton::hides_behind_one_term(const Task& task) {
  const std::vector<double>& typical = task.domain.typical_rates();
  const auto is_large = [&](int i) { return work_[i] > negligible_rate * typical[i]; };
  bool any_large = false;
  for (int i = 0; i < task.size; ++i) any_large = any_large || is_large(i);
  if (!any_large) return false;
  std::vector<std::array<double, 2>> largest(task.size);
  for (const Entry& entry : task.steady.jacobian()) {
    if (entry.column >= task.size) continue;
    auto& [first, second] = largest[entry.row];
    const double term = std::abs(entry.value * task.point.state[entry.column]);
    second = std::max(second, std::min(first, term));
    first = std::max(first, term);
  }
  for (int i = 0; i < task.size; ++i) {
    if (is_large(i) && largest[i][1] > 0 && work_[i] > residual_share * largest[i][1]) return true;
  }
  return false;
}

// A tiny step also comes of a huge derivative, as beside a pole or a square root. An equilibrium has rates
// far below those a little way off.
bool Newton::residual_is_small(const Task& task) {
  task.steady.move_to(task.point.state, task.point.parameters);
  const auto rates = task.steady.rates();
  work_ = Eigen::Map<const Eigen::VectorXd>(rates.data(), task.size).cwiseAbs();
  if (work_.isZero(0)) return true;
  if (!work_.allFinite() || hides_behind_one_term(task)) return false;
  previous_.setZero();
  std::vector<double> beside(task.size);
  for (const double side : {-residual_probe, residual_probe}) {
    for (int i = 0; i < task.size; ++i) {
      const double x = task.point.state[i];
      beside[i] = x + side * (0.2 + quasi_random(3, i)) * std::max(std::abs(x), task.sizes[i]);
    }
    task.steady.move_to(beside, task.point.parameters);
    const auto nearby = task.steady.rates();
    for (int i = 0; i < task.size; ++i) previous_[i] = std::fmax(previous_[i], std::abs(nearby[i]));
  }
  for (int i = 0; i < task.size; ++i) {
    if (task.point.pins[i] ? task.domain.leaves_face(i, work_[i]) : work_[i] > residual_share * previous_[i])
      return false;
  }
  return true;
}

}  // namespace taufold::equilibria

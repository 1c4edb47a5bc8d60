#include "simulation/fractional_step.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

namespace taufold::simulation {
namespace {

// In the first gap between the nodes, where a singular start shows, and in the widest.
constexpr std::array<double, 2> probe_fractions{0.012, 0.45};
// A defect at a probe stands for one over this share of the step.
constexpr std::array<double, 2> probe_shares{0.1, 0.3};

// The solution starts as t^order, and so does its answer to each breakpoint. No polynomial follows that, so a
// step <= singular_step * duration passes unchecked: its error has faded a few such lengths later. So many
// may follow one another.
constexpr double singular_step = 1e-13;
constexpr int most_unchecked_steps = 200;

// A state is its initial value plus a sum over the past, so its error counts against no less than this share
// of the largest value that it has had; and rounding in that sum limits the tolerance.
constexpr double remembered_share = 1e-3;
constexpr double tightest_fractional_tolerance = 1e-11;

constexpr int most_newton_steps = 12;
constexpr double newton_share = 0.01;  // of the error allowed in a step

double fraction_of_point(int point) {
  return point < stages ? nodes[point] : probe_fractions[point - stages];
}

}  // namespace

void FractionalStep::restart(std::span<const double> parameters, const Eigen::VectorXd& start,
                             const Eigen::VectorXd& sizes, double duration, double tolerance) {
  tolerance_ = std::max(tolerance, tightest_fractional_tolerance);
  duration_ = duration;
  unchecked_steps_ = 0;
  std::vector<double> orders(start.size());
  orders_.set_parameters(parameters);
  orders_.evaluate({}, orders);
  states_.clear();
  for (int i = 0; i < start.size(); ++i) {
    const double shortest = 0.1 * probe_fractions[0] * singular_step * duration;
    State& state = states_.emplace_back(State{{orders[i], start[i], shortest, duration, tolerance_}});
    for (int point = 0; point < points; ++point)
      state.responses[point] = state.memory.response(fraction_of_point(point));
    state.largest = sizes[i];
  }
  impulses_.resize(start.size(), stages);
  rates_.resize(start.size(), stages);
}

double FractionalStep::least_order() const {
  double least = 1;
  for (const State& state : states_) least = std::min(least, state.memory.order());
  return least;
}

double FractionalStep::value(int state, int point) const {
  return states_[state].recalled[point] +
         impulses_.row(state).dot(states_[state].responses[point].transpose());
}

void FractionalStep::set_increments(Segment& step) {
  // Beside a breakpoint, the rounding of the clock moves a power of the time since then by about this share.
  const double clock_noise =
      std::min(0.01, 4 * std::numeric_limits<double>::epsilon() * std::abs(step.time) / step.length);
  for (int i = 0; i < std::ssize(states_); ++i) {
    double size = std::max(std::abs(step.start[i]), remembered_share * states_[i].largest);
    for (int j = 0; j < stages; ++j) {
      const double x = value(i, j);
      step.increments(i, j) = x - step.start[i];
      size = std::max(size, std::abs(x));
    }
    states_[i].allowed = (tolerance_ + clock_noise) * size;
  }
}

std::optional<double> FractionalStep::attempt(Field& field, Segment& step) {
  for (int i = 0; i < std::ssize(states_); ++i) {
    State& state = states_[i];
    for (int point = 0; point < points; ++point)
      state.recalled[point] = state.memory.recall(fraction_of_point(point) * step.length);
    state.power = std::pow(step.length, state.memory.order());
    impulses_.row(i).setConstant(state.power * state.last_rate);
  }
  set_increments(step);
  if (!factor(field, step) || !iterate(field, step)) return {};
  const double estimate = error(field, step);
  const bool unchecked = step.length <= singular_step * std::max(duration_, std::abs(step.time)) &&
                         unchecked_steps_ < most_unchecked_steps;
  return unchecked && estimate > 1 ? 0.01 : estimate;
}

// The impulses g solve g = length^order f(x), where the stages x are linear in g.
bool FractionalStep::factor(Field& field, const Segment& step) {
  jacobian_.resize(field.pattern().size());
  field.jacobian(step, 0.5, jacobian_);
  matrix_.reset(field.size() * stages);
  for (int k = 0; k < field.size() * stages; ++k) matrix_.add(k, k, 1);
  for (std::size_t k = 0; k < jacobian_.size(); ++k) {
    const auto [row, column, lag] = field.pattern()[k];
    const double shift = lag < 0 ? 0 : std::max(field.lag(lag, 0), 0.0) / step.length;
    if (shift >= 1) continue;
    const double coupling = std::isfinite(jacobian_[k]) ? -states_[row].power * jacobian_[k] : 0;
    for (int i = 0; i < stages; ++i) {
      StageWeights response = states_[column].responses[i];
      if (shift > 0) {
        const StageWeights reach = basis(std::max(nodes[i] - shift, 0.0));
        response.setZero();
        for (int j = 0; j < stages; ++j) response += reach[j] * states_[column].responses[j];
      }
      for (int j = 0; j < stages; ++j)
        matrix_.add(row * stages + i, column * stages + j, coupling * response[j]);
    }
  }
  return matrix_.factor();
}

bool FractionalStep::iterate(Field& field, Segment& step) {
  double previous = 0;
  for (int iteration = 0; iteration < most_newton_steps; ++iteration) {
    field.load_stages(step, iteration > 0);
    field.rates({rates_.data(), static_cast<std::size_t>(rates_.size())});
    work_.resize(rates_.size());
    for (int k = 0; k < work_.size(); ++k)
      work_[k] = states_[k / stages].power * rates_.data()[k] - impulses_.data()[k];
    matrix_.solve(work_);
    if (!work_.allFinite()) return false;
    double change = 0;
    for (int k = 0; k < work_.size(); ++k) {
      impulses_.data()[k] += work_[k];
      change = std::max(change, std::abs(work_[k]) / states_[k / stages].allowed);
    }
    set_increments(step);
    const double ratio = iteration == 0 ? 0.5 : change / previous;
    if (change * ratio < newton_share * (1 - ratio) || (iteration > 1 && ratio > 0.5 && change < 1))
      return true;
    if (iteration > 1 && ratio > 0.7) return false;
    previous = change;
  }
  return false;
}

// Two polynomials stand for the solution: one for f, whose defect acts on x as a correction of the iteration
// would, and one for x itself.
double FractionalStep::error(Field& field, const Segment& step) {
  static const std::array rate_weights{FractionalMemory::interpolation(probe_fractions[0]),
                                       FractionalMemory::interpolation(probe_fractions[1])};
  static const std::array value_weights{basis(probe_fractions[0]), basis(probe_fractions[1])};
  field.load(step, probe_fractions);
  field.rates({rates_.data(), 2 * states_.size()});
  double largest = 0;
  for (int i = 0; i < std::ssize(states_); ++i) {
    double defect = 0;
    for (int probe = 0; probe < 2; ++probe) {
      const double impulse = states_[i].power * rates_.data()[2 * i + probe];
      defect +=
          probe_shares[probe] * std::abs(impulse - impulses_.row(i).dot(rate_weights[probe].transpose()));
      const double miss = step.value(i, value_weights[probe]) - value(i, stages + probe);
      largest = std::max(largest, probe_shares[probe] * std::abs(miss) / states_[i].allowed);
    }
    work_.segment(i * stages, stages).setConstant(defect);
  }
  matrix_.solve(work_);
  if (!work_.allFinite()) return NAN;
  for (int k = 0; k < work_.size(); ++k)
    largest = std::max(largest, std::abs(work_[k]) / states_[k / stages].allowed);
  return largest;
}

void FractionalStep::accept(const Segment& step, double fraction) {
  const bool short_step = step.length <= singular_step * std::max(duration_, std::abs(step.time));
  unchecked_steps_ = short_step ? unchecked_steps_ + 1 : 0;
  for (int i = 0; i < std::ssize(states_); ++i) {
    State& state = states_[i];
    state.memory.remember(impulses_.row(i).transpose(), step.length, fraction);
    state.last_rate = impulses_(i, stages - 1) / state.power;
    state.largest = std::max(state.largest, std::abs(value(i, stages - 1)));
  }
}

}  // namespace taufold::simulation

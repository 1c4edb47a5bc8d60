#include "simulation/integrator.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

namespace taufold::simulation {
namespace {

// As fractions of the whole run.
constexpr double first_step = 1e-6;
constexpr double longest_forced_step = 1e-3;  // so that a smooth pulse is not stepped over
constexpr double chatter_step = 5e-5;
constexpr double idle_time = 1e-11;

constexpr double largest_state = 1e280;
// A state at which a rate is 0/0 is multiplied by 1 + nudge: hundreds of roundings away, and far below the
// usual tolerance.
constexpr double nudge = 1e-13;
// Near t = 0 the clock resolves as it does at |t| = earliest_time * duration, so that steps cannot shrink to
// nothing.
constexpr double earliest_time = 1e-20;
// A step that failed is tried again up to its event, if fraction < 1 - event_at_end, and to (1 + past_event)
// times that. The margin is the smaller, so that the event then counts as being at the end.
constexpr double event_at_end = 1e-5;
constexpr double past_event = 1e-6;
// A state blows up if it changes by more than runaway_growth * |x| in the shortest step: at that rate it
// doubles in some thousands of ticks of the clock.
constexpr double runaway_growth = 1e-4;
// A step of more than unforced_step ticks of the clock ends a row of forced ones. One that fails below
// stalling_step ticks may be held back by a state that wakes from zero.
constexpr double unforced_step = 1e4;
constexpr double stalling_step = 1e8;
// A step lands on its target if that lies within landing_stretch * its length, so that no sliver is left.
constexpr double landing_stretch = 1.02;
// Factorisations are kept, and with them the length, while 1 <= the factor on it <= least_worthwhile_growth.
constexpr double least_worthwhile_growth = 1.3;
// The step before gives a guess only while length <= longest_extrapolation * its length.
constexpr double longest_extrapolation = 2.5;

constexpr int most_forced_steps = 100;
constexpr int most_idle_events = 50;
constexpr int most_aimed_tries = 4;

// After so many tries of one step, or below so many ticks of the clock, Radau's method takes over. It alone
// knows what to do about states that wake from zero, blow-up and singular points.
constexpr int most_explicit_tries = 4;
constexpr double shortest_explicit_step = 1e8;
// At a tighter tolerance, the rounding error of the explicit method's dense output would show.
constexpr double tightest_explicit_tolerance = 1e-12;
constexpr long longest_unobserved = 512;  // steps

// A point where a rate is 0/0 is bridged by at most longest_bridge times the last step. The rates beyond it
// must be less than bridge_growth times those bridge_ratio times as far away, which they are not beside a
// pole.
constexpr double longest_bridge = 1e-8;
constexpr double bridge_ratio = 16;
constexpr double bridge_growth = 1.5;
// The slope along the bridge is that over this last part of the step before.
constexpr double slope_part = 1e-4;

// Added to the error, so that an exact step has a finite factor.
constexpr double least_error = 1e-20;

// A step aims at safety^8 times the error allowed. Radau's error at the end of a step is far below that
// inside it. The explicit method's is not, and adds up over the steps, so it aims lower. Radau's steps grow
// more slowly, as each is guessed from the one before.
struct StepControl {
  double safety;
  double most_growth;
};
constexpr StepControl implicit_control{0.85, 4};
constexpr StepControl explicit_control{0.56, 10};

// In both methods, the error inside a step goes as h^8.
double step_factor(double error, const StepControl& control) {
  if (!(error < std::numeric_limits<double>::infinity())) return 0.3;
  return std::clamp(control.safety / std::sqrt(std::sqrt(std::sqrt(error + least_error))), 0.2,
                    control.most_growth);
}

}  // namespace

Summary Integrator::run(std::span<const double> parameters, const Settings& settings,
                        const Observer& observer) {
  settings_ = settings;
  observer_ = &observer;
  begin(parameters);
  std::optional<Stop> stop;
  if (!step_.start.allFinite()) stop = Stop::singular;
  if (!stop) stop = accept(0, settings.start);
  while (!stop && step_.time < settings.end) stop = advance();
  summary_.stop = stop.value_or(Stop::finished);
  return summary_;
}

void Integrator::begin(std::span<const double> parameters) {
  field_.restart(parameters, settings_.start);
  step_ = {settings_.start, first_step * duration(), field_.initial_state(),
           Stages::Zero(field_.size(), stages)};
  Eigen::VectorXd sizes = step_.start.cwiseAbs();
  if (sizes.minCoeff() == 0) {
    const auto typical = model::typical_sizes(system_, parameters);
    sizes =
        (sizes.array() > 0).select(sizes, Eigen::Map<const Eigen::VectorXd>(typical.data(), sizes.size()));
  }
  corrector_.restart(settings_.tolerance, sizes, settings_.floors);
  explicit_step_.restart(settings_.tolerance, corrector_.floors());
  choice_ = {};
  is_explicit_ = false;
  unobserved_until_ = settings_.start;
  if (fractional_) fractional_->restart(parameters, step_.start, sizes, duration(), settings_.tolerance);
  events_.restart(field_, settings_.start, settings_.tolerance, fractional_ ? fractional_->least_order() : 1);
  events_.pass(field_, step_, 0, resolution());
  summary_ = {.time = settings_.start};
  proposal_ = step_.length;
  forced_steps_ = idle_events_ = 0;
  nudged_ = false;
  blind_until_ = settings_.start;
}

// The shortest step that the clock can tell.
double Integrator::resolution() const {
  return 8 * std::numeric_limits<double>::epsilon() *
         std::max(std::abs(step_.time), earliest_time * duration());
}

// Takes one step, in as many tries as it needs.
std::optional<Stop> Integrator::advance() {
  const bool blind = step_.time < blind_until_;
  double target = std::min(settings_.end, events_.next_known());
  if (blind) target = std::min(target, blind_until_);
  if (field_.forced()) proposal_ = std::min(proposal_, longest_forced_step * duration());
  target = std::min(target, step_.time + field_.shortest_derivative_lag());
  double length = std::max(settings_.fixed_step.value_or(proposal_), resolution());

  for (int tries = 0; length >= resolution(); ++tries) {
    const bool lands = step_.time + landing_stretch * length >= target;
    // The clock must advance by exactly the length integrated.
    const double end = lands ? target : step_.time + length;
    const auto error = try_step(end, tries);
    const auto scan =
        error && !blind && field_.has_events() ? events_.scan(field_, step_, resolution()) : Events::Scan{};
    const double factor = error && scan.resolved
                              ? step_factor(*error, is_explicit_ ? explicit_control : implicit_control)
                              : 0.4;
    if (error && scan.resolved && *error <= 1) {
      const bool shortened = step_.length < 0.99 * proposal_;
      const bool worth_changing =
          is_explicit_ || !corrector_.keeps_factors() || factor < 1 || factor > least_worthwhile_growth;
      const double next = step_.length * (worth_changing && (tries == 0 || factor < 1) ? factor : 1);
      proposal_ = shortened ? std::max(proposal_, next) : next;
      if (step_.length > unforced_step * resolution()) forced_steps_ = 0;
      if (is_explicit_) {
        ++summary_.explicit_steps;
        choice_.took_explicit_step(explicit_step_.reach());
      } else {
        choice_.took_implicit_step(corrector_.needed_jacobian());
      }
      if (is_explicit_ && is_unobserved(end)) {
        accept_unobserved(end);
        return {};
      }
      return scan.fraction ? accept(*scan.fraction, std::min(step_.time + *scan.fraction * step_.length, end))
                           : accept(1, end);
    }
    if (field_.lag_count() > 0 && step_.length < stalling_step * resolution())
      corrector_.ease_waking(step_.start);
    if (scan.fraction && *scan.fraction < 1 - event_at_end && tries < most_aimed_tries) {
      // The event is the likely cause of the error, so the next try ends just past it.
      length = std::max(*scan.fraction * step_.length * (1 + past_event), resolution());
    } else {
      proposal_ = length = std::min(length, step_.length) * factor;
    }
  }
  return fractional_ ? stop_with_memory() : force_step();
}

// With memory no step can be forced. A state that has grown fast to the last is on its way to infinity.
Stop Integrator::stop_with_memory() {
  if (field_.lost_past()) return Stop::lost_past;
  if (summary_.steps == 0) return Stop::singular;
  for (int i = 0; i < field_.size() && fractional_; ++i) {
    const bool grows = previous_.increments(i, stages - 1) / previous_.start[i] > runaway_growth;
    if (!grows || std::abs(step_.start[i]) < 0.9 * fractional_->largest(i)) continue;
    summary_.state = i;
    return Stop::blow_up;
  }
  return Stop::singular;
}

bool Integrator::may_be_explicit(double length, int tries) {
  if (tries == most_explicit_tries && choice_.is_explicit()) choice_.give_way();
  // A step as long as a lag may exceed it by the rounding of the clock.
  return choice_.is_explicit() && !settings_.implicit && settings_.tolerance >= tightest_explicit_tolerance &&
         length <= field_.shortest_lag() + resolution() && length > shortest_explicit_step * resolution();
}

// Whether nothing needs the inside of the explicit step just taken.
bool Integrator::is_unobserved(double end) const {
  return end < unobserved_until_ && end < settings_.end && summary_.steps % longest_unobserved != 0 &&
         field_.lag_count() == 0 && !field_.has_switches() && explicit_step_.largest_state() < largest_state;
}

// The step's error as a multiple of what is allowed; nothing if its equations could not be solved.
std::optional<double> Integrator::try_step(double end, int tries) {
  step_.length = end - step_.time;
  if (fractional_) {
    // Each flip of a chattering switch is a singular start, which is not worth resolving.
    const std::optional<double> error = fractional_->attempt(field_, step_);
    return error > 1 && step_.time < blind_until_ ? 0 : error;
  }
  is_explicit_ = may_be_explicit(step_.length, tries);
  if (is_explicit_) {
    const double error = explicit_step_.attempt(field_, step_);
    if (std::isnan(error) || !(is_unobserved(end) || explicit_step_.interpolate(field_, step_))) return {};
    return settings_.fixed_step ? 0 : error;
  }
  predict(tries == 0);
  if (!corrector_.solve(field_, step_)) return {};
  return settings_.fixed_step ? 0 : corrector_.error(field_, step_);
}

void Integrator::predict(bool extrapolate) {
  if (!extrapolate || !smooth_ || step_.length > longest_extrapolation * previous_.length) {
    step_.increments.setZero();
    return;
  }
  for (int j = 0; j < stages; ++j) {
    const StageWeights weights =
        basis(1 + nodes[j] * step_.length / previous_.length) - StageWeights::Unit(stages - 1);
    step_.increments.col(j) = previous_.increments.lazyProduct(weights);
  }
}

// No step that the clock can tell meets the tolerance. If a jump in the equations is the cause, one step of
// Euler's method takes the solution across it.
std::optional<Stop> Integrator::force_step() {
  is_explicit_ = false;
  if (field_.lost_past()) return Stop::lost_past;
  const double end = std::min(step_.time + 2 * resolution(), settings_.end);
  step_.length = end - step_.time;
  step_.increments.setZero();
  Eigen::VectorXd change(field_.size());
  field_.load(step_, 0.0);
  field_.rates({change.data(), static_cast<std::size_t>(change.size())});
  change *= step_.length;
  if (!change.allFinite()) return change.hasNaN() && nudge_start() ? std::nullopt : bridge();

  // A state that outruns the clock, and has been doing so, is on its way to infinity.
  const auto growth = [&](int i) { return step_.start[i] == 0 ? 0 : change[i] / step_.start[i]; };
  for (int i = 0; i < field_.size(); ++i) {
    if (growth(i) > growth(summary_.state)) summary_.state = i;
  }
  if (growth(summary_.state) > runaway_growth && smooth_ && previous_.start[summary_.state] != 0)
    return Stop::blow_up;
  if (++forced_steps_ > most_forced_steps) return Stop::singular;

  step_.increments = change.lazyProduct(Eigen::Map<const StageWeights>(nodes.data()).transpose());
  proposal_ = 16 * step_.length;
  const auto stop = accept(1, end);
  smooth_ = false;
  return stop;
}

// A rate such as v / (1 - exp(-v)) is 0/0 at one point only, and a round initial value may be that point. A
// state at zero stays there, or an absent population would invade.
bool Integrator::nudge_start() {
  if (summary_.steps > 0 || std::exchange(nudged_, true)) return false;
  step_.start *= 1 + nudge;
  explicit_step_.start_afresh();
  choice_ = {};
  proposal_ = first_step * duration();
  smooth_ = false;
  return true;
}

// A step that ends on a switch may end exactly where a rate is 0/0. The solution goes straight on for as
// short a time as gives finite rates.
std::optional<Stop> Integrator::bridge() {
  if (++forced_steps_ > most_forced_steps) return Stop::singular;
  Eigen::VectorXd slope = Eigen::VectorXd::Zero(field_.size());
  const bool has_slope = summary_.steps > 0 && step_.time <= previous_.time + 2 * previous_.length;
  const double before = has_slope ? previous_.length : duration();
  for (int i = 0; i < field_.size() && has_slope; ++i) {
    const double part = slope_part * before;
    slope[i] = (step_.start[i] - previous_.value(i, previous_.weights_at(step_.time - part))) / part;
  }
  const auto rates_after = [&](double length) {
    step_.length = length;
    step_.increments = (length * slope).lazyProduct(Eigen::Map<const StageWeights>(nodes.data()).transpose());
    Eigen::ArrayXd rates(field_.size());
    field_.load(step_, 1.0);
    field_.rates({rates.data(), static_cast<std::size_t>(rates.size())});
    return rates;
  };
  for (double length = 2 * resolution(); length <= longest_bridge * before;) {
    const Eigen::ArrayXd far = rates_after(bridge_ratio * length).abs();
    const double end = std::min(step_.time + length, settings_.end);
    const Eigen::ArrayXd near = rates_after(end - step_.time).abs();
    length *= bridge_ratio;
    if (!near.allFinite() || !(near <= bridge_growth * far).all()) continue;
    proposal_ = length;
    const auto stop = accept(1, end);
    smooth_ = false;
    return stop;
  }
  return Stop::singular;
}

void Integrator::accept_unobserved(double end) {
  summary_.time = step_.time = end;
  ++summary_.steps;
  step_.start += explicit_step_.change();
  explicit_step_.carry_on();
  smooth_ = false;
}

// Hands the step on as far as `fraction`, and begins the next one there.
std::optional<Stop> Integrator::accept(double fraction, double end) {
  const double progress = end - step_.time;
  summary_.time = end;
  if (!(*observer_)(field_, step_, end)) return Stop::cancelled;
  if (progress > 0) {
    ++summary_.steps;
    field_.remember(step_);
    if (fractional_) fractional_->accept(step_, fraction);
  }
  const bool event = events_.pass(field_, step_, fraction, resolution());
  const bool joins = !event && fraction == 1;
  smooth_ = joins && !is_explicit_;
  if (joins && is_explicit_) {
    explicit_step_.carry_on();
  } else {
    explicit_step_.start_afresh();
  }
  previous_ = step_;
  step_.time = end;
  if (fraction == 1) {
    step_.start += step_.increments.col(stages - 1);
  } else {
    const StageWeights weights = basis(fraction);
    for (int i = 0; i < field_.size(); ++i) step_.start[i] = previous_.value(i, weights);
  }
  if (event || fraction < 1) watch_for_chatter(progress);
  if (events_.negative_lag()) return Stop::negative_lag;
  if (step_.start.cwiseAbs().maxCoeff() > largest_state) {
    step_.start.cwiseAbs().maxCoeff(&summary_.state);
    return Stop::blow_up;
  }
  return {};
}

// Where the flow points at a switching surface from both sides, events follow each other without progress.
void Integrator::watch_for_chatter(double progress) {
  idle_events_ = progress < idle_time * duration() ? idle_events_ + 1 : 0;
  if (idle_events_ <= (summary_.chatter ? 0 : most_idle_events)) return;
  if (!summary_.chatter) summary_.chatter = step_.time;
  blind_until_ = step_.time + chatter_step * duration();
}

std::vector<std::string> describe_faults(const Summary& summary, const model::System& system) {
  std::vector<std::string> faults;
  if (summary.chatter) {
    faults.push_back(fmt::format(
        "from t = {:.10g} the solution slides along a discontinuity of the equations, where it is followed "
        "in {:.0f} fixed steps and not to the tolerance; a steep tanh in place of the switch avoids this",
        *summary.chatter, 1 / chatter_step));
  }
  const auto stopped = [&](const std::string& cause) {
    faults.push_back(fmt::format("the simulation stops at t = {:.10g}: {}", summary.time, cause));
  };
  switch (summary.stop) {
    case Stop::finished: break;
    case Stop::cancelled: stopped("it was cancelled"); break;
    case Stop::blow_up: stopped("the solution blows up in " + system.states[summary.state]); break;
    case Stop::singular: stopped("the equations are undefined or infinite there"); break;
    case Stop::negative_lag: stopped("a lag turns negative"); break;
    case Stop::lost_past: stopped("a lag jumps back beyond the part of the past that was kept"); break;
  }
  return faults;
}

}  // namespace taufold::simulation

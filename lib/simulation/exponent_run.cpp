#include "simulation/exponent_run.hpp"

#include <algorithm>
#include <cmath>

namespace taufold::simulation {
namespace {

// The statistical error of a chaotic exponent is far above what this tolerance adds, which is about
// steps_error times the exponent.
constexpr double tangent_run_tolerance = 1e-6;
constexpr double steps_error = 1e-5;
// As in the Integrator, so that a smooth pulse is not stepped over.
constexpr int forced_stops = 1000;
// A rate jumps at a switch if it changes there by more than least_jump times its size at the ends of the
// step.
constexpr double least_jump = 1e-5;
// The past is kept for this many times the longest lag so far, as a varying one may grow.
constexpr double kept_lags = 3;
constexpr double work_between_calls = 1e6;

std::vector<double> rates_at(Field& field, const Segment& step, double fraction) {
  std::vector<double> rates(field.size());
  field.load(step, fraction);
  field.rates(rates);
  return rates;
}

}  // namespace

ExponentRun::ExponentRun(const model::System& system) : system_(system) {
  const model::System& exact = model::exact_form(system);
  const Expressions expressions(exact);
  for (const model::Node& level : expressions.levels)
    state_switches_.push_back(
        uses_variable_among(expressions.graph, {&level, 1}, 0, exact.time_variable() - 1));
}

void ExponentRun::restart(const Settings& span, double transient) {
  span_ = span;
  transient_ = transient;
  handover_ = (span.start + transient) / 2;
  start_.reset();
  past_.clear();
  held_.clear();
  stops_.clear();
  jumps_ = false;
}

void ExponentRun::observe(Field& field, const Segment& step, double end) {
  if (end <= step.time) return;
  if (start_) {
    if (field.held() != held_) watch_switches(field, step);
    if (field.held() != held_ && field.forced()) stops_.push_back((step.time + end) / 2);
    held_ = field.held();
    return;
  }
  held_ = field.held();
  longest_lag_ = field.longest_lag();
  past_.push_back(step);
  while (past_.size() > 1 && past_[1].time <= step.time - kept_lags * longest_lag_) past_.pop_front();
  // Within the first lags, the solution alone is not yet a whole history.
  const double time = std::max({handover_, step.time, span_.start + longest_lag_});
  if (time > end || (field.lag_count() > 0 && step.time == span_.start)) return;
  start_ = time;
  for (int k = 1; k < forced_stops && field.forced(); ++k)
    stops_.push_back(std::lerp(time, span_.end, 1.0 * k / forced_stops));
}

void ExponentRun::watch_switches(Field& field, const Segment& step) {
  if (jumps_ || step.time < transient_) return;
  const std::vector<double> held = field.held();
  const std::vector<double> after = rates_at(field, step, 0);
  const std::vector<double> later = rates_at(field, step, 1);
  for (std::size_t k = 0; k < held.size(); ++k) field.held()[k] = state_switches_[k] ? held_[k] : held[k];
  const std::vector<double> before = rates_at(field, step, 0);
  field.held() = held;
  field.load(step, 1.0);
  for (int i = 0; i < field.size(); ++i) {
    const double size = std::max(std::abs(after[i]), std::abs(later[i]));
    // What would not move the state in a whole run is rounding error.
    const double negligible = span_.tolerance * std::abs(step.start[i]) / (span_.end - span_.start);
    jumps_ = jumps_ || std::abs(after[i] - before[i]) > least_jump * size + negligible;
  }
}

Orbit ExponentRun::first_orbit(const Flow& flow) const {
  const double start = start_.value_or(span_.start);
  std::vector<double> knots;
  for (const Segment& segment : past_) {
    // Two pieces for each step, as their degree is lower.
    if (!knots.empty() && segment.time < start) knots.push_back((knots.back() + segment.time) / 2);
    if (segment.time < start) knots.push_back(segment.time);
  }
  if (!knots.empty()) knots.push_back((knots.back() + start) / 2);
  knots.push_back(start);
  knots.erase(std::unique(knots.begin(), knots.end()), knots.end());
  Orbit orbit(flow, knots, [&](double time, int state) {
    const auto next = std::ranges::upper_bound(past_.begin() + 1, past_.end(), time, {}, &Segment::time);
    return next[-1].value(state, next[-1].weights_at(time));
  });
  orbit.longest_lag = longest_lag_;
  return orbit;
}

ExponentRun::Outcome ExponentRun::finish(std::span<const double> parameters, int count,
                                         const std::function<bool(double, long)>& go_on) {
  if (jumps_) return {.fault = Fault::jumps};
  if (!start_ || *start_ >= span_.end) return {.fault = Fault::too_short};
  // In logarithms, a population that dies out would have the exponent zero.
  auto coordinates = choose_coordinates(system_, parameters, model::typical_sizes(system_, parameters), {});
  for (Coordinate& coordinate : coordinates) {
    if (coordinate.scale == Scale::logarithmic) coordinate.scale = Scale::positive;
  }
  Lyapunov run(system_, coordinates, count, parameters, first_orbit(Flow(system_, coordinates)));

  // Exponents that are the same throughout would leave too few steps to tell the parts of the run apart.
  const double since = std::max(transient_, *start_);
  for (int part = 0; part <= Lyapunov::run_parts; ++part)
    stops_.push_back(std::lerp(since, span_.end, 1.0 * part / Lyapunov::run_parts));
  std::ranges::sort(stops_);
  const int tries = static_cast<int>(std::max(work_between_calls / run.ensemble().step_cost(), 1.0));
  for (const double stop : stops_) {
    while (run.orbit().time < stop) {
      run.advance(tries, tangent_run_tolerance, 0, stop);
      if (run.orbit().fault) return {.fault = Fault::broke_off};
      if (!go_on(run.orbit().time, run.orbit().steps)) return {.fault = Fault::cancelled};
    }
  }
  Outcome outcome{run.exponents(since)};
  for (auto& [value, error] : outcome.exponents) error = std::hypot(error, steps_error * value);
  std::ranges::sort(outcome.exponents, std::greater(), &GrowthRate::value);
  return outcome;
}

}  // namespace taufold::simulation

#include "simulation/events.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

namespace taufold::simulation {
namespace {

constexpr double never = std::numeric_limits<double>::infinity();
constexpr int probe_intervals = 8;
constexpr double most_descendants = 2000;
// A delayed derivative passes a jump on for ever, and with several lags they multiply. Beyond this many
// within reach they are left to the error control. Those within same_undamped ticks of the clock are one.
constexpr int most_undamped = 300;
constexpr double same_undamped = 100;

// Bisection ends once after - before <= finest_fraction, a few roundings of a fraction near 1.
constexpr double finest_fraction = 1e-15;
// A level is straight if |second difference| <= straight_level * |level|; its vertex would be rounding error.
constexpr double straight_level = 1e-9;

// With m lags, a breakpoint has C(m + g, g) descendants within g generations. They are followed while they
// matter to the order of the method and are not too many; the error control meets the rest.
int generations_to_follow(int lags, double order) {
  int generations = 1;
  for (double descendants = lags + 1; generations * order < stages; ++generations) {
    descendants *= (lags + generations + 1.0) / (generations + 1);
    if (descendants > most_descendants) break;
  }
  return generations;
}

bool flipped(double value, double held) { return value != held && !std::isnan(value); }

}  // namespace

void Events::restart(const Field& field, double time, double tolerance, double order) {
  breakpoints_ = {{time, 0}};
  last_generation_ = generations_to_follow(field.lag_count(), order);
  passed_.assign(field.lag_count(), -never);
  next_known_ = never;
  start_time_ = time;
  tolerance_ = tolerance;
  negative_lag_ = false;
  awake_.clear();
}

Events::Scan Events::scan(Field& field, const Segment& step, double resolution) {
  if (!field.has_events()) return {};
  probes_.clear();
  for (int i = 0; i <= probe_intervals; ++i) probes_.push_back(static_cast<double>(i) / probe_intervals);
  field.load(step, probes_);
  if (!add_probes_at_turns(field)) return {.resolved = false};
  // The start has been passed already.
  probes_.erase(probes_.begin());
  std::ranges::sort(probes_);
  field.load(step, probes_);
  const auto pending = first_pending(field, static_cast<int>(probes_.size()));
  if (!pending) return {};

  // Bisection, since a switch has no slope, and the answer must lie on the far side.
  double before = *pending == 0 ? 0 : probes_[*pending - 1];
  double after = probes_[*pending];
  while (after - before > std::max(resolution / step.length / 8, finest_fraction)) {
    const double middle = (before + after) / 2;
    field.load(step, middle);
    (first_pending(field, 1) ? after : before) = middle;
  }
  return {after};
}

// A switch may flip and flip back between two probes, but only where its level turns.
bool Events::add_probes_at_turns(Field& field) {
  constexpr int points = probe_intervals + 1;
  values_.resize(field.held().size() * points);
  field.levels(values_);
  for (std::size_t first = 0; first < values_.size(); first += points) {
    if (awake_[first / points] == 0) continue;
    int turns = 0;
    for (int i = 1; i < probe_intervals; ++i) {
      const double* level = &values_[first + i];
      const double rise = level[0] - level[-1];
      const double next_rise = level[1] - level[0];
      if (!(std::abs(next_rise - rise) > straight_level * std::abs(level[0]))) continue;
      turns += rise * next_rise < 0 ? 1 : 0;
      // The vertex of the parabola through three probes, in intervals from the middle one.
      const double vertex = (rise + next_rise) / (2 * (rise - next_rise));
      if (vertex > (i == 1 ? -1 : -0.6) && vertex < (i == probe_intervals - 1 ? 1 : 0.6)) {
        probes_.push_back((i + vertex) / probe_intervals);
      }
    }
    if (turns > 1 && field.forced()) return false;
  }
  return true;
}

std::optional<int> Events::first_pending(Field& field, int points) {
  const auto& held = field.held();
  values_.resize(held.size() * points);
  field.firm_switches(values_);
  for (int point = 0; point < points; ++point) {
    for (std::size_t i = 0; i < held.size(); ++i) {
      if (awake_[i] != 0 && flipped(values_[i * points + point], held[i])) return point;
    }
    for (int lag = 0; field.varying_lags() && lag < field.lag_count(); ++lag) {
      const double reach = field.time(point) - field.lag(lag, point);
      if (is_negative(field, lag, point) || reach < passed_[lag] || reach >= breakpoint_after(lag))
        return point;
    }
  }
  return {};
}

// A lag that only touches zero may seem to dip below it by the error of the solution.
bool Events::is_negative(const Field& field, int lag, int point) const {
  return field.lag(lag, point) < -10 * tolerance_ * field.longest_lag();
}

double Events::breakpoint_after(int lag) const {
  const auto next = breakpoints_.upper_bound(passed_[lag]);
  if (next == breakpoints_.end()) return never;
  return next->first;
}

bool Events::pass(Field& field, const Segment& step, double fraction, double resolution) {
  if (field.held().empty() && field.lag_count() == 0) return false;
  // One change may bring about another: a switch inside a switch, or a jump that reaches a lag.
  bool changed = false;
  for (std::size_t round = 0; round <= field.held().size() + passed_.size(); ++round) {
    field.load(step, fraction);
    const bool switched = pass_switches(field, changed);
    if (!pass_breakpoints(field, resolution) && !switched) break;
    changed = true;
  }
  if (!field.held().empty() && (changed || awake_.empty())) {
    field.load(step, fraction);
    awake_.resize(field.held().size());
    field.awake_switches(awake_);
  }
  next_known_ = never;
  for (int lag = 0; lag < field.lag_count(); ++lag) {
    negative_lag_ = negative_lag_ || is_negative(field, lag, 0);
    if (!field.varying_lags()) next_known_ = std::min(next_known_, breakpoint_after(lag) + field.lag(lag, 0));
  }
  while (breakpoints_.size() > 1 && std::next(breakpoints_.begin())->first < field.horizon()) {
    breakpoints_.erase(breakpoints_.begin());
  }
  return changed;
}

// Sleeping switches are brought up to date only together with some other change.
bool Events::pass_switches(Field& field, bool all) {
  auto& held = field.held();
  values_.resize(held.size());
  field.switches(values_);
  all = all || awake_.empty();
  for (std::size_t i = 0; i < held.size() && !all; ++i) all = awake_[i] != 0 && flipped(values_[i], held[i]);
  bool changed = false;
  for (std::size_t i = 0; i < held.size() && all; ++i) {
    if (!flipped(values_[i], held[i])) continue;
    held[i] = values_[i];
    changed = true;
  }
  if (changed) add_breakpoint(field.time(0), 1);
  return changed;
}

bool Events::pass_breakpoints(Field& field, double resolution) {
  const double time = field.time(0);
  if (field.is_neutral()) resolution *= same_undamped;
  bool changed = false;
  for (int lag = 0; lag < field.lag_count(); ++lag) {
    const double reach = time - field.lag(lag, 0) + (field.varying_lags() ? 0 : resolution);
    if (!(reach >= breakpoint_after(lag) || (field.varying_lags() && reach < passed_[lag]))) continue;
    // The roughest of the breakpoints between the old place and the new.
    const auto ahead = breakpoints_.upper_bound(reach);
    const auto last = breakpoints_.upper_bound(std::max(reach, passed_[lag]));
    int generation = last_generation_;
    for (auto it = breakpoints_.upper_bound(std::min(reach, passed_[lag])); it != last; ++it) {
      generation = std::min(generation, it->second);
    }
    passed_[lag] = ahead == breakpoints_.begin() ? -never : std::prev(ahead)->first;
    field.read_solution(lag, reach >= start_time_);
    const bool undamped = field.is_derivative(lag) && std::ssize(breakpoints_) < most_undamped;
    add_breakpoint(time, undamped ? generation : generation + 1);
    changed = true;
  }
  return changed;
}

void Events::add_breakpoint(double time, int generation) {
  if (generation > last_generation_ || passed_.empty()) return;
  int& known = breakpoints_.try_emplace(time, generation).first->second;
  known = std::min(known, generation);
}

}  // namespace taufold::simulation

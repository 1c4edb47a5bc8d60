#include "simulation/ensemble.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <utility>

#include "model/system/forcing.hpp"
#include "simulation/dopri5_tableau.hpp"

namespace taufold::simulation {
namespace {

template <int Terms>
double weighted_rates(const double* weights, const std::array<const double*, 7>& rates, int at) {
  return [&]<int... J>(std::integer_sequence<int, J...>) { return (... + (weights[J] * rates[J][at])); }
  (std::make_integer_sequence<int, Terms>());
}

std::array<const double*, 7> pointers_to(const std::array<std::vector<double>, 7>& rates) {
  return {rates[0].data(), rates[1].data(), rates[2].data(), rates[3].data(),
          rates[4].data(), rates[5].data(), rates[6].data()};
}

// The envelope of a state closes in by this share in a step.
constexpr double envelope_closing = 0.04;
// In an implicit step, a positive state has at least this share of the magnitude of its change.
constexpr double heading_share = 1e-3;
// A step through a fence counts as fence_excess times too inaccurate, unless it began within fence_reach *
// size, where the error of a step is all that moves the state.
constexpr double fence_excess = 10;
constexpr double fence_reach = 1e-12;

// An orbit has stalled once length <= shortest_length * |t|, some tens of roundings of the clock.
constexpr double shortest_length = 1e-14;
constexpr int most_rejections = 80;
// In one step an angle turns by at most this, and a lag passes at most so many earlier steps; otherwise a
// brief event could fall between the stages.
constexpr double largest_turn = 1.5;
constexpr int most_pieces_passed = 8;
// A step is at most so many times the mean of those before, or at rest they would soon overflow the clock.
constexpr int longest_in_mean_steps = 100;
// A lag is negative if lag < -negative_lag_slack * tolerance * longest lag, which its error cannot explain.
constexpr double negative_lag_slack = 100;

// A step ends this many periods before a switch of the forcing, and the next as far beyond it.
constexpr double switch_margin = 1e-8;

}  // namespace

Ensemble::Ensemble(const Flow& flow, std::span<const double> parameters)
    : flow_(flow),
      parameters_(parameters.begin(), parameters.end()),
      rate_tape_(flow.rate_tape),
      lag_tape_(flow.lag_tape),
      step_cost_(60 + 30 * flow.size() +
                 6 * (flow.cost + static_cast<double>(8 * flow.lags.size() + 4 * flow.terms.size()))),
      allowed_(flow.size()),
      magnitudes_(flow.size()),
      lane_variables_(flow.unit_variable(flow.states)),
      lane_lags_(flow.lags.size()) {
  rate_tape_.set_parameters(parameters);
  lag_tape_.set_parameters(parameters);
  if (flow.clock) switches_ = flow.clock->switches(parameters);
}

double Ensemble::longest_lag(std::span<const double> state, std::span<const double> units) {
  std::ranges::fill(lane_variables_, 0.0);
  std::ranges::copy(state, lane_variables_.begin());
  std::ranges::copy(units, lane_variables_.begin() + flow_.unit_variable(0));
  for (int term = 0; term < std::ssize(flow_.terms); ++term) {
    lane_variables_[flow_.term_variable(term)] = lane_variables_[flow_.terms[term].state];
  }
  lag_tape_.evaluate(lane_variables_, lane_lags_);
  double longest = 0;
  for (const double lag : lane_lags_) longest = std::isfinite(lag) ? std::max(longest, lag) : longest;
  return longest;
}

void Ensemble::advance(std::span<Orbit* const> orbits, int tries, double tolerance, double until) {
  if (tolerance != tolerance_) {
    stiff_reach_ = std::min(dopri5::near_instability, dopri5::unresolved_reach * std::pow(tolerance, 0.2));
  }
  tolerance_ = tolerance;
  until_ = until;
  while (tries > 0) {
    lanes_.clear();
    for (Orbit* orbit : orbits) {
      if (is_running(*orbit)) lanes_.push_back({orbit});
    }
    if (lanes_.empty()) return;
    gather();
    do {
      try_steps();
    } while (--tries > 0 && std::ranges::all_of(lanes_, [&](Lane& lane) { return is_running(*lane.orbit); }));
    scatter();
  }
}

void Ensemble::gather() {
  const int w = width();
  variables_.resize(lane_variables_.size() * w);
  for (auto* values : {&start_, &lengths_, &last_stage_}) values->resize(flow_.size() * w);
  for (auto& rates : rates_) rates.resize(start_.size());
  lags_.resize(flow_.lags.size() * w);
  pieces_.resize(lags_.size());
  if (!flow_.varying_lags && !lags_.empty()) evaluate(lag_tape_, lags_);
  for (int lane = 0; lane < w; ++lane) {
    const Orbit& orbit = *lanes_[lane].orbit;
    for (int i = 0; i < flow_.size(); ++i) variables_[i * w + lane] = start_[i * w + lane] = orbit.state[i];
    for (int i = 0; i < flow_.states; ++i) variables_[flow_.unit_variable(i) * w + lane] = orbit.units[i];
    variables_[flow_.time_variable() * w + lane] = orbit.time;
    for (int lag = 0; lag < std::ssize(flow_.lags); ++lag) {
      pieces_[lag * w + lane] = orbit.path.find(orbit.time - orbit.longest_lag);
    }
  }
  load_past(false);
  evaluate(rate_tape_, rates_[0]);
  work_ += w * step_cost_ / 2;
}

void Ensemble::scatter() {
  for (int lane = 0; lane < width(); ++lane) {
    for (int i = 0; i < flow_.size(); ++i) lanes_[lane].orbit->state[i] = start_[i * width() + lane];
  }
}

void Ensemble::evaluate(model::Tape& tape, std::span<double> values) {
  if (width() == 1) {
    tape.evaluate(variables_, values);
  } else {
    tape.evaluate_batch(width(), variables_, values);
  }
}

void Ensemble::try_steps() {
  stiff_lanes_.clear();
  for (int lane = 0; lane < width(); ++lane) {
    choose_length(lane);
    if (lanes_[lane].orbit->control.stiff) stiff_lanes_.push_back(lane);
  }
  if (!stiff_lanes_.empty()) linearise();
  take_stage<0>();
  take_stage<1>();
  take_stage<2>();
  take_stage<3>();
  take_stage<4>();
  std::copy_n(variables_.begin(), last_stage_.size(), last_stage_.begin());
  take_stage<5>();
  for (int lane = 0; lane < width(); ++lane) judge(lane);
  work_ += width() * step_cost_;
}

void Ensemble::choose_length(int lane) {
  const int w = width();
  const Orbit& orbit = *lanes_[lane].orbit;
  double length = orbit.control.length ? *orbit.control.length : first_length(lane);
  for (int i = 0; i < flow_.states; ++i) {
    const Scale scale = flow_.coordinates[i].scale;
    if (scale != Scale::angle && scale != Scale::logarithmic) continue;
    // A logarithm sinks by degrees, so that some step ends above least_logarithm and well below its size.
    const double most = scale == Scale::angle ? largest_turn : 30 + std::abs(start_[i * w + lane]) / 2;
    const double speed = std::abs(rates_[0][i * w + lane]);
    if (length * speed > most) length = most / speed;
  }
  for (int lag = 0; lag < std::ssize(flow_.lags); ++lag) {
    const int piece = pieces_[lag * w + lane];
    if (piece + most_pieces_passed >= orbit.path.pieces()) continue;
    length = std::min(length, orbit.path.time(piece + most_pieces_passed + 1) - orbit.path.time(piece));
  }
  if (orbit.steps > longest_in_mean_steps) {
    length = std::min(
        length, longest_in_mean_steps * (orbit.time - orbit.start_time) / static_cast<double>(orbit.steps));
  }
  const double room = switches_.empty() ? length : time_to_switch(lane);
  lanes_[lane].at_switch = room < length;
  length = std::min(length, room);
  // The clock must advance by exactly the length integrated.
  lanes_[lane].end = std::min(orbit.time + length, until_);
  lanes_[lane].length = lanes_[lane].end - orbit.time;
  for (int i = 0; i < flow_.size(); ++i) lengths_[i * w + lane] = lanes_[lane].length;
}

double Ensemble::time_to_switch(int lane) const {
  const int at = (flow_.states - 1) * width() + lane;
  const double turns = start_[at] / (2 * std::numbers::pi);
  const double phase = turns - std::floor(turns);
  const auto next = std::ranges::upper_bound(switches_, phase);
  const double gap = (next == switches_.end() ? switches_.front() + 1 : *next) - phase;
  return (gap > 2 * switch_margin ? gap - switch_margin : gap + switch_margin) * 2 * std::numbers::pi /
         rates_[0][at];
}

// A twentieth of the time in which some state changes by its magnitude. At rest any length will do.
double Ensemble::first_length(int lane) const {
  double speed = 0;
  for (int i = 0; i < flow_.size(); ++i) {
    const int at = i * width() + lane;
    const double size = flow_.coordinates[i % flow_.states].held_size();
    speed = std::fmax(speed, std::abs(rates_[0][at]) / std::max(std::abs(start_[at]), size));
  }
  const Orbit& orbit = *lanes_[lane].orbit;
  double length = speed > 0 ? 0.05 / speed : 1;
  if (!flow_.lags.empty()) length = std::min(length, orbit.path.length(orbit.path.pieces() - 1));
  return std::max(length, 100 * shortest_length * std::abs(orbit.time));
}

void Ensemble::make_jacobian() {
  if (jacobian_) return;
  jacobian_.emplace(flow_);
  jacobian_->tape.set_parameters(parameters_);
}

void Ensemble::linearise() {
  const int w = width();
  make_jacobian();
  if (std::ssize(implicit_) < w) implicit_.resize(w);
  std::ranges::copy(start_, variables_.begin());
  for (int lane = 0; lane < w; ++lane) {
    lanes_[lane].offset = 0;
    variables_[flow_.time_variable() * w + lane] = lanes_[lane].orbit->time;
  }
  load_past(true);
  for (const int lane : stiff_lanes_) {
    for (int v = 0; v < std::ssize(lane_variables_); ++v) lane_variables_[v] = variables_[v * w + lane];
    for (int lag = 0; lag < std::ssize(lane_lags_); ++lag) lane_lags_[lag] = lags_[lag * w + lane];
    for (int i = 0; i < flow_.size(); ++i) {
      const Coordinate& coordinate = flow_.coordinates[i % flow_.states];
      magnitudes_[i] = coordinate.held_size();
      if (i >= flow_.states || coordinate.scale != Scale::positive) continue;
      // One that is far below where it is heading counts as a small part of that.
      const double heading = heading_share * lanes_[lane].length * std::abs(rates_[0][i * w + lane]);
      magnitudes_[i] = std::max({std::abs(lane_variables_[i]), heading, least_positive * coordinate.size});
    }
    implicit_[lane].begin(flow_, *jacobian_, lane_variables_, lane_lags_, magnitudes_, lanes_[lane].length);
    work_ += jacobian_->step_cost;
  }
}

// From the rates at this stage to those at the next.
template <int Stage>
void Ensemble::take_stage() {
  const int w = width();
  const auto rates = pointers_to(rates_);
  for (int at = 0, count = flow_.size() * w; at < count; ++at) {
    variables_[at] = start_[at] + lengths_[at] * weighted_rates<Stage + 1>(dopri5::a[Stage], rates, at);
  }
  for (const int lane : stiff_lanes_) {
    implicit_[lane].next_stage(Stage, &start_[lane], &rates_[Stage][lane], &variables_[lane], w);
  }
  double* clock = &variables_[flow_.time_variable() * w];
  for (Lane& lane : lanes_) {
    lane.offset =
        lane.length * (lane.orbit->control.stiff ? Rosenbrock::fractions : dopri5::fractions)[Stage + 1];
    *clock++ = lane.orbit->time + lane.offset;
  }
  if (!lags_.empty()) load_past(false);
  evaluate(rate_tape_, rates_[Stage + 1]);
}

void Ensemble::load_past(bool slopes) {
  slopes = slopes || (flow_.varying_lags && flow_.tangents > 0);
  for (int lag = 0; lag < std::ssize(flow_.lags); ++lag) {
    if (flow_.varying_lags && (lag == 0 || flow_.lags[lag].nested)) evaluate(lag_tape_, lags_);
    for (int lane = 0; lane < width(); ++lane) read_past(lane, lag, slopes);
  }
}

// A lag that reaches into the step reads the last piece, carried on, plus a share of what the stage differs
// from that. The share grows to 1 as the lag vanishes, which gives the method for ordinary equations.
void Ensemble::read_past(int lane, int lag, bool slopes) {
  const int w = width();
  const Orbit& orbit = *lanes_[lane].orbit;
  const Path& path = orbit.path;
  const double offset = lanes_[lane].offset;
  const double delay = std::max(lags_[lag * w + lane], 0.0);
  const double time = orbit.time + (offset - delay);
  const int piece = pieces_[lag * w + lane] = path.find(time, pieces_[lag * w + lane]);
  const double per_length = 1 / path.length(piece);
  const double s = std::max((time - path.time(piece)) * per_length, 0.0);
  for (const int term : flow_.lags[lag].terms) {
    const int component = flow_.terms[term].state;
    const Quartic& quartic = path.at(piece, component);
    double value = quartic(s);
    if (delay < offset || delay == 0) {
      const double share = delay == 0 ? 1 : 1 - delay / offset;
      value += share * (variables_[component * w + lane] - quartic(s + delay * per_length));
    }
    // Where a population falls by many orders within a piece, the quartic may dip below zero.
    if (value < 0 && component < flow_.states && flow_.coordinates[component].is_fenced)
      value = std::min(quartic.start, quartic.end());
    variables_[flow_.term_variable(term) * w + lane] = value;
    if (slopes) variables_[flow_.slope_variable(term) * w + lane] = quartic.slope(s) * per_length;
  }
}

// As a multiple of what is allowed; infinite if the step met something undefined.
double Ensemble::error(int lane) const {
  const bool stiff = lanes_[lane].orbit->control.stiff;
  const auto rates = pointers_to(rates_);
  double largest = 0;
  double sum = 0;
  for (int i = 0; i < flow_.size(); ++i) {
    const int at = i * width() + lane;
    const double estimate =
        stiff ? implicit_[lane].error(i) : lengths_[at] * weighted_rates<7>(dopri5::error, rates, at);
    largest = std::max(largest, std::abs(estimate) / allowed_[i]);
    sum += estimate + variables_[at] + rates[6][at];
  }
  return std::isfinite(sum) ? largest : std::numeric_limits<double>::infinity();
}

// The probes that found a fence may have missed a way out, so the rate is asked where the step meets it.
bool Ensemble::breaks_fence(int lane) {
  const int w = width();
  for (int i = 0; i < flow_.states; ++i) {
    const Coordinate& coordinate = flow_.coordinates[i];
    const double start = start_[i * w + lane];
    const double end = variables_[i * w + lane];
    if (!(end < 0 && coordinate.is_fenced && start > fence_reach * coordinate.size)) continue;
    for (int v = 0; v < std::ssize(lane_variables_); ++v) {
      const double last = variables_[v * w + lane];
      lane_variables_[v] =
          v < flow_.states ? std::lerp(start_[v * w + lane], last, start / (start - end)) : last;
    }
    lane_variables_[i] = 0;
    std::vector<double> rates(flow_.size());
    rate_tape_.evaluate(lane_variables_, rates);
    if (!(rates[i] < 0)) return true;
  }
  return false;
}

void Ensemble::judge(int lane) {
  Orbit& orbit = *lanes_[lane].orbit;
  Orbit::Control& control = orbit.control;
  weigh(lane);
  const double excess = std::max(error(lane), breaks_fence(lane) ? fence_excess : 0);
  const double length = lanes_[lane].length;
  // The fourth root suits Rosenbrock's estimate. Dormand and Prince's goes as h^5, so it overshoots a little
  // there, which the bounds absorb.
  const double factor = 0.85 / std::sqrt(std::sqrt(excess));
  if (!(excess <= 1 && length > 0)) {
    control.length = length * std::max(factor, 0.2);
    if (++control.rejections > most_rejections ||
        !(*control.length > shortest_length * std::abs(orbit.time))) {
      orbit.fault = Orbit::Fault::stalled;
    }
    return;
  }
  const double growth =
      std::min(factor < 1 ? factor : (1 + 2 * factor) / 3, control.rejections > 0 ? 1.0 : 4.0);
  if (lanes_[lane].at_switch) {
    control.length = std::max(control.length.value_or(0), length * growth);
  } else if (lanes_[lane].end < until_ || !control.length) {
    control.length = length * growth;
  }
  control.rejections = 0;
  accept(lane);
}

void Ensemble::accept(int lane) {
  const int w = width();
  Orbit& orbit = *lanes_[lane].orbit;
  const double length = lanes_[lane].length;
  const auto rates = pointers_to(rates_);
  orbit.time = lanes_[lane].end;
  ++orbit.steps;
  Quartic* quartics = orbit.path.append(orbit.time);
  for (int i = 0; i < orbit.path.width(); ++i) {
    const int at = i * w + lane;
    if (orbit.control.stiff) {
      quartics[i] = implicit_[lane].dense_output(i, start_[at], variables_[at]);
      continue;
    }
    const double change = variables_[at] - start_[at];
    const double a = length * rates[0][at] - change;
    quartics[i] = {start_[at], change, a, change - length * rates[6][at] - a,
                   length * weighted_rates<7>(dopri5::dense, rates, at)};
  }
  for (int i = 0; i < flow_.states; ++i) {
    double& value = variables_[i * w + lane];
    // Below least_positive the error is not controlled, and must not take a population through its face.
    const Coordinate& coordinate = flow_.coordinates[i];
    if (coordinate.scale == Scale::positive && value < 0 && value > -least_positive * coordinate.size)
      value = -value;
    if (coordinate.ceiling && start_[i * w + lane] < *coordinate.ceiling)
      value = std::min(value, *coordinate.ceiling - least_room * coordinate.held_size());
    double& low = orbit.control.low[i];
    double& high = orbit.control.high[i];
    low = std::min(value, low + envelope_closing * (value - low));
    high = std::max(value, high + envelope_closing * (value - high));
  }
  vote_on_stiffness(lane);
  for (int at = lane; at < flow_.size() * w; at += w) {
    start_[at] = variables_[at];
    rates_[0][at] = rates[6][at];
  }
  for (int at = lane; at < std::ssize(lags_); at += w) {
    orbit.longest_lag = std::max(orbit.longest_lag, lags_[at]);
    if (lags_[at] < -negative_lag_slack * tolerance_ * orbit.longest_lag)
      orbit.fault = Orbit::Fault::negative_lag;
    if (orbit.path.shortened() && orbit.time - lags_[at] < orbit.path.time(0))
      orbit.fault = Orbit::Fault::lost_past;
  }
}

}  // namespace taufold::simulation

#include "simulation/field.hpp"

#include <algorithm>
#include <limits>

#include "model/algebra/derivatives.hpp"

namespace taufold::simulation {
namespace {

// How far a varying lag will reach is not known, so the past is kept while it fits in this many bytes, and
// after that for this many times the longest lag so far.
constexpr std::size_t history_budget = std::size_t{16} << 20;
constexpr double lag_margin = 4;

// The slope of a delayed term is a difference over this fraction of the step. Its truncation and rounding
// errors are then both far smaller than the iteration needs.
constexpr double slope_interval = 1e-6;

// A time within breakpoint_margin * |t| of a breakpoint is on it: well above the gap within which two of them
// count as one.
constexpr double breakpoint_margin = 1e-12;

}  // namespace

Field::Field(const model::System& system)
    : Field(model::exact_form(system),
            system.memory ? system.memory->convolutions : std::span<const model::Convolution>()) {}

Field::Field(const model::System& system, std::span<const model::Convolution> convolutions)
    : size_(system.size()), time_variable_(system.time_variable()) {
  Expressions expressions(system);
  forced_ = expressions.forced;
  varying_lags_ = expressions.varying_lags;
  rates_ = {expressions.graph, expressions.rates};
  lag_tape_ = {expressions.graph, expressions.lags};
  rounding_ = {expressions.graph, expressions.rounding};
  switches_ = {expressions.graph, expressions.switches};
  firm_switches_ = {expressions.graph, expressions.firm_switches};
  awake_ = {expressions.graph, expressions.awake};
  levels_ = {expressions.graph, expressions.levels};
  initial_ = {system.graph, system.initial};
  std::vector<model::Node> aux;
  aux.reserve(system.aux.size());
  for (const auto& quantity : system.aux) aux.push_back(quantity.value);
  aux_ = {system.graph, aux};
  held_.resize(expressions.switches.size());
  history_variables_.resize(time_variable_ + 1);
  make_readers(system, expressions);
  make_jacobian(system, expressions);
  for (const model::Convolution& convolution : convolutions) convolvers_.emplace_back(system, convolution);
}

void Field::make_readers(const model::System& system, const Expressions& expressions) {
  readers_.resize(system.lags.size());
  std::vector<int>& row_of = remembered_rows_ = std::vector<int>(size_, -1);
  for (int term = 0; term < std::ssize(system.delayed); ++term) {
    const auto [state, lag] = system.delayed[term];
    if (row_of[state] < 0) {
      row_of[state] = static_cast<int>(remembered_states_.size());
      remembered_states_.push_back(state);
    }
    Reader& reader = readers_[lag];
    if (reader.states.empty()) reader.first_term = term;
    reader.states.push_back(state);
    reader.rows.push_back(row_of[state]);
  }
  for (int lag = 0; lag < lag_count(); ++lag) {
    std::vector<model::Node> histories;
    for (const int state : readers_[lag].states) histories.push_back(system.history[state]);
    readers_[lag].derivative = system.is_derivative(lag);
    if (readers_[lag].derivative) {
      neutral_ = true;
      model::Graph graph = system.graph;
      const std::array time{graph.variable(time_variable_)};
      const std::array one{graph.constant(1)};
      const std::vector<model::Node> slopes = model::directional_derivative(graph, histories, time, one);
      readers_[lag].history = {graph, slopes};
    } else {
      readers_[lag].history = {system.graph, histories};
    }
    readers_[lag].nested = expressions.nested[lag];
  }
}

void Field::make_jacobian(const model::System& system, Expressions& expressions) {
  // The iteration does without the small share that a step has in an integral.
  std::vector<model::Node> inputs(time_variable_ - system.integrals);
  for (int i = 0; i < std::ssize(inputs); ++i) inputs[i] = expressions.graph.variable(i);
  model::Graph& graph = expressions.graph;
  std::vector<std::vector<model::Partial>> lag_partials(system.lags.size());
  for (const auto& partial : model::jacobian(graph, expressions.lags, std::span(inputs).first(size_))) {
    lag_partials[partial.row].push_back(partial);
  }
  std::vector<model::Node> values;
  for (const auto& [row, column, value] : model::jacobian(graph, expressions.rates, inputs)) {
    const auto term = column < size_ ? model::DelayedTerm{column, -1} : system.delayed[column - size_];
    pattern_.push_back({row, term.state, term.lag});
    values.push_back(value);
    if (term.lag < 0) continue;
    // d x(t - lag) = -x'(t - lag) d lag. Those slopes are variables that follow the held switches.
    const model::Node slope =
        graph.variable(time_variable_ + 1 + static_cast<int>(held_.size()) + column - size_);
    for (const model::Partial& partial : lag_partials[term.lag]) {
      pattern_.push_back({row, partial.column, -1});
      values.push_back(graph.negate(graph.multiply(graph.multiply(value, slope), partial.value)));
    }
  }
  jacobian_ = {graph, values};
}

// A difference is good enough for the slopes, since the Jacobian only guides an iteration.
void Field::jacobian(const Segment& step, double fraction, std::span<double> values) {
  load(step, fraction);
  const std::size_t first_slope = variables_.size();
  if (varying_lags_) {
    const double shift = slope_interval * step.length;
    const std::vector<double> terms(variables_.begin() + size_, variables_.begin() + time_variable_);
    for (int k = 0; k < lag_count(); ++k)
      read(readers_[k], step, time(0) - std::max(lag(k, 0), 0.0) - shift, 0);
    variables_.resize(first_slope + terms.size());
    for (std::size_t i = 0; i < terms.size(); ++i) {
      variables_[first_slope + i] = (terms[i] - variables_[size_ + i]) / shift;
      variables_[size_ + i] = terms[i];
    }
  }
  evaluate(jacobian_, values);
}

void Field::restart(std::span<const double> parameters, double time) {
  for (auto* tape : {&rates_, &lag_tape_, &rounding_, &jacobian_, &switches_, &firm_switches_, &awake_,
                     &levels_, &aux_, &initial_}) {
    tape->set_parameters(parameters);
  }
  for (Reader& reader : readers_) {
    reader.history.set_parameters(parameters);
    reader.reads_solution = false;
    reader.hint = 0;
  }
  for (Convolver& convolver : convolvers_) convolver.restart(parameters, time);
  std::ranges::fill(held_, 0.0);
  past_.reset(remembered_states_);
  start_time_ = horizon_ = time;
  longest_lag_ = 0;
  shortest_lag_ = varying_lags_ || !convolvers_.empty() ? 0 : std::numeric_limits<double>::infinity();
  shortest_derivative_lag_ = std::numeric_limits<double>::infinity();
  if (varying_lags_) return;
  lags_.resize(readers_.size());
  lag_tape_.evaluate({}, lags_);
  for (const double value : lags_) shortest_lag_ = std::min(shortest_lag_, value);
  for (int k = 0; k < lag_count(); ++k) {
    if (is_derivative(k) && lags_[k] > 0)
      shortest_derivative_lag_ = std::min(shortest_derivative_lag_, lags_[k]);
  }
}

Eigen::VectorXd Field::initial_state() {
  Eigen::VectorXd state(size_);
  initial_.evaluate({}, {state.data(), static_cast<std::size_t>(size_)});
  return state;
}

void Field::load_clock(const Segment& step, std::span<const double> fractions) {
  points_ = static_cast<int>(fractions.size());
  variables_.resize((time_variable_ + 1 + held_.size()) * points_);
  lags_.resize(readers_.size() * points_);
  double* variable = &variables_[time_variable_ * points_];
  for (const double fraction : fractions) *variable++ = step.time + fraction * step.length;
  for (const double value : held_) variable = std::fill_n(variable, points_, value);
}

void Field::load(const Segment& step, std::span<const double> fractions) {
  load_clock(step, fractions);
  for (int point = 0; point < points_; ++point) {
    const StageWeights weights = basis(fractions[point]);
    for (int i = 0; i < size_; ++i) variables_[i * points_ + point] = step.value(i, weights);
  }
  load_delayed(step, false);
  if (!convolvers_.empty()) load_integrals(step, fractions);
}

double* Field::load_point(const Segment& step) {
  if (points_ == 1 && held_.empty() && readers_.empty() && !variables_.empty()) return variables_.data();
  const double start = 0;
  load_clock(step, {&start, 1});
  lag_tape_.evaluate(variables_, lags_);
  return variables_.data();
}

void Field::load_stages(const Segment& step, bool again) {
  if (!again) load_clock(step, nodes);
  Eigen::Map<Stages>(variables_.data(), size_, stages) = step.increments.colwise() + step.start;
  load_delayed(step, again && !varying_lags_);
  if (!convolvers_.empty()) load_integrals(step, nodes);
}

void Field::load_delayed(const Segment& step, bool again) {
  lost_past_ = false;
  for (int index = 0; index < lag_count(); ++index) {
    // A nested lag uses the terms of earlier lags, which have just been read.
    if (!again && (index == 0 || readers_[index].nested)) evaluate(lag_tape_, lags_);
    if (again && lag(index, 0) >= step.length) continue;
    for (int point = 0; point < points_; ++point) {
      read(readers_[index], step, time(point) - std::max(lag(index, point), 0.0), point);
    }
  }
}

void Field::load_integrals(const Segment& step, std::span<const double> fractions) {
  point_variables_.resize(time_variable_ + 1);
  const int first = time_variable_ - static_cast<int>(convolvers_.size());
  for (int point = 0; point < points_; ++point) {
    for (int k = 0; k <= time_variable_; ++k) point_variables_[k] = variables_[k * points_ + point];
    for (int k = first; k < time_variable_; ++k) {
      variables_[k * points_ + point] = convolvers_[k - first](
          point_variables_, {past_, remembered_rows_, step}, fractions[point] * step.length, point);
    }
  }
}

void Field::read_all(const Segment& step, double time) {
  for (int index = 0; index < lag_count(); ++index) read(readers_[index], step, time - lags_[index], 0);
}

void Field::read(Reader& reader, const Segment& step, double time, int point) {
  const auto count = reader.states.size();
  const auto term = [&](std::size_t i) -> double& {
    return variables_[(size_ + reader.first_term + i) * points_ + point];
  };
  if (!reader.reads_solution) {
    history_variables_.back() = std::min(time, start_time_);
    history_values_.resize(count);
    reader.history.evaluate(history_variables_, history_values_);
    for (std::size_t i = 0; i < count; ++i) term(i) = history_values_[i];
    return;
  }
  if (reader.derivative) return read_derivatives(reader, step, time, point);
  time = std::max(time, start_time_);
  const bool finished = time < step.time;
  const Segment* segment = finished ? past_.find(time, reader.hint) : &step;
  if (segment == nullptr) {
    lost_past_ = true;
    for (std::size_t i = 0; i < count; ++i) term(i) = std::numeric_limits<double>::quiet_NaN();
    return;
  }
  const StageWeights weights = segment->weights_at(time);
  const auto& rows = finished ? reader.rows : reader.states;
  for (std::size_t i = 0; i < count; ++i) term(i) = segment->value(rows[i], weights);
}

// A derivative jumps at a breakpoint, so the ends of a step must read the side that its inside reads.
void Field::read_derivatives(Reader& reader, const Segment& step, double time, int point) {
  const double lag = this->lag(static_cast<int>(&reader - readers_.data()), point);
  const double margin = breakpoint_margin * std::max({std::abs(step.time), std::abs(time), step.length});
  const double middle = step.time + step.length / 2 - lag;
  const double inside = std::max(std::clamp(middle, time - margin, time + margin), start_time_);
  const bool finished = inside < step.time;
  const Segment* segment = finished ? past_.find(inside, reader.hint) : &step;
  lost_past_ = lost_past_ || segment == nullptr;
  const auto& rows = finished ? reader.rows : reader.states;
  const StageWeights slopes =
      basis_slope(segment ? std::clamp((time - segment->time) / segment->length, 0.0, 1.0) : 0);
  for (std::size_t i = 0; i < rows.size(); ++i) {
    variables_[(size_ + reader.first_term + i) * points_ + point] =
        segment ? segment->slope(rows[i], slopes) : std::numeric_limits<double>::quiet_NaN();
  }
}

void Field::remember(const Segment& step) {
  for (const double value : lags_) longest_lag_ = std::max(longest_lag_, value);
  past_.append(step);
  if (varying_lags_ && past_.bytes() < history_budget) return;
  // From the step's start, so that the step itself can still be loaded.
  horizon_ = std::max(horizon_, step.time - (varying_lags_ ? lag_margin : 1.01) * longest_lag_);
  past_.forget_before(horizon_);
}

}  // namespace taufold::simulation

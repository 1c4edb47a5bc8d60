#include "attractors/context.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numbers>

namespace taufold::attractors {
namespace {

constexpr double work_between_polls = 1e6;

}  // namespace

SearchContext::SearchContext(const model::System& equations, const StateSpace& state_space,
                             const Query& asked)
    : system(equations),
      space(state_space),
      query(asked),
      flow(system, simulation::choose_coordinates(system, query.parameters, space.sizes, space.angles)),
      ensemble(flow, query.parameters),
      random(query.seed),
      rates_(system.graph, system.rates),
      constraints_(system.graph, system.constraints) {
  rates_.set_parameters(query.parameters);
  constraints_.set_parameters(query.parameters);
  for (const model::DelayedTerm& term : system.delayed) delayed_states.push_back(term.state);
  std::ranges::sort(delayed_states);
  delayed_states.erase(std::unique(delayed_states.begin(), delayed_states.end()), delayed_states.end());
}

double SearchContext::difference(int state, double a, double b) const {
  const bool wraps = scale(state) == Scale::angle && std::abs(a - b) > std::numbers::pi;
  return wraps ? std::remainder(a - b, 2 * std::numbers::pi) : a - b;
}

double SearchContext::held(int state, double value) const {
  if (scale(state) != Scale::logarithmic) return value;
  return std::log(std::max(std::abs(value) / space.sizes[state], std::numeric_limits<double>::min()));
}

std::vector<double> SearchContext::evaluate_at(model::Tape& tape, const std::vector<double>& state) const {
  std::vector<double> variables = state;
  for (const model::DelayedTerm& term : system.delayed) variables.push_back(state[term.state]);
  variables.push_back(0);
  std::vector<double> values(tape.output_count());
  tape.evaluate(variables, values);
  return values;
}

bool SearchContext::is_defined_at(const std::vector<double>& state) {
  return std::ranges::all_of(evaluate_at(rates_, state), [](double rate) { return std::isfinite(rate); });
}

double SearchContext::margin_at(const std::vector<double>& state) {
  if (system.constraints.empty()) return std::numeric_limits<double>::infinity();
  return std::ranges::min(evaluate_at(constraints_, state));
}

double SearchContext::longest_lag_at(const std::vector<double>& state) {
  if (flow.lags.empty()) return 0;
  std::vector<double> values(size());
  std::vector<double> units = space.sizes;
  for (int i = 0; i < size(); ++i) {
    values[i] = held(i, state[i]);
    units[i] = std::copysign(units[i], state[i]);
  }
  return ensemble.longest_lag(values, units);
}

int SearchContext::steps_between_polls(double cost) {
  return static_cast<int>(std::max(work_between_polls / cost, 1.0));
}

void SearchContext::advance(std::span<Orbit* const> orbits, long tries, double tolerance) {
  const int most = steps_between_polls(ensemble.step_cost() * static_cast<double>(orbits.size()));
  for (; tries > 0 && !must_stop(); tries -= most) {
    ensemble.advance(orbits, static_cast<int>(std::min<long>(tries, most)), tolerance);
  }
}

bool SearchContext::must_stop() {
  if (!cancelled_ && query.cancelled && work() >= next_poll_) {
    cancelled_ = query.cancelled();
    next_poll_ = work() + work_between_polls / 2;
  }
  return cancelled_ || work() >= query.work_limit;
}

}  // namespace taufold::attractors

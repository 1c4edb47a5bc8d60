#include "portrait/long_run.hpp"

#include <algorithm>
#include <numbers>

#include "attractors/context.hpp"
#include "attractors/description.hpp"
#include "attractors/stroboscope.hpp"
#include "model/system/forcing.hpp"
#include "model/system/unforced.hpp"

namespace taufold::portrait {
namespace {

constexpr double run_tolerance = 1e-6;
// A run ends once some state has turned this often, or after this many periods of a forcing.
constexpr int run_turns = 160;
constexpr int run_periods = 5000;
constexpr long most_run_steps = 30'000;
constexpr long most_forced_steps = 400'000;
constexpr int steps_between_looks = 50;
constexpr int rows_in_a_step = 4;
// The logarithm of a population that has died out.
constexpr double extinct_logarithm = -700;

simulation::Orbit orbit_from(const attractors::SearchContext& context, const attractors::Samples& last) {
  const attractors::SampledFunction samples(last, false);
  simulation::Orbit orbit(context.flow, last.times, [&](double time, int i) {
    if (context.scale(i) != simulation::Scale::logarithmic) return samples.plain(time, i);
    if (samples.is_logarithmic(i))
      return samples.column(time, i) - std::log(context.flow.coordinates[i].size);
    return std::max(context.held(i, samples.plain(time, i)), extinct_logarithm);
  });
  for (int i = 0; i < context.size(); ++i) {
    if (samples.plain(last.times.back(), i) < 0) orbit.units[i] *= -1;
  }
  return orbit;
}

Trajectory rows_of(const attractors::SearchContext& context, const simulation::Orbit& orbit,
                   std::vector<double> times) {
  const model::System& system = context.system;
  std::vector<model::Node> nodes;
  for (const auto* quantities : {&system.reported, &system.aux}) {
    for (const model::Quantity& quantity : *quantities) nodes.push_back(quantity.value);
  }
  model::Tape outputs(system.graph, nodes);
  model::Tape lag_tape(system.graph, system.lags);
  outputs.set_parameters({});
  lag_tape.set_parameters({});
  const std::size_t states = system.reported.size();
  Trajectory rows{std::move(times), std::vector<std::vector<double>>(states),
                  std::vector<std::vector<double>>(system.aux.size())};
  std::vector<double> variables(system.time_variable() + 1);
  std::vector<double> lags(system.lags.size());
  std::vector<double> values(nodes.size());
  for (const double time : rows.t) {
    variables.back() = time;
    for (int i = 0; i < system.size(); ++i) variables[i] = context.plain(orbit, i, time);
    for (int k = 0; k < std::ssize(system.delayed) && !system.aux.empty(); ++k) {
      if (k == 0 || system.state_dependent_lags) lag_tape.evaluate(variables, lags);
      variables[system.size() + k] =
          context.plain(orbit, system.delayed[k].state, time - lags[system.delayed[k].lag]);
    }
    outputs.evaluate(variables, values);
    for (std::size_t i = 0; i < values.size(); ++i)
      (i < states ? rows.state[i] : rows.aux[i - states]).push_back(values[i]);
  }
  return rows;
}

}  // namespace

LongRun run_on(const Subject& subject, const attractors::Samples& last, double lead) {
  const auto& forcing = subject.system.forcing;
  const model::System system = forcing ? model::with_clock(subject.system) : subject.system;
  const attractors::StateSpace space = forcing ? attractors::space_with_clock(subject.space) : subject.space;
  const attractors::Query query;
  attractors::SearchContext context(system, space, query);
  simulation::Orbit orbit = orbit_from(context, last);
  const simulation::Path& path = orbit.path;
  const double clock = orbit.state.back();
  const double period = forcing ? forcing->period({}) : 0;
  const int first = path.pieces();

  std::vector<int> turns(system.size());
  const auto goes_on = [&] {
    if (orbit.fault || orbit.steps >= (forcing ? most_forced_steps : most_run_steps) || subject.cancelled())
      return false;
    return forcing ? orbit.time < orbit.start_time + lead + run_periods * period
                   : std::ranges::max(turns) < run_turns;
  };
  for (int piece = first + 1; goes_on();) {
    context.ensemble.advance(std::array{&orbit}, steps_between_looks, run_tolerance);
    for (; piece < path.pieces(); ++piece) {
      for (int i = 0; i < system.size() && path.time(piece) > orbit.start_time + lead; ++i)
        turns[i] += path.at(piece, i).change * path.at(piece - 1, i).change < 0 ? 1 : 0;
    }
  }

  LongRun run;
  std::vector<double> times;
  for (int piece = first; piece < path.pieces(); ++piece) {
    for (int row = 0; row < rows_in_a_step; ++row)
      times.push_back(path.time(piece) + path.length(piece) * row / rows_in_a_step);
  }
  if (forcing) {
    const double phase = clock / (2 * std::numbers::pi);
    const double whole = orbit.start_time + (std::ceil(phase) - phase) * period;
    for (int k = 0; whole + k * period < orbit.time; ++k) run.strobes.push_back(whole + k * period);
  }
  run.rows = rows_of(context, orbit, std::move(times));
  return run;
}

}  // namespace taufold::portrait

#pragma once

#include <vector>

#include "attractors/search.hpp"
#include "simulation/ensemble.hpp"
#include "simulation/random.hpp"

namespace taufold::attractors {

using simulation::Orbit;
using simulation::Path;
using simulation::Scale;

/// What the parts of one search share: the equations at its parameter values, and the work spent.
class SearchContext {
 public:
  SearchContext(const model::System& equations, const StateSpace& state_space, const Query& asked);
  SearchContext(const SearchContext&) = delete;
  SearchContext& operator=(const SearchContext&) = delete;

  int size() const { return flow.states; }
  Scale scale(int state) const { return flow.coordinates[state].scale; }
  /// Whether the state stands for the time of a forcing; see stroboscope.hpp.
  bool is_clock(int state) const { return system.clock && state == size() - 1; }
  bool is_population(int state) const {
    return scale(state) == Scale::positive || scale(state) == Scale::logarithmic;
  }
  /// a - b in a state, the shorter way round for an angle.
  double difference(int state, double a, double b) const;
  /// The number that an orbit holds for a value of the state. A logarithm loses the sign.
  double held(int state, double value) const;
  double plain(const Orbit& orbit, int state, double time) const {
    return orbit.plain(flow, state, orbit.path.value(time, state));
  }

  // For an orbit that rests at the state.
  std::vector<double> rates_at(const std::vector<double>& state) { return evaluate_at(rates_, state); }
  bool is_defined_at(const std::vector<double>& state);
  /// The least of the domain's constraints other than bounds; negative outside it.
  double margin_at(const std::vector<double>& state);
  double longest_lag_at(const std::vector<double>& state);

  /// Advances the orbits, unless the work runs out or the search is cancelled.
  void advance(std::span<Orbit* const> orbits, long tries, double tolerance);
  /// How many steps of this cost may pass between two looks at `must_stop`.
  static int steps_between_polls(double cost);
  void charge(double amount) { other_work_ += amount; }
  double work() const { return ensemble.work() + other_work_; }
  bool must_stop();

  const model::System& system;
  const StateSpace& space;
  const Query& query;
  const simulation::Flow flow;
  simulation::Ensemble ensemble;
  simulation::Random random;
  std::vector<int> delayed_states;  ///< Those that are used with a lag, once each.

 private:
  std::vector<double> evaluate_at(model::Tape& tape, const std::vector<double>& state) const;

  model::Tape rates_;
  model::Tape constraints_;
  double other_work_ = 0;
  double next_poll_ = 0;
  bool cancelled_ = false;
};

}  // namespace taufold::attractors

#pragma once

#include <vector>

#include "model/algebra/tape.hpp"
#include "simulation/coordinates.hpp"

namespace taufold::simulation {

/// A system's equations in chosen coordinates, and after them its variational equations for some tangent
/// vectors. Component k n + i is state i of the orbit for k = 0, and of a tangent for k > 0; delayed terms
/// are numbered likewise. Immutable. See docs/methods/simulation.md.
///
/// Variables: the components, the delayed terms, the slope of each term, time, and for each state the unit in
/// x = unit * exp(held value), which carries the sign of a logarithmic state.
struct Flow {
  Flow(const model::System& system, std::vector<Coordinate> chosen, int tangent_count = 0);

  int size() const { return states * (1 + tangents); }
  int term_variable(int term) const { return size() + term; }
  int slope_variable(int term) const { return term_variable(static_cast<int>(terms.size())) + term; }
  int time_variable() const { return slope_variable(static_cast<int>(terms.size())); }
  int unit_variable(int state) const { return time_variable() + 1 + state; }

  int states;
  int tangents;
  std::vector<Coordinate> coordinates;

  std::vector<model::DelayedTerm> terms;  ///< The `state` of each is a component.
  struct Lag {
    std::vector<int> terms;
    bool nested = false;  ///< It uses a delayed term.
  };
  std::vector<Lag> lags;
  bool varying_lags = false;

  /// Set if the last state is the clock of this forcing.
  std::shared_ptr<const model::Forcing> clock;

  model::Graph graph;
  std::vector<model::Node> rates;
  model::Tape rate_tape;
  model::Tape lag_tape;
  /// Of one evaluation of the rates, in units of about one multiplication.
  double cost = 0;
};

/// Of evaluating the expressions once, in units of about one multiplication.
double cost_of(const model::Graph& graph, std::span<const model::Node> expressions);

}  // namespace taufold::simulation

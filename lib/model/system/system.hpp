#pragma once

#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "model/algebra/graph.hpp"
#include "model/system/form.hpp"
#include "taufold/model.hpp"

namespace taufold::model {

class Forcing;
struct Memory;
struct Space;

/// The value of a state at time t - lags[lag].
struct DelayedTerm {
  int state;
  int lag;
};

struct Quantity {
  std::string name;
  Node value;
};

/// x' = rates(x, delayed terms, t; free parameters), with every other parameter folded in as a constant.
///
/// Variables: the n states, then the m delayed terms, then time (variable n + m). Parameter i is free[i].
struct System {
  Graph graph;
  std::vector<std::string> states;
  std::vector<Node> rates;

  /// Distinct lags; one that is identically zero is removed. A lag may use parameters, states, and the
  /// delayed terms of earlier lags.
  std::vector<Node> lags;
  std::vector<DelayedTerm> delayed;  ///< Ordered by lag.
  bool state_dependent_lags = false;
  /// For each lag, or for none: if its terms are derivatives of the states, their order. That is 1 in a
  /// neutral equation. A lag may then be zero, or be listed once for values and once for derivatives.
  std::vector<std::optional<Node>> derivative_orders;
  /// For each state, the order of the Caputo derivative that its rate gives, in parameters. Empty if all
  /// are 1.
  std::vector<Node> orders;

  std::vector<std::string> free;  ///< The free parameters, as the model spells them.
  NamedValues parameters;         ///< All parameters, after the overrides.

  /// The domain: constant bounds on states, infinite where there is none, and expressions that must not be
  /// negative.
  std::vector<double> lower;
  std::vector<double> upper;
  std::vector<Node> constraints;

  /// Each state at t <= 0, in time and parameters; 0 where the model gives none.
  std::vector<Node> history;
  /// Each state at the start, in parameters. Differs from the history where `init` and `x(0)=` are both
  /// given.
  std::vector<Node> initial;
  bool has_initial_values = false;

  std::vector<Quantity> aux;
  /// The model's own states, in terms of this system's. They differ once conserved totals are eliminated; a
  /// bare quasi-polynomial has none. Those in `left_out` are missing.
  std::vector<Quantity> reported;
  /// For each state, its index in `reported`.
  std::vector<int> reported_index;
  /// Each eliminated total in words: "S + I stays at its initial value 1".
  std::vector<std::string> conserved;
  /// The running totals, and the states and aux quantities that are made of them.
  std::vector<std::string> left_out;
  /// The model is too large for a full search, so a total may remain, and then no equilibrium is isolated.
  bool totals_may_remain = false;
  /// All that the user should know of how the model was taken, `conserved` included.
  std::vector<std::string> notes;

  /// Set if the form has responses. Time is then counted in periods of the forcing, except in the history.
  std::shared_ptr<const Forcing> forcing;
  /// Set if the last state is an angle that stands for the time of this forcing; see with_clock.
  std::shared_ptr<const Forcing> clock;

  Form form = forms::flow;
  /// The name of the variable of the characteristic function.
  std::string root_variable = "λ";

  /// Set if the model has distributed delays, or in a diagram delays that only `aux` uses; see memory.hpp.
  std::shared_ptr<const Memory> memory;
  /// In a Memory's exact form: how many variables before time stand for integrals.
  int integrals = 0;

  /// With diffusion, this is the system of the uniform states, and here is the rest; see space.hpp.
  std::shared_ptr<const Space> space;

  int size() const { return static_cast<int>(states.size()); }
  bool is_derivative(int lag) const { return !derivative_orders.empty() && derivative_orders[lag]; }
  int time_variable() const { return size() + static_cast<int>(delayed.size()) + integrals; }
};

enum class Purpose {
  analysis,   ///< Time-dependent equations are refused, and conserved and running totals are removed.
  diagram,    ///< The same, but a periodic forcing is accepted.
  simulation  ///< The equations as they are; a bare quasi-polynomial is refused.
};

/// A parameter left free, and the values that it will take.
struct FreeParameter {
  std::string name;
  double low;
  double high;
  /// A sweep gives the range above as one value, and here that of its cells, on which kernels must be
  /// resolved.
  std::optional<std::pair<double, double>> swept;
};

/// Throws InputError for an unknown name, and for equations that do not suit the purpose or the given values,
/// such as a lag that is negative at a corner of the free ranges. `initial` replaces the initial value and
/// the history of the states that it names. `held_time` replaces time everywhere but in the history.
System make_system(const Model& model, Purpose purpose, const NamedValues& overrides = {},
                   std::span<const FreeParameter> free = {}, const NamedValues& initial = {},
                   std::optional<double> held_time = {});

/// Throws an InputError if an order of a derivative, or a power in a bare quasi-polynomial, is out of bounds
/// somewhere in the ranges. `system` has those parameters free, but was made for narrower ranges.
void check_orders(const Model& model, const System& system, std::span<const FreeParameter> ranges);

/// A positive size for each state at which the terms of its equations balance. It follows a change of units.
std::vector<double> typical_sizes(const System& system, std::span<const double> parameters);

}  // namespace taufold::model

#include "model/system/system.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "model/algebra/traversal.hpp"
#include "model/integrals/plan.hpp"
#include "model/syntax/names.hpp"
#include "model/system/differences.hpp"
#include "model/system/equations.hpp"
#include "model/system/memory.hpp"

namespace taufold::model {
namespace {

constexpr double no_bound = std::numeric_limits<double>::infinity();

/// Settles the value of each parameter, and which are free.
class ParameterChoice {
 public:
  ParameterChoice(const Definition& definition, const NamedValues& overrides,
                  std::span<const FreeParameter> free, System& system)
      : definition_(definition), system_(system), free_index_(definition.parameters.size(), -1) {
    system.parameters = parameter_values(definition, overrides);
    for (const FreeParameter& parameter : free) release(parameter.name);
  }

  Node node(int parameter) const {
    const int index = free_index_[parameter];
    return index >= 0 ? system_.graph.parameter(index)
                      : system_.graph.constant(system_.parameters[parameter].second);
  }

 private:
  void release(const std::string& name) {
    const int index = find_parameter(definition_, name);
    check_may_change(definition_, index);
    if (free_index_[index] >= 0) throw InputError("error: the parameter " + quote(name) + " is varied twice");
    free_index_[index] = static_cast<int>(system_.free.size());
    system_.free.push_back(definition_.parameters[index].first);
  }

  const Definition& definition_;
  System& system_;
  std::vector<int> free_index_;
};

void fold_equations(const Definition& definition, Rewriter& fold, Equations& equations) {
  System& system = equations.system;
  system.states = definition.states;
  for (int i = 0; i < system.size(); ++i) {
    system.rates.push_back(fold(definition.rates[i].value));
    system.reported.push_back({system.states[i], system.graph.variable(i)});
    system.reported_index.push_back(i);
  }
  for (const NamedFormula& aux : definition.aux) system.aux.push_back({aux.name, fold(aux.formula.value)});
  for (const auto& [low, high, place] : definition.domain)
    equations.domain.push_back({fold(low), fold(high), place});
  for (const auto& [value, place] : definition.lags) equations.lags.push_back({fold(value), place});
}

}  // namespace

void split_domain(Equations& equations, const Source& source) {
  System& system = equations.system;
  Graph& graph = system.graph;
  system.lower.assign(system.size(), -no_bound);
  system.upper.assign(system.size(), no_bound);
  const auto is_state = [&](Node node) {
    return graph.op(node) == Op::variable && graph.index(node) < system.size();
  };
  for (const auto& [low, high, place] : equations.domain) {
    const std::optional<double> least = graph.constant_value(low);
    const std::optional<double> most = graph.constant_value(high);
    bool empty = std::isnan(least.value_or(0)) || std::isnan(most.value_or(0));
    if (least && most) {
      empty = empty || *least > *most;
    } else if ((least && is_state(high)) || (most && is_state(low))) {
      const int i = graph.index(least ? high : low);
      system.lower[i] = std::max(system.lower[i], least.value_or(-no_bound));
      system.upper[i] = std::min(system.upper[i], most.value_or(no_bound));
      empty = empty || system.lower[i] > system.upper[i];
    } else {
      system.constraints.push_back(graph.subtract(high, low));
    }
    if (empty)
      source.fail(place, "the domain is empty: this cannot hold at the given parameter and initial values");
  }
}

System make_system(const Model& model, Purpose purpose, const NamedValues& overrides,
                   std::span<const FreeParameter> free, const NamedValues& initial,
                   std::optional<double> held_time) {
  const Definition& definition = Definition::of(model);
  if (!definition.space.empty())
    return make_uniform_system(definition, purpose, overrides, free, initial, held_time);
  return make_plain_system(definition, purpose, overrides, free, initial, Totals::removed, held_time);
}

System make_plain_system(const Definition& definition, Purpose purpose, const NamedValues& overrides,
                         std::span<const FreeParameter> free, const NamedValues& initial, Totals totals,
                         std::optional<double> held_time) {
  Equations equations;
  System& system = equations.system;
  system.notes = definition.notes;
  const ParameterChoice parameters(definition, overrides, free, system);
  const auto folding_time_to = [&](Node time) {
    return Rewriter(definition.graph, system.graph,
                    [&, time](Node node, const Operands&) -> std::optional<Node> {
                      if (definition.graph.op(node) == Op::time) return time;
                      if (definition.graph.op(node) == Op::parameter)
                        return parameters.node(definition.graph.index(node));
                      return std::nullopt;
                    });
  };
  if (held_time) {
    if (!std::isfinite(*held_time)) throw InputError("error: `hold_time` needs a finite number");
    system.notes.push_back("time is held at t = " + number_text(*held_time) + " in the equations");
  }
  Rewriter fold = folding_time_to(held_time ? system.graph.constant(*held_time) : system.graph.time(0));
  if (definition.is_map && !definition.integrals.empty())
    definition.source.fail(definition.integrals[0].place,
                           "a map cannot hold an integral; write a sum over earlier steps");
  fold_equations(definition, fold, equations);
  Rewriter fold_history = folding_time_to(system.graph.time(0));
  set_initial_values(definition, fold_history, initial, system);
  set_orders(definition, fold, free, system);
  settle_neutral_terms(definition, fold, equations);

  if (definition.is_map) make_differences(equations, definition.source);
  if (definition.characteristic) {
    const auto& [variable, formula] = *definition.characteristic;
    system.form = forms::characteristic;
    if (purpose == Purpose::simulation && !system.form.can_be_simulated) {
      definition.source.fail(formula.place,
                             "a bare quasi-polynomial cannot be simulated; use 'roots' or 'diagram'");
    }
    make_companion(equations, {variable, {fold(formula.value), formula.place}}, free, definition.source);
  }
  const bool may_be_forced = purpose == Purpose::diagram && system.form.name == forms::flow.name &&
                             system.form.has_exponents && definition.integrals.empty();
  if (purpose != Purpose::simulation && !may_be_forced)
    refuse_time_dependence(definition, fold, system.graph);
  refuse_undefined_rates(definition, system);
  if (may_be_forced) read_forcing_period(definition, fold, free, equations);
  refuse_negative_lags(equations, free, definition.source);
  refuse_misplaced_integrals(definition, fold, system.graph, free);
  std::optional<IntegralPlans> integrals = plan_integrals(equations, definition, purpose, free);
  if (purpose == Purpose::simulation) {
    for (int i = 0; i < system.size(); ++i) require_initial_value(definition, system, i);
  } else if (system.form.has_states && totals == Totals::removed) {
    eliminate_conserved_totals(equations, free, definition);
    leave_out_running_totals(equations);
    set_aside_undefined_initial_values(system, free);
  }
  if (integrals) realise_integrals(equations, std::move(*integrals), definition.source, purpose);
  const auto finish = [&](Equations& unfinished, DelaysOf readers) {
    number_delayed_terms(unfinished, purpose, readers);
    split_domain(unfinished, definition.source);
    attach_forcing(definition, free, unfinished);
  };
  // On a cycle, an aux quantity needs its own delayed terms. Among a flow's, they would make an ordinary
  // equation one with delays; so they are in a second system, on which the quantities are observed.
  if (purpose == Purpose::diagram && system.form.has_cycles && !system.form.is_iterated &&
      aux_has_own_delays(system)) {
    Equations observed = equations;
    finish(observed, DelaysOf::rates_and_aux);
    Memory memory = system.memory ? *system.memory : Memory();
    memory.observed = std::move(observed.system);
    system.memory = std::make_shared<const Memory>(std::move(memory));
  }
  finish(equations, system.form.is_iterated ? DelaysOf::rates_and_aux : DelaysOf::rates);
  if (purpose == Purpose::simulation && !definition.init_sets_history && !system.delayed.empty()) {
    system.notes.emplace_back(
        "the model has '@ delay', so as in XPPAUT a state's history is zero unless x(0)= or `start` gives "
        "it");
  }
  return std::move(system);
}

}  // namespace taufold::model

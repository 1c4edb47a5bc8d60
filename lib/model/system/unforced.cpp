#include "model/system/unforced.hpp"

#include <limits>
#include <numbers>

#include "model/algebra/traversal.hpp"
#include "model/system/forcing.hpp"

namespace taufold::model {
namespace {

void rewrite_system(System& system, Rewriter& image) {
  for (std::vector<Node>* nodes :
       {&system.rates, &system.lags, &system.constraints, &system.history, &system.initial})
    *nodes = image(*nodes);
  for (std::vector<Quantity>* quantities : {&system.aux, &system.reported}) {
    for (Quantity& quantity : *quantities) quantity.value = image(quantity.value);
  }
}

System without_forcing(System system) {
  system.forcing.reset();
  system.form = forms::flow;
  return system;
}

// Replaces each term in the rates and lags. The aux quantities, which may use time in any way, are dropped.
void replace_terms(System& system, const Forcing& forcing,
                   const std::function<Node(const Forcing::Term&)>& image) {
  NodeMap<std::optional<Node>> images;
  for (const Forcing::Term& term : forcing.terms()) images[term.node] = image(term);
  Rewriter replace(system.graph, system.graph, [&](Node node, const Operands&) { return images[node]; });
  system.rates = replace(system.rates);
  system.lags = replace(system.lags);
  system.aux.clear();
  system.memory.reset();
}

}  // namespace

System averaged(const System& forced) {
  System system = without_forcing(forced);
  replace_terms(system, *forced.forcing, [](const Forcing::Term& term) { return term.steady; });
  return system;
}

System with_scaled_forcing(const System& forced, std::span<const double> parameters) {
  System system = forced;
  Graph& graph = system.graph;
  const Node scale = graph.parameter(static_cast<int>(parameters.size()));
  replace_terms(system, *forced.forcing, [&](const Forcing::Term& term) {
    return graph.add(term.steady, graph.multiply(scale, graph.subtract(term.node, term.steady)));
  });
  Rewriter fix(graph, graph, [&](Node node, const Operands&) -> std::optional<Node> {
    if (graph.op(node) != Op::parameter) return {};
    return node == scale ? graph.parameter(0) : graph.constant(parameters[graph.index(node)]);
  });
  rewrite_system(system, fix);
  system.free = {"scale"};
  const Node period = graph.constant(forced.forcing->period(parameters));
  system.forcing = std::make_shared<const Forcing>(system, period, std::vector<std::vector<double>>{{1.0}});
  return system;
}

System with_clock(const System& forced) {
  System system = without_forcing(forced);
  Graph& graph = system.graph;
  const int clock = forced.size();
  const Node turn = graph.constant(2 * std::numbers::pi);
  const Node speed = graph.divide(turn, forced.forcing->period_node());
  const auto renumbering = [&](Node time) {
    return Rewriter(graph, graph, [&, time](Node node, const Operands&) -> std::optional<Node> {
      if (graph.op(node) != Op::variable || graph.index(node) < clock) return {};
      return graph.index(node) == forced.time_variable() ? time : graph.variable(graph.index(node) + 1);
    });
  };
  Rewriter to_phase = renumbering(graph.divide(graph.variable(clock), turn));
  rewrite_system(system, to_phase);
  const Node time = graph.variable(forced.time_variable() + 1);
  system.history = renumbering(time)(forced.history);

  system.clock = forced.forcing;
  system.states.emplace_back("clock");
  system.rates.push_back(speed);
  system.history.push_back(graph.multiply(speed, time));
  system.initial.push_back(graph.constant(0));
  system.lower.push_back(-std::numeric_limits<double>::infinity());
  system.upper.push_back(std::numeric_limits<double>::infinity());
  return system;
}

}  // namespace taufold::model

#include <algorithm>
#include <cmath>

#include "model/system/equations.hpp"

namespace taufold::model {
namespace {

/// Whether the node is undefined whatever the state. A choice may still avoid it.
bool is_undefined(const Graph& graph, Node node, NodeMap<char>& undefined) {
  const Op op = graph.op(node);
  const Operands operands = graph.operands(node);
  if (op == Op::constant) return !std::isfinite(graph.constant_value(node).value_or(0));
  if (op == Op::divide) return undefined[operands[0]] != 0 || graph.is_constant(operands[1], 0);
  if (op != Op::add && op != Op::subtract && op != Op::multiply && op != Op::negate) return false;
  return undefined[operands[0]] != 0 || (op != Op::negate && undefined[operands[1]] != 0);
}

void refuse_negative_lag(const Formula& lag, const System& system, std::span<const FreeParameter> free,
                         const Source& source) {
  for (const auto& [value, where] : corner_values(system.graph, lag.value, free)) {
    if (where.empty() && !std::isfinite(value)) source.fail(lag.place, "this lag is not a finite number");
    if (!(value < 0)) continue;
    source.fail(lag.place, "negative lag: it is " + number_text(value) + where +
                               ", which looks into the future, as an equation of advanced type does; " +
                               (where.empty() ? "check its sign and its parameters" : "narrow the range"));
  }
}

}  // namespace

SourceLocation place_of_time(const Definition& definition, Node node, const std::function<int(Node)>& rank) {
  const Graph& graph = definition.graph;
  while (graph.op(node) != Op::time) {
    const Operands operands = graph.operands(node);
    node = std::ranges::max(std::span(operands).first(operand_count(graph.op(node))), {}, rank);
  }
  return graph.index(node);
}

void refuse_time_dependence(const Definition& definition, Rewriter& fold, const Graph& folded_graph) {
  // Only the terms count that the parameter values have left standing.
  const auto uses_time = [&](Node written) { return folded_graph.uses_time_node(fold(written)); };
  for (const Formula& rate : definition.rates) {
    if (!uses_time(rate.value)) continue;
    const SourceLocation place = place_of_time(definition, rate.value, uses_time);
    if (definition.source.text[place] == 'T') {
      definition.source.fail(place,
                             "'T' is not declared, so it means time, and a time-dependent right-hand side "
                             "has no equilibria; if it is a parameter, declare it: par T=VALUE");
    }
    definition.source.fail(
        place,
        definition.integrals.empty()
            ? "a time-dependent right-hand side has no equilibria; fix t with `hold_time` T, set the "
              "forcing to zero, or use 'simulate'; 'diagram' follows the responses of a flow to a "
              "periodic forcing"
            : "a time-dependent right-hand side has no equilibria, and in a model with an integral "
              "the responses to a forcing are not followed; fix t with `hold_time` T, or use 'simulate'");
  }
}

void refuse_undefined_rates(const Definition& definition, const System& system) {
  NodeMap<char> undefined;
  for (const Node node : reachable(system.graph, system.rates)) {
    undefined[node] = is_undefined(system.graph, node, undefined) ? 1 : 0;
  }
  for (int i = 0; i < system.size(); ++i) {
    if (undefined[system.rates[i]] == 0) continue;
    definition.source.fail(
        definition.characteristic ? definition.characteristic->formula.place : definition.rates[i].place,
        "this equation is not finite at the given parameter values; look for a division by "
        "zero, or a root or logarithm of a negative number");
  }
}

void refuse_negative_lags(const Equations& equations, std::span<const FreeParameter> free,
                          const Source& source) {
  const System& system = equations.system;
  std::vector<Node> roots = system.rates;
  for (const Quantity& aux : system.aux) roots.push_back(aux.value);
  NodeMap<char> unchecked;
  for (const Node node : reachable(system.graph, roots)) unchecked[node] = 1;
  for (const Formula& lag : equations.lags) {
    if (unchecked[lag.value] != 0 && !system.graph.varies(lag.value))
      refuse_negative_lag(lag, system, free, source);
    unchecked[lag.value] = 0;
  }
}

}  // namespace taufold::model

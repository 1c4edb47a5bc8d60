#include <algorithm>
#include <utility>

#include "model/algebra/traversal.hpp"
#include "model/system/equations.hpp"

namespace taufold::model {
namespace {

/// The delay nodes in use, by lag and then state. A lag comes after the delayed terms that it is made of,
/// since operands precede their nodes.
std::vector<Node> used_delays(const Equations& equations, Purpose purpose) {
  const System& system = equations.system;
  const Graph& graph = system.graph;
  std::vector<Node> roots = system.rates;
  if (purpose == Purpose::simulation) {
    for (const Quantity& aux : system.aux) roots.push_back(aux.value);
  }
  std::erase_if(roots, [&](Node root) { return !graph.uses_delay_node(root); });
  std::vector<Node> delays = reachable(graph, roots);
  std::erase_if(delays, [&](Node node) { return graph.op(node) != Op::delay; });
  std::ranges::sort(delays, {}, [&](Node node) {
    return std::pair{graph.operands(node)[1], graph.index(graph.operands(node)[0])};
  });
  return delays;
}

}  // namespace

void number_delayed_terms(Equations& equations, Purpose purpose) {
  System& system = equations.system;
  const std::vector<Node> delays = used_delays(equations, purpose);
  const Graph before = std::exchange(system.graph, {});
  Graph& graph = system.graph;

  NodeMap<std::optional<Node>> variables;
  for (const Node delay : delays) {
    const auto [state, lag, unused] = before.operands(delay);
    if (system.lags.empty() || system.lags.back() != lag) system.lags.push_back(lag);
    variables[delay] = graph.variable(system.time_variable());
    system.delayed.push_back({before.index(state), static_cast<int>(system.lags.size()) - 1});
    system.state_dependent_lags = system.state_dependent_lags || before.uses_variables(lag);
  }

  Rewriter number(before, graph, [&](Node node, const Operands& operands) -> std::optional<Node> {
    if (before.op(node) == Op::time) return graph.variable(system.time_variable());
    // A delay that no rate uses takes the value that it has at an equilibrium.
    if (before.op(node) == Op::delay) return variables[node].value_or(operands[0]);
    return std::nullopt;
  });
  system.lags = number(system.lags);
  equations.rewrite(number);
  equations.lags.clear();
}

}  // namespace taufold::model

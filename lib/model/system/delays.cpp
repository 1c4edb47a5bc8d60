#include <algorithm>
#include <tuple>
#include <utility>

#include "model/algebra/traversal.hpp"
#include "model/system/equations.hpp"

namespace taufold::model {
namespace {

bool is_delay(const Graph& graph, Node node) {
  return graph.op(node) == Op::delay || graph.op(node) == Op::derivative;
}

std::optional<Node> derivative_order(const Graph& graph, Node delay) {
  return graph.op(delay) == Op::derivative ? std::optional(graph.operands(delay)[2]) : std::nullopt;
}

/// The delay nodes in use, by lag and then state. A lag comes after the delayed terms that it is made of,
/// since operands precede their nodes.
std::vector<Node> used_delays(Equations& equations, Purpose purpose, DelaysOf readers) {
  System& system = equations.system;
  Graph& graph = system.graph;
  std::vector<Node> roots = system.rates;
  if (purpose == Purpose::simulation || readers == DelaysOf::rates_and_aux) {
    for (const Quantity& aux : system.aux) roots.push_back(aux.value);
  }
  std::erase_if(roots, [&](Node root) { return !graph.uses_delay_node(root); });
  std::vector<Node> delays = reachable(graph, roots);
  const std::size_t roots_before = roots.size();
  // On a cycle that is held in logarithms, a delayed derivative needs the delayed state beside it.
  for (const Node node : delays) {
    if (graph.op(node) != Op::derivative || purpose == Purpose::simulation || !system.form.has_cycles)
      continue;
    roots.push_back(graph.apply(Op::delay, graph.operands(node)[0], graph.operands(node)[1]));
  }
  if (roots.size() > roots_before) delays = reachable(graph, roots);
  std::erase_if(delays, [&](Node node) { return !is_delay(graph, node); });
  std::ranges::sort(delays, {}, [&](Node node) {
    return std::tuple{graph.operands(node)[1], derivative_order(graph, node),
                      graph.index(graph.operands(node)[0])};
  });
  return delays;
}

}  // namespace

bool aux_has_own_delays(const System& system) {
  const auto delays_in = [&](std::span<const Node> roots) {
    return std::ranges::count_if(reachable(system.graph, roots),
                                 [&](Node node) { return is_delay(system.graph, node); });
  };
  std::vector<Node> roots = system.rates;
  for (const Quantity& aux : system.aux) {
    if (system.graph.uses_delay_node(aux.value)) roots.push_back(aux.value);
  }
  return roots.size() > system.rates.size() && delays_in(roots) > delays_in(system.rates);
}

void number_delayed_terms(Equations& equations, Purpose purpose, DelaysOf readers) {
  System& system = equations.system;
  const std::vector<Node> delays = used_delays(equations, purpose, readers);
  const Graph before = std::exchange(system.graph, {});
  Graph& graph = system.graph;

  NodeMap<std::optional<Node>> variables;
  std::vector<std::optional<Node>> orders;
  for (const Node delay : delays) {
    const auto [state, lag, unused] = before.operands(delay);
    const std::optional<Node> order = derivative_order(before, delay);
    if (system.lags.empty() || system.lags.back() != lag || orders.back() != order) {
      system.lags.push_back(lag);
      orders.push_back(order);
    }
    variables[delay] = graph.variable(system.time_variable());
    system.delayed.push_back({before.index(state), static_cast<int>(system.lags.size()) - 1});
    system.state_dependent_lags = system.state_dependent_lags || before.uses_variables(lag);
  }

  Rewriter number(before, graph, [&](Node node, const Operands& operands) -> std::optional<Node> {
    if (before.op(node) == Op::time) return graph.variable(system.time_variable());
    if (before.op(node) == Op::delay) return variables[node].value_or(operands[0]);
    if (before.op(node) == Op::derivative) return variables[node].value_or(graph.constant(0));
    return std::nullopt;
  });
  system.lags = number(system.lags);
  for (std::size_t k = 0; k < orders.size(); ++k) {
    if (!orders[k]) continue;
    system.derivative_orders.resize(orders.size());
    system.derivative_orders[k] = number(orders[k].value_or(Node{}));
  }
  equations.rewrite(number);
  equations.lags.clear();
}

}  // namespace taufold::model

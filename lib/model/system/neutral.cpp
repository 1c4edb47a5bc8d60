// Delayed derivatives. See docs/neutral-equations.md.
#include <algorithm>

#include "model/system/equations.hpp"

namespace taufold::model {
namespace {

bool holds_delayed_derivative(const Graph& graph, std::span<const Node> expressions) {
  return std::ranges::any_of(reachable(graph, expressions),
                             [&](Node node) { return graph.op(node) == Op::derivative; });
}

}  // namespace

void settle_neutral_terms(const Definition& definition, Rewriter& fold, Equations& equations) {
  System& system = equations.system;
  const Graph& graph = system.graph;
  if (!definition.integrals.empty() && (!definition.derivatives.empty() || !system.orders.empty())) {
    definition.source.fail(definition.integrals[0].place,
                           "an integral cannot be combined with delayed derivatives or fractional orders");
  }
  const auto stands = [&](const Formula& written) {
    return holds_delayed_derivative(graph, std::array{fold(written.value)});
  };
  const auto first = std::ranges::find_if(definition.derivatives, stands);
  if (first == definition.derivatives.end()) return;
  std::vector<Node> used = system.rates;
  for (const Quantity& aux : system.aux) used.push_back(aux.value);
  if (!holds_delayed_derivative(graph, used)) return;
  if (definition.is_map) definition.source.fail(first->place, "a map cannot have a derivative");
  if (!system.orders.empty())
    definition.source.fail(first->place, "a delayed derivative cannot be combined with fractional orders");
  for (const Formula& lag : equations.lags) {
    if (graph.varies(lag.value))
      definition.source.fail(
          lag.place,
          "the lags of a neutral equation must be constant, but this one depends on states or time");
  }
  system.form = forms::neutral;
}

}  // namespace taufold::model

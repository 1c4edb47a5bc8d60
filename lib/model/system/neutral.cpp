// Delayed derivatives. See docs/neutral-equations.md.
#include <algorithm>

#include "model/algebra/derivatives.hpp"
#include "model/syntax/characters.hpp"
#include "model/system/equations.hpp"
#include "model/system/lowering.hpp"

namespace taufold::model {
namespace {

bool holds_delayed_derivative(const Graph& graph, std::span<const Node> expressions) {
  return std::ranges::any_of(reachable(graph, expressions),
                             [&](Node node) { return graph.op(node) == Op::derivative; });
}

}  // namespace

// Each delayed term becomes a variable of its own, for the chain rule.
std::optional<Node> rate_of_past(Graph& graph, Node expression) {
  Graph lifted;
  std::vector<Node> terms;
  const Node image = Rewriter(graph, lifted, [&](Node node, const Operands&) -> std::optional<Node> {
    if (graph.op(node) != Op::variable && graph.op(node) != Op::time && graph.op(node) != Op::delay &&
        graph.op(node) != Op::derivative)
      return {};
    terms.push_back(node);
    return lifted.variable(static_cast<int>(terms.size()) - 1);
  })(expression);
  std::vector<Node> inputs(terms.size());
  for (int k = 0; k < std::ssize(terms); ++k) inputs[k] = lifted.variable(k);
  Rewriter restore(lifted, graph, [&](Node node, const Operands&) -> std::optional<Node> {
    return lifted.op(node) == Op::variable ? std::optional(terms[lifted.index(node)]) : std::nullopt;
  });
  Node sum = graph.constant(0);
  for (const Partial& partial : jacobian(lifted, {&image, 1}, inputs)) {
    const Node term = terms[partial.column];
    if (graph.op(term) == Op::variable || graph.op(term) == Op::derivative) return {};
    const auto [state, lag, unused] = graph.operands(term);
    const Node one = graph.constant(1);
    const Node rate = graph.op(term) == Op::time ? one : graph.apply(Op::derivative, state, lag, one);
    sum = graph.add(sum, graph.multiply(restore(partial.value), rate));
  }
  return sum;
}

Node Lowering::differentiate(Node value, SourceLocation place) {
  if (checking_) return value;
  charge(50 + 8 * static_cast<int>(reachable(graph_, {&value, 1}).size()), place);
  const std::optional<Node> rate = rate_of_past(graph_, value);
  if (!rate) {
    source_.fail(
        place,
        "this derivative must be a delayed first derivative, as in x'(t-tau); one at time t makes an "
        "implicit equation, which is not supported: put its right-hand side in its place");
  }
  definition_.derivatives.push_back({*rate, place});
  return *rate;
}

/// ẋ(t - lag).
std::optional<Node> Lowering::call_dotted(const std::string& name, const Expression& call,
                                          const Scope& scope) {
  const Dotted dotted = undotted(name);
  Symbol* symbol = dotted.order == 1 ? symbols_.exact(dotted.name) : nullptr;
  if (symbol == nullptr) return {};
  return differentiate(call_symbol(*symbol, call, scope), call.place);
}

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

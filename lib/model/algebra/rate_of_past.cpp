#include "model/algebra/rate_of_past.hpp"

#include "model/algebra/derivatives.hpp"
#include "model/algebra/traversal.hpp"

namespace taufold::model {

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

}  // namespace taufold::model

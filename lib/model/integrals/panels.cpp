// Where the parts of a planned integral lie, and its kernel on each.
#include <cmath>

#include "model/integrals/affine.hpp"
#include "model/integrals/plan.hpp"

namespace taufold::model {

std::pair<Node, Node> panel_span(Graph& graph, const IntegralPlan& plan, const Panel& panel, Node width) {
  const Node start = plan.starts[panel.segment];
  const Node end = panel.segment + 1 < std::ssize(plan.starts) ? plan.starts[panel.segment + 1] : width;
  const Node length = graph.subtract(end, start);
  return {graph.add(start, graph.multiply(graph.constant(panel.low), length)),
          graph.multiply(graph.constant(panel.high - panel.low), length)};
}

std::vector<Node> panel_coefficients(Graph& graph, const IntegralPlan& plan, const Panel& panel, Node width,
                                     Node variable, int count) {
  const auto [start, length] = panel_span(graph, plan, panel, width);
  const Quadrature rule = gauss_rule(panel.terms);
  std::vector<Node> coefficients(count, graph.constant(0));
  std::vector<double> polynomials(count);
  for (int j = 0; j < panel.terms; ++j) {
    const Node lag = graph.add(start, graph.multiply(graph.constant(rule.nodes[j]), length));
    const Node value = replaced(graph, plan.kernel, variable, lag);
    legendre_values(rule.nodes[j], polynomials);
    for (int k = 0; k < count; ++k) {
      const Node share = graph.constant((2 * k + 1) * rule.weights[j] * polynomials[k]);
      coefficients[k] = graph.add(coefficients[k], graph.multiply(share, value));
    }
  }
  return coefficients;
}

Node gamma_reach(Graph& graph, Node shape, Node rate, double depth) {
  const Node spread = graph.multiply(graph.constant(std::sqrt(2.5 * depth)), graph.apply(Op::sqrt, shape));
  return graph.divide(graph.add(graph.add(shape, spread), graph.constant(depth)), rate);
}

}  // namespace taufold::model

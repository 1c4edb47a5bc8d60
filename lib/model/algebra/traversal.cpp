#include "model/algebra/traversal.hpp"

#include <cmath>

namespace taufold::model {

std::vector<Node> reachable(const Graph& graph, std::span<const Node> roots) {
  std::vector<Node> order;
  NodeMap<char> seen;
  const auto skip = [&](Node node) { return seen[node] != 0; };
  const auto visit = [&](Node node) {
    seen[node] = 1;
    order.push_back(node);
  };
  for (const Node root : roots) walk(graph, root, skip, visit);
  return order;
}

Node Rewriter::image_of(Node node) {
  const Op op = from_.op(node);
  Operands operands{};
  for (int i = 0; i < operand_count(op); ++i) operands[i] = images_[from_.operands(node)[i]].value_or(Node{});
  if (const std::optional<Node> image = rule_(node, operands)) return *image;
  switch (op) {
    case Op::constant: return to_.constant(from_.constant_value(node).value_or(0));
    case Op::variable: return to_.variable(from_.index(node));
    case Op::parameter: return to_.parameter(from_.index(node));
    case Op::time: return to_.time(from_.index(node));
    default: return to_.apply(op, operands[0], operands[1], operands[2]);
  }
}

Node Rewriter::operator()(Node root) {
  walk(
      from_, root, [&](Node node) { return images_[node].has_value(); },
      [&](Node node) { images_[node] = image_of(node); });
  return images_[root].value_or(Node{});
}

std::vector<Node> Rewriter::operator()(std::span<const Node> roots) {
  std::vector<Node> images;
  images.reserve(roots.size());
  for (const Node root : roots) images.push_back((*this)(root));
  return images;
}

std::vector<Node> substitute(Graph& graph, std::span<const Node> expressions,
                             std::span<const Node> replacements) {
  return Rewriter(graph, graph, [&](Node node, const Operands&) -> std::optional<Node> {
    if (graph.op(node) != Op::variable || graph.index(node) >= std::ssize(replacements)) return std::nullopt;
    return replacements[graph.index(node)];
  })(expressions);
}

Node delayed(Graph& graph, Node expression, Node lag) {
  if (graph.op(expression) == Op::variable) return graph.apply(Op::delay, expression, lag);
  return Rewriter(graph, graph, [&](Node node, const Operands& earlier) -> std::optional<Node> {
    switch (graph.op(node)) {
      case Op::variable: return graph.apply(Op::delay, node, lag);
      case Op::time: return graph.subtract(node, lag);
      // x(t - r(t)) at the time t - lag is x(t - lag - r(t - lag)).
      case Op::delay:
      case Op::derivative:
        return graph.apply(graph.op(node), graph.operands(node)[0], graph.add(lag, earlier[1]), earlier[2]);
      default: return std::nullopt;
    }
  })(expression);
}

double value_at(const Graph& graph, Node expression, std::span<const double> parameters) {
  if (const std::optional<double> value = graph.constant_value(expression)) return *value;
  Graph numbers;
  const Node value = Rewriter(graph, numbers, [&](Node node, const Operands&) -> std::optional<Node> {
    if (graph.op(node) != Op::parameter) return std::nullopt;
    return numbers.constant(parameters[graph.index(node)]);
  })(expression);
  return numbers.constant_value(value).value_or(NAN);
}

}  // namespace taufold::model

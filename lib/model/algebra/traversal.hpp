#pragma once

#include <functional>
#include <optional>
#include <span>
#include <vector>

#include "model/algebra/graph.hpp"

// Walks over a graph. None recurses, since a long sum is a deep expression.

namespace taufold::model {

/// A value for each node, at first T{}. Allocated in pages, so that a small walk in a large graph is cheap.
template <class T>
class NodeMap {
 public:
  T& operator[](Node node) {
    const auto index = static_cast<std::size_t>(node);
    if (index / page_size >= pages_.size()) pages_.resize(index / page_size + 1);
    std::vector<T>& page = pages_[index / page_size];
    if (page.empty()) page.resize(page_size);
    return page[index % page_size];
  }

 private:
  static constexpr std::size_t page_size = 256;
  std::vector<std::vector<T>> pages_;
};

/// Calls visit(node) on what `root` is made of, operands first, passing over each node for which skip(node)
/// holds. Once a node is visited, skip must hold for it.
template <class Skip, class Visit>
void walk(const Graph& graph, Node root, const Skip& skip, const Visit& visit) {
  if (skip(root)) return;
  struct PendingNode {
    Node node;
    int next;
  };
  std::vector<PendingNode> stack;
  stack.reserve(16);
  stack.push_back({root, 0});
  while (!stack.empty()) {
    PendingNode& top = stack.back();
    if (top.next == operand_count(graph.op(top.node))) {
      visit(top.node);
      stack.pop_back();
    } else if (const Node operand = graph.operands(top.node)[top.next++]; !skip(operand)) {
      stack.push_back({operand, 0});
    }
  }
}

/// Every node that the roots are made of, once, operands first.
std::vector<Node> reachable(const Graph& graph, std::span<const Node> roots);

/// Copies expressions into another graph, or the same one, and simplifies them on the way.
class Rewriter {
 public:
  /// Given a node and the images of its operands, returns its image, or nothing for a plain copy.
  using Rule = std::function<std::optional<Node>(Node, const Operands&)>;

  Rewriter(const Graph& from, Graph& to, Rule rule) : from_(from), to_(to), rule_(std::move(rule)) {}

  Node operator()(Node root);
  std::vector<Node> operator()(std::span<const Node> roots);

 private:
  Node image_of(Node node);

  const Graph& from_;
  Graph& to_;
  Rule rule_;
  NodeMap<std::optional<Node>> images_;
};

/// The expressions with variable i replaced by replacements[i]; later variables stay.
std::vector<Node> substitute(Graph& graph, std::span<const Node> expressions,
                             std::span<const Node> replacements);

/// The value that an expression with time and delay nodes had at time t - lag.
Node delayed(Graph& graph, Node expression, Node lag);

/// The value of a constant, or of an operation whose operands have the values value_of(operand).
template <class ValueOf>
double value_from_operands(const Graph& graph, Node node, const ValueOf& value_of) {
  if (const std::optional<double> constant = graph.constant_value(node)) return *constant;
  std::array<double, 3> values{};
  for (int i = 0; i < operand_count(graph.op(node)); ++i) values[i] = value_of(graph.operands(node)[i]);
  return compute(graph.op(node), values[0], values[1], values[2]);
}

/// The value of an expression of parameters alone; NaN for any other.
double value_at(const Graph& graph, Node expression, std::span<const double> parameters);

}  // namespace taufold::model

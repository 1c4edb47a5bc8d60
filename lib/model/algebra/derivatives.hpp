#pragma once

#include <span>
#include <vector>

#include "model/algebra/graph.hpp"

namespace taufold::model {

/// The derivative of expression `row` with respect to input `column`.
struct Partial {
  int row;
  int column;
  Node value;
};

/// The partial derivatives that are not identically zero, ordered by row and then column. Each input is a
/// variable or parameter node. Work and size are linear in the model's size for a sparse Jacobian, and for a
/// single expression of many inputs.
std::vector<Partial> jacobian(Graph& graph, std::span<const Node> expressions, std::span<const Node> inputs);

/// sum_i directions[i] * d(expression)/d(inputs[i]), for each expression.
std::vector<Node> directional_derivative(Graph& graph, std::span<const Node> expressions,
                                         std::span<const Node> inputs, std::span<const Node> directions);

}  // namespace taufold::model

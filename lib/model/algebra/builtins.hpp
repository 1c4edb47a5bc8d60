#pragma once

#include <span>
#include <string_view>

#include "model/algebra/graph.hpp"

namespace taufold::model {

/// A built-in function of values.
struct Builtin {
  std::string_view name;
  int arity;
  /// Either one operation, or a recipe made of several.
  Op op = Op::constant;
  Node (*recipe)(Graph&, Node, Node) = nullptr;

  Node operator()(Graph& graph, Node a, Node b) const {
    return recipe != nullptr ? recipe(graph, a, b) : graph.apply(op, a, b);
  }
};

std::span<const Builtin> builtins();

/// Null if there is none of this name.
const Builtin* find_builtin(std::string_view name);

}  // namespace taufold::model

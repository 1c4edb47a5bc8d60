#pragma once

#include <functional>
#include <span>

#include "model/syntax/definition.hpp"

namespace taufold::model {

/// An Op::integral or Op::convolution of the definition's graph, as a multiple of one over a variable s from
/// 0 on, in which each state that s reaches has the lag s + offset. Adds it to the definition's integrals.
/// `is_negative` tells the sign of an expression of parameters.
Node in_normal_form(Definition& definition, Node integral, const std::function<bool(Node)>& is_negative);

/// Whether the expression has a delayed state whose lag is not the variable of an integral.
bool uses_discrete_delay(Graph& graph, Node expression);

/// The expression with each delayed state taken from its history.
Node read_histories(Graph& graph, Node expression, std::span<const Node> histories);

}  // namespace taufold::model

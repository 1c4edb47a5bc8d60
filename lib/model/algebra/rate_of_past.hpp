#pragma once

#include <optional>

#include "model/algebra/graph.hpp"

namespace taufold::model {

/// The derivative in time of an expression of delayed states, for constant lags. Nothing if it has a present
/// state, or a derivative already.
std::optional<Node> rate_of_past(Graph& graph, Node expression);

}  // namespace taufold::model

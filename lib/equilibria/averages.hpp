#pragma once

#include <span>
#include <vector>

#include "model/system/memory.hpp"
#include "spectrum/matrix/linear_system.hpp"

// The exact form of a system with distributed delays, at a constant state.
namespace taufold::equilibria {

/// The value of each average, given those of the states and delayed terms.
std::vector<model::Node> averages_at_rest(model::Graph& graph, const model::Memory& memory,
                                          std::span<const model::Node> variables);

/// The expressions for a linear system's coefficients, in their order.
struct CoefficientNodes {
  std::vector<model::Node> terms;
  std::vector<model::Node> lags;
  std::vector<model::Node> shapes;

  std::vector<model::Node> all() const {
    std::vector<model::Node> nodes = terms;
    for (const auto* more : {&lags, &shapes}) nodes.insert(nodes.end(), more->begin(), more->end());
    return nodes;
  }
};

/// Adds the terms that act through averages, from the rates' derivatives in those. Kernel k comes without a
/// lag in the k-th factor that is added, and in further ones with the lags that its signals have.
void add_averaged_terms(model::Graph& graph, const model::Memory& memory, spectrum::LinearSystem& linear,
                        CoefficientNodes& nodes);

}  // namespace taufold::equilibria

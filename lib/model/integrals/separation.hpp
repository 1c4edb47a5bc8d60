#pragma once

#include <optional>
#include <vector>

#include "model/algebra/graph.hpp"

// What can be read off an integrand in the lag s.

namespace taufold::model {

/// factor kernel(s) signal(t - s). The kernel uses parameters besides, and the factor may use anything but s.
struct SeparatedTerm {
  Node factor;
  Node kernel;
  Node signal;
};

/// The integrand as a sum of such terms, if multiplying out makes it one.
std::optional<std::vector<SeparatedTerm>> separate(Graph& graph, Node integrand, Node variable);

/// factor s^power exp(-rate s).
struct GammaTerm {
  Node factor;
  Node power;
  Node rate;
};

/// The kernel as a sum of such terms, if it is one.
std::optional<std::vector<GammaTerm>> gamma_terms(Graph& graph, Node kernel, Node variable);

/// The values of s, in terms of parameters, at which the expression switches from one formula to another.
std::vector<Node> switching_points(Graph& graph, Node expression, Node variable);

}  // namespace taufold::model

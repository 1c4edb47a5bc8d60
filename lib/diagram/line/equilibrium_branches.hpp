#pragma once

#include "curves/steady/trace.hpp"

namespace taufold::diagram {

using continuation::Vector;
using equilibria::Equilibrium;

/// A line through the parameters, along which one of them varies.
struct Cut {
  int varied = 0;
  std::vector<double> parameters;  ///< The value of the varied one does not matter.

  std::optional<int> held() const {
    return parameters.size() == 2 ? std::optional(1 - varied) : std::nullopt;
  }
};

/// Every branch of equilibria along the cut that passes through a seed, is found by letting Newton's method
/// move the parameter, or leaves a branch point of another. Each is traced once.
std::vector<curves::TracedCurve> trace_branches(const curves::InitialEquilibria& initial, const Cut& cut,
                                                std::vector<Equilibrium> seeds, curves::Detail detail);

}  // namespace taufold::diagram

#pragma once

#include "diagram/tracing/trace.hpp"

namespace taufold::diagram {

/// A line through the parameters, along which one of them varies.
struct Cut {
  int varied = 0;
  std::vector<double> parameters;  ///< The value of the varied one does not matter.
};

/// Every branch of equilibria along the cut that passes through a seed, is found by letting Newton's method
/// move the parameter, or leaves a branch point of another. Each is traced once.
std::vector<Trace> trace_branches(const Survey& survey, const Cut& cut, std::vector<Equilibrium> seeds,
                                  Detail detail);

}  // namespace taufold::diagram

#pragma once

#include "portrait/subject.hpp"

namespace taufold::portrait {

/// An orbit on an attractor, long enough to show it.
struct LongRun {
  Trajectory rows;
  std::vector<double> strobes;  ///< Under a forcing, the times of its whole periods.
};

/// Carries on the orbit with which the search ended. `lead` is a time to add, for axes that look back.
LongRun run_on(const Subject& subject, const attractors::Samples& last, double lead);

}  // namespace taufold::portrait

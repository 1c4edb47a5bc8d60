#pragma once

#include <vector>

#include "simulation/radau.hpp"

namespace taufold::simulation {

/// The least and greatest value of each state from a given time on, between the steps too: each step's
/// polynomial is sampled, and a sample near the record is refined by Brent's method. See
/// docs/methods/simulation.md.
class Extrema {
 public:
  Extrema(int size, double from);
  void observe(const Segment& step, double end);

  std::vector<double> min;
  std::vector<double> max;

 private:
  double from_;
};

}  // namespace taufold::simulation

#pragma once

#include "attractors/returns.hpp"

// From an orbit to what is reported of it.

namespace taufold::attractors {

/// The fate, with the least and greatest values of the orbit between two times.
Attractor describe_extent(const SearchContext& context, const Orbit& orbit, Fate fate, double from,
                          double to);

/// The same for a window, with its peaks and the end of the orbit.
Attractor describe_aperiodic(const Window& window, Fate fate);

/// That end alone.
Samples end_of(const Window& window);

Attractor describe_equilibrium(SearchContext& context, const std::vector<double>& state);

Attractor describe_cycle(const Window& window, const Recurrence& recurrence);

/// Samples as functions of time. Those of a cycle repeat, with an angle gaining its turns.
class SampledFunction {
 public:
  SampledFunction(const Samples& samples, bool periodic) : samples_(samples), periodic_(periodic) {}

  bool is_logarithmic(int state) const {
    return !samples_.logarithmic.empty() && samples_.logarithmic[state];
  }
  /// As the column holds it.
  double column(double time, int state) const;
  double plain(double time, int state) const {
    return is_logarithmic(state) ? std::exp(column(time, state)) : column(time, state);
  }
  Range plain_range(int state) const;

 private:
  const Samples& samples_;
  bool periodic_;
};

}  // namespace taufold::attractors

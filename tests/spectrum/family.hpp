#pragma once

#include <functional>
#include <vector>

#include "spectrum/track/tracking.hpp"

namespace taufold::spectrum::testing {

/// Linear systems that depend on a parameter, followed in equal steps.
struct Family {
  std::function<LinearSystem(double)> system;
  std::function<Complex(double)> held;
  TrackingOptions options;

  struct Outcome {
    std::vector<RootEvent> events;  ///< Their positions are values of the parameter.
    bool resolved = true;
    int inner_points = 0;
    Spectrum last;
  };

  /// The slope comes from central differences.
  PathPoint at(double p, double direction) const {
    const double h = 1e-6;
    PathPoint point{system(p), system(p + direction * h), {}};
    const LinearSystem before = system(p - direction * h);
    std::vector<double> slopes(before.coefficient_count());
    for (std::size_t k = 0; k < slopes.size(); ++k) {
      slopes[k] = (point.slope.coefficient(k) - before.coefficient(k)) / (2 * h);
    }
    point.slope.set_coefficients(slopes);
    if (held) point.held = held(p);
    return point;
  }

  static bool is_known(const TrackedSpectrum& tracked) {
    const Spectrum& spectrum = tracked.spectrum;
    return is_crowded(spectrum) || (spectrum.certainty != Certainty::uncertain &&
                                    (!spectrum.roots.empty() || !tracked.point.system.is_plain()));
  }

  Outcome follow(double from, double to, int steps) const {
    Outcome outcome;
    const double direction = to > from ? 1 : -1;
    TrackedSpectrum tracked = start_tracking(at(from, direction), options);
    for (int step = 0; step < steps; ++step) {
      const double start = from + (to - from) * step / steps;
      const double end = from + (to - from) * (step + 1) / steps;
      const Path path = [&](double s) {
        ++outcome.inner_points;
        return at(start + direction * s, direction);
      };
      TrackedStep taken = track_roots(path, tracked, at(end, direction), std::abs(end - start), options);
      for (RootEvent& event : taken.events) {
        event.position = start + direction * event.position;
        outcome.events.push_back(event);
      }
      outcome.resolved = outcome.resolved && taken.resolved && is_known(taken.end);
      tracked = taken.end;
    }
    outcome.last = tracked.spectrum;
    return outcome;
  }
};

}  // namespace taufold::spectrum::testing

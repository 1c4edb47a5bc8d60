#pragma once

#include "spectrum/track/tracking.hpp"

namespace taufold::spectrum {

/// The spectrum at a point of a path, with velocities. The held root is listed with exactly its given value,
/// once. `nearby` is the spectrum at a point that lies `distance` before this one.
Spectrum spectrum_on_path(const PathPoint& point, const TrackingOptions& options, const Spectrum* nearby,
                          double distance);

/// The held root as it is listed: with Im >= 0.
inline std::optional<Complex> listed_held(const PathPoint& point) {
  if (!point.held) return {};
  return Complex(0, std::abs(point.held->imag()));
}

}  // namespace taufold::spectrum

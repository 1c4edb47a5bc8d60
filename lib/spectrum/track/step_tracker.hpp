#pragma once

#include "spectrum/track/tracking.hpp"

// The two ways in which track_roots goes over a step.
namespace taufold::spectrum {

/// By the roots alone. Where the passages of real roots through zero are given, it looks only for the rest.
TrackedStep track_listed_roots(const Path& path, const TrackedSpectrum& start, PathPoint end, double length,
                               const TrackingOptions& options, const std::vector<RootEvent>* zeros = nullptr);

/// For a system whose roots cannot tell all: they vanish into a branch point, or crowd without end. The zeros
/// then come from D(0), the pairs from the roots wherever these are followed, and the rest from the essential
/// radius.
TrackedStep track_in_parts(const Path& path, const TrackedSpectrum& start, PathPoint end, double length,
                           const TrackingOptions& options);

}  // namespace taufold::spectrum

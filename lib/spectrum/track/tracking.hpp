#pragma once

#include <functional>
#include <limits>
#include <optional>
#include <vector>

#include "spectrum/roots.hpp"

namespace taufold::spectrum {

/// A linear system on a path s -> system(s). The pattern of terms is the same all along the path.
struct PathPoint {
  LinearSystem system;
  LinearSystem slope;  ///< The derivative in s of each term and lag.
  /// A root that stays on the axis all along the path: 0 on a fold curve, i omega on a Hopf curve. It is
  /// listed as on the axis, and makes no event.
  std::optional<Complex> held;
  /// The error of the terms, if that may be more than their size tells. A root this near the axis is on it.
  double rounding = 0;
};

/// Nothing where the system cannot be had.
using Path = std::function<std::optional<PathPoint>(double s)>;

/// The spectrum at a point of a path, with the velocity of each root.
struct TrackedSpectrum {
  PathPoint point;
  Spectrum spectrum;
  /// The path begins here, perhaps at a bifurcation that is known less accurately than the roots are.
  bool origin = false;
  /// Where a real root cannot be followed through zero, the eigenvalues of D(0) are followed for it.
  std::optional<Spectrum> at_origin;

  /// Multiplies every derivative in s, for a change of the path's parameter between steps.
  void rescale(double factor);
};

enum class EventKind {
  real_crossing,  ///< A real root passes through zero.
  pair_crossing,  ///< A complex pair crosses the imaginary axis.
  node_focus,     ///< Two real roots of one block merge into a complex pair.
  essential       ///< The essential radius of a neutral equation passes through 1.
};

struct RootEvent {
  EventKind kind;
  double position;  ///< The value of s.
  Root root;  ///< Roots that cross at the same place and frequency make one event, with their multiplicity.
  Spectrum spectrum;  ///< At the event, the crossing roots being on the axis.
};

/// What happens to the roots over one step.
struct TrackedStep {
  TrackedSpectrum end;
  std::vector<RootEvent> events;  ///< In order of position.
  /// False if the events found do not explain the change in the count; a shorter step may help.
  bool resolved = true;
  /// The longest next step, in s, over which the roots near the axis can be followed. May be infinite.
  double next_step;
};

struct TrackingOptions {
  bool node_focus = false;
};

/// As the essential radius rises to 1, pairs of roots may cross without end. They are all followed while it
/// is below this, and further only while few are unstable.
inline constexpr double followed_essential_radius = 0.99;

/// Whether the pairs of a spectrum on a path are not followed, for that reason or because the radius is
/// beyond 1. It lists no roots then, but may have their count.
inline bool is_crowded(const Spectrum& spectrum) {
  return spectrum.essential && spectrum.right_of == std::numeric_limits<double>::infinity();
}

/// That spectrum, if the system has such a one. Where the radius is just 1, it has a count only if the system
/// is stable on one side.
std::optional<Spectrum> crowded_spectrum(const LinearSystem& system);

/// Pairs are never followed where 1 - radius is less than this.
inline constexpr double narrowest_essential_margin = 1e-5;

TrackedSpectrum start_tracking(PathPoint point, const TrackingOptions& options);

/// Follows the roots from s = 0 to s = length, where the system is `end`. It looks inside the step wherever a
/// root may cross and return, so that no crossing is missed, and solves each event to rounding.
TrackedStep track_roots(const Path& path, const TrackedSpectrum& start, PathPoint end, double length,
                        const TrackingOptions& options);

}  // namespace taufold::spectrum

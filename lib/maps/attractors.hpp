#pragma once

#include "maps/context.hpp"

namespace taufold::maps {

/// What an orbit tends to.
struct Fate {
  AttractorKind kind = AttractorKind::unknown;
  std::vector<double> points;  ///< One period of a cycle; otherwise the last of the orbit, in order.
  std::optional<Orbit> orbit;  ///< Where it was solved for.
  std::optional<double> exponent, exponent_error;
};

/// Nothing unless the solved orbit is stable.
std::optional<Fate> fate_of(Context& context, const Orbit& orbit);

/// The attractors that were found at one set of parameter values.
struct Site {
  std::vector<double> parameters;
  std::vector<Fate> fates;
  bool initial_values_escape = false;
};

/// Finds attractors by iteration: from the initial values, from beside the fixed points, from starts spread
/// in and around their box, and from the attractors of neighbouring sites. See docs/methods/maps.md. The
/// result depends on the arguments alone.
///
/// `fixed_points` gives those of a site. With `in_parallel`, the sites are shared among the threads.
std::vector<Site> survey(const Context& context, const std::vector<std::vector<double>>& places,
                         const std::vector<std::vector<Orbit>>& fixed_points, bool in_parallel);

/// Iterates from a point until it is clear what the orbit tends to, at the given parameters. A `patient` look
/// is much longer before it settles for chaos, which may be a transient.
Fate classify(Context& context, std::vector<double> point, std::span<const double> parameters, bool patient);

/// Moves a point a little, within the bounds, off any invariant face or symmetry on which it would stay
/// though it is unstable.
void nudge(const Context& context, std::span<double> point);

/// The largest difference between two points, each coordinate relative to its size or value.
double separation(const Context& context, const double* a, const double* b);

}  // namespace taufold::maps

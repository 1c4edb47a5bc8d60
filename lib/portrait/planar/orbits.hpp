#pragma once

#include "portrait/planar/limit_sets.hpp"
#include "portrait/planar/window.hpp"

// The orbits that a planar portrait shows.
namespace taufold::portrait {

struct PlanarOrbit {
  Polyline points;  ///< As it was followed.
  Limit limit;
  /// Where it would end, if it was left while it spiralled towards an equilibrium or a cycle.
  std::optional<Vertex> target;
};

/// Follows an orbit for as long as it adds to the picture. Without a window, that is once round its trap.
PlanarOrbit trace_orbit(LimitSets& sets, Vertex start, Time time, LimitWatch::Saddles saddles,
                        const std::optional<Window>& window, int most_turns);

/// The branches of a saddle's unstable manifold, or backward in time those of its stable one, that begin
/// inside the domain.
std::vector<PlanarOrbit> separatrices(LimitSets& sets, const RestPoint& saddle, Time time,
                                      const std::optional<Window>& window);

/// Orbits that fill the room that the drawn lines leave, which are in unit coordinates. The first seed is
/// tried whatever the room.
std::vector<PlanarOrbit> filling_orbits(LimitSets& sets, const Window& window,
                                        std::span<const Polyline> drawn, std::optional<Vertex> first_seed);

}  // namespace taufold::portrait

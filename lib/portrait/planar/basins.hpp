#pragma once

#include "portrait/planar/orbits.hpp"

namespace taufold::portrait {

struct BasinMap {
  struct Part {
    geometry::Face face;  ///< In unit coordinates.
    Limit limit;
  };
  std::vector<Part> parts;  ///< Those inside the domain.
  int probes = 0;
  int strays = 0;   ///< Probes with another limit than their part.
  int unknown = 0;  ///< Probes and parts whose limit is not known.
};

/// Divides the window by the cuts, which are in unit coordinates, and finds the limit of each part from one
/// orbit. Probes all over the window check that. Where they disagree a boundary is missing, as one that comes
/// from infinity: it is found by bisection, and followed as the orbit that it is. See
/// docs/methods/portraits.md.
BasinMap map_basins(LimitSets& sets, const Window& window, std::vector<Polyline> cuts);

/// The visible pieces of an orbit, joined to its limit so that they part what lies on their two sides.
std::vector<Polyline> cuts_along(const PlanarOrbit& orbit, const Window& window);

}  // namespace taufold::portrait

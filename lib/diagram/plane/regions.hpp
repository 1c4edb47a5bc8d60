#pragma once

#include "diagram/plane/atlas.hpp"
#include "geometry/subdivision.hpp"

namespace taufold::diagram {

/// Two places in one region that differ in their solutions or their stability: a curve between them is
/// missing.
struct Discrepancy {
  ParameterPair sample;
  ParameterPair other;
};

/// Those of the atlas's curves that bound regions, in the unit square.
std::vector<geometry::Polyline> outlines_of(const Atlas& atlas);

/// The faces between the outlines that are wide enough to be regions, largest first.
std::vector<geometry::Face> faces_between(const std::vector<geometry::Polyline>& outlines);

/// With its leading roots.
Solution describe_with_roots(const curves::Study& study, equilibria::Search& search,
                             const Equilibrium& point);

/// The regions of the box, as far as their equilibria go.
class Regions {
 public:
  Regions(const Atlas& atlas, std::vector<geometry::Face> faces);

  /// Compares each region's sample with other places in it. At most one discrepancy a region.
  std::vector<Discrepancy> audit() const;

  /// One for each face.
  std::vector<Region> describe(Result& result) const;

 private:
  const Atlas& atlas_;
  std::vector<geometry::Face> faces_;
  std::vector<std::vector<Equilibrium>> equilibria_;  // At the sample of each face.
};

}  // namespace taufold::diagram

#pragma once

#include "diagram/plane/atlas.hpp"
#include "geometry/subdivision.hpp"

namespace taufold::diagram {

/// Two places in one region whose equilibria differ in number or stability: a curve between them is missing.
struct Discrepancy {
  ParameterPair sample;
  ParameterPair other;
};

/// The regions into which the atlas's curves cut the box.
class Regions {
 public:
  explicit Regions(const Atlas& atlas);

  /// Compares each region's sample with other places in it. At most one discrepancy a region.
  std::vector<Discrepancy> audit() const;

  std::vector<Region> describe(Result& result) const;

 private:
  ParameterPair place_of(geometry::Vertex vertex) const;

  const Atlas& atlas_;
  std::vector<geometry::Face> faces_;
  std::vector<std::vector<Equilibrium>> equilibria_;  // At the sample of each face.
};

}  // namespace taufold::diagram

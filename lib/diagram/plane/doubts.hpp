#pragma once

#include "diagram/plane/evidence.hpp"

namespace taufold::diagram {

/// Tells what the audit of regions with cycles has left open: as warnings, or for slivers as notes. See
/// docs/methods/diagrams.md.
class Doubts {
 public:
  /// The study and the result must outlive this.
  Doubts(const curves::Study& study, Result& result, bool has_simulated)
      : study_(study), result_(result), has_simulated_(has_simulated) {}

  void tell(const Evidence& evidence, const Region& region);
  /// Of slivers, only the first is told of by itself.
  void finish();

 private:
  void warn_of_boundary(std::string_view what, geometry::Vertex one, geometry::Vertex other);

  const curves::Study& study_;
  Result& result_;
  bool has_simulated_;
  int slivers_ = 0;  // Those that are in doubt.
};

}  // namespace taufold::diagram

#pragma once

#include <set>

#include "diagram/plane/divided_plane.hpp"

namespace taufold::diagram {

/// Adds the cuts, and hands them the cycles, that the evidence in the faces calls for. Each public method
/// returns whether there is more to follow. See docs/methods/diagrams.md.
class CutPlacement {
 public:
  /// All must outlive this.
  CutPlacement(const curves::Study& study, const DividedPlane& plane, CycleCuts& cuts)
      : study_(study), plane_(plane), cuts_(cuts) {}

  /// Those that no cut crosses.
  bool cut_through_faces();
  /// Those with other cycles than the cuts show.
  bool cut_through_probes();
  /// Places of one face that differ in their stable cycles.
  bool cut_through_differences();
  bool lend_from(std::span<const Branch> curves);

 private:
  bool has_work_for_cuts(std::int64_t limit) const;
  void hand_over(PlaneProbe& probe, CycleCut& cut) const;

  const curves::Study& study_;
  const DividedPlane& plane_;
  CycleCuts& cuts_;
  std::set<geometry::Vertex> lent_at_;
  std::size_t differences_cut_ = 0;
};

}  // namespace taufold::diagram

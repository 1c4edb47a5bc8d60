#pragma once

#include "diagram/plane/evidence.hpp"

namespace taufold::diagram {

/// The faces into which curves and crises divide the box, each with what cuts and simulations show in it. See
/// docs/methods/diagrams.md.
class DividedPlane {
 public:
  /// The outlines are those of the curves of equilibria. The rest must outlive this.
  DividedPlane(const curves::Study& study, std::vector<geometry::Polyline> outlines, const CycleCuts& cuts,
               std::deque<PlaneProbe>& probes)
      : study_(study), cuts_(cuts), probes_(probes), steady_outlines_(std::move(outlines)) {}

  /// By all the curves of cycles and of connecting orbits.
  void divide(std::span<const Branch> curves);
  /// It counts from the next division on.
  void add_crisis(std::span<const geometry::Polyline> pieces) {
    crises_.insert(crises_.end(), pieces.begin(), pieces.end());
  }
  /// To be called once the cuts or the probes have changed.
  void gather_evidence();

  /// Largest first.
  const std::vector<geometry::Face>& faces() const { return faces_; }
  /// For each face.
  const std::vector<Evidence>& evidence() const { return evidence_; }
  /// Of the face that holds a place, or null.
  const Evidence* evidence_at(geometry::Vertex vertex) const;
  /// On a cut if one passes well through the face, as the cycles are known there.
  geometry::Vertex sample_of(std::size_t face) const;

 private:
  const curves::Study& study_;
  const CycleCuts& cuts_;
  std::deque<PlaneProbe>& probes_;
  std::vector<geometry::Polyline> steady_outlines_;
  std::vector<geometry::Polyline> crises_;
  std::vector<geometry::Face> faces_;
  std::vector<Evidence> evidence_;
};

}  // namespace taufold::diagram

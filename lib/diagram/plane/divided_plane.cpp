#include "diagram/plane/divided_plane.hpp"

#include <algorithm>

#include "diagram/plane/outline.hpp"
#include "diagram/plane/regions.hpp"

namespace taufold::diagram {

void DividedPlane::divide(std::span<const Branch> curves) {
  std::vector<geometry::Polyline> outlines = steady_outlines_;
  for (const Branch& curve : curves) {
    // The curve of folds on which it lies has an outline already.
    if (curve.kind != Kind::snic) add_outline(curve, study_, outlines);
  }
  tie_loose_ends(outlines, steady_outlines_.size());
  outlines.insert(outlines.end(), crises_.begin(), crises_.end());
  faces_ = faces_between(outlines);
  gather_evidence();
}

void DividedPlane::gather_evidence() {
  evidence_.clear();
  for (const geometry::Face& face : faces_) evidence_.emplace_back(study_, face, cuts_, probes_, crises_);
}

const Evidence* DividedPlane::evidence_at(geometry::Vertex vertex) const {
  const auto face =
      std::ranges::find_if(faces_, [&](const geometry::Face& each) { return contains(each, vertex); });
  return face == faces_.end() ? nullptr : &evidence_[face - faces_.begin()];
}

geometry::Vertex DividedPlane::sample_of(std::size_t face) const {
  const std::vector<Station>& stations = evidence_[face].stations();
  return stations.empty() ? faces_[face].sample : stations.front().vertex;
}

}  // namespace taufold::diagram

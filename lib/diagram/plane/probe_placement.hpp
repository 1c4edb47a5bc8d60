#pragma once

#include <set>

#include "diagram/plane/divided_plane.hpp"

namespace taufold::diagram {

/// Decides where the plane is searched by simulation, and from which starts. See docs/methods/diagrams.md.
class ProbePlacement {
 public:
  /// All must outlive this.
  ProbePlacement(const curves::Study& study, const CycleCuts& cuts, DividedPlane& plane, PlaneSurvey& survey)
      : study_(study), cuts_(cuts), plane_(plane), survey_(survey) {}

  /// Searches wherever the present faces call for it.
  void simulate();
  /// Traces where chaos or a torus ends within a face, and notes it. Returns whether there is such a line.
  bool add_crisis(Result& result);

 private:
  using Request = PlaneSurvey::Request;

  Request request_at(geometry::Vertex vertex) const;
  void carry(const Trajectory& profile, Request& request) const;
  void carry_cycles(const Evidence& evidence, Request& request) const;
  std::vector<Request> requests_in_faces(double least_clearance) const;
  std::vector<Request> requests_past_losses() const;
  void search(std::span<const Request> requests, double times);
  void simulate_spread();
  void simulate_borders();

  const curves::Study& study_;
  const CycleCuts& cuts_;
  DividedPlane& plane_;
  PlaneSurvey& survey_;
  bool has_spread_ = false;
  std::vector<geometry::Vertex> borders_searched_;
  std::set<std::array<PlaneProbe*, 2>> crises_sought_;
};

}  // namespace taufold::diagram

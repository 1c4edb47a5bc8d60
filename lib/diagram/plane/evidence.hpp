#pragma once

#include "diagram/plane/close_curves.hpp"
#include "diagram/plane/cycle_cuts.hpp"
#include "diagram/plane/labels.hpp"
#include "diagram/plane/plane_survey.hpp"

namespace taufold::diagram {

/// The fringe of a face lies within this share of the box from the curves around it.
inline constexpr double fringe_width = 0.01;

/// The distance to the nearest ring of the face, but for the edges of the box.
double distance_to_curves(const geometry::Face& face, geometry::Vertex vertex);

/// The stable cycles at a place on a cut.
struct Station {
  const CycleCut* cut;
  geometry::Vertex vertex;
  double value;      ///< Of the parameter that varies along the cut.
  double clearance;  ///< From the edge of its face.
  int plain = 0;     ///< Cycles of one or two loops.
  int all = 0;
};

/// What the cuts and the simulations show within one face, and what follows from it.
class Evidence {
 public:
  /// The cuts and probes must outlive this, and the cuts must not change.
  Evidence(const curves::Study& study, const geometry::Face& face, const CycleCuts& cuts,
           std::deque<PlaneProbe>& probes, std::span<const geometry::Polyline> crises);

  /// The one that lies deepest inside comes first. It is the only one that may be near the edge.
  const std::vector<Station>& stations() const { return stations_; }
  /// The same.
  const std::vector<PlaneProbe*>& probes() const { return probes_; }
  const Station* nearest_station(geometry::Vertex vertex) const;

  /// A station with more plain cycles than another has stable ones, and that other.
  std::optional<std::array<const Station*, 2>> differing_stations() const;
  /// Whether the probe has more cycles than the cuts show, or none of theirs.
  bool has_other_cycles(const PlaneProbe& probe) const;
  /// Whether it has none of theirs.
  bool lacks_cycles(const PlaneProbe& probe) const;
  /// Whether it has chaos, a torus or long cycles that no cut shows.
  bool is_irregular(const PlaneProbe& probe) const;
  /// Of those that have, or null.
  const PlaneProbe* nearest_irregular(geometry::Vertex vertex) const;
  /// The nearest two probes of which the first has such an attractor, and the second surely not.
  std::optional<std::array<PlaneProbe*, 2>> differing_probes() const;

  /// A probe with such an attractor, if it keeps to a narrow fringe of the face, as beyond a cascade that
  /// soon ends in a crisis.
  const PlaneProbe* in_fringe() const { return in_fringe_; }

  /// Whether several orbits were left unsettled at each place, so that they may be on their way to something
  /// else.
  bool is_unsettled() const;

  Attraction attraction() const;

  bool is_thin() const;
  /// Whether what is in doubt here hardly shows. A thin chaotic face may be all windows.
  bool is_sliver() const;

 private:
  int lasting_cycles() const;
  int cycles_in_windows(const PlaneProbe& probe) const;
  bool is_regular(const PlaneProbe& probe) const;

  std::vector<Station> stations_;
  std::vector<PlaneProbe*> probes_;
  const PlaneProbe* in_fringe_ = nullptr;
  const CycleCuts* cuts_;
  double clearance_;
};

}  // namespace taufold::diagram

#pragma once

#include <deque>

#include "attractors/search.hpp"
#include "diagram/plane/atlas.hpp"
#include "geometry/subdivision.hpp"

namespace taufold::diagram {

/// What simulation has shown at one place of the plane.
struct PlaneProbe {
  geometry::Vertex vertex;
  std::vector<attractors::Attractor> found;
  int undecided = 0;          ///< Orbits that the limit on work left unsettled.
  bool had_long_run = false;  ///< It has been searched again, with more work.
  bool was_led = false;       ///< Attractors from nearby were among its starts.
  bool has_cut = false;       ///< A cut has been laid through it and given its cycles.
  bool has_unsolved = false;  ///< One of those could not be followed.

  bool has(attractors::Fate fate) const;
  /// Its cycles of one or two loops, and the longer ones.
  int plain_cycles() const;
  int long_cycles() const;
  bool is_aperiodic() const { return has(attractors::Fate::chaos) || has(attractors::Fate::torus); }
  bool is_decided() const;
};

/// Searches for attractors by simulation at places of the plane, within one budget. See
/// docs/methods/diagrams.md.
class PlaneSurvey {
 public:
  struct Request {
    geometry::Vertex vertex;
    /// Stable cycles and other attractors from places nearby, to start from.
    std::vector<attractors::Samples> carried;
    bool is_long = false;
  };

  /// The atlas must outlive this.
  explicit PlaneSurvey(const Atlas& atlas);

  std::deque<PlaneProbe>& probes() { return probes_; }
  const std::deque<PlaneProbe>& probes() const { return probes_; }
  /// Whether less than this many times the usual work has been spent.
  bool has_work(double times = 1) const;

  /// At a place that has been searched before, the outcome replaces the earlier one.
  void search(std::span<const Request> requests);

  /// A search with no random starts, which is not kept. Nothing once the work for these is used up.
  std::optional<PlaneProbe> glance(const Request& request);

  /// Lists what was found as the result's `attractors`.
  void publish(Result& result) const;

 private:
  attractors::Query query_for(const Request& request) const;
  attractors::SearchResult run(const attractors::Query& query) const;

  const Atlas& atlas_;
  const curves::Study& study_;
  attractors::Search search_;
  std::deque<PlaneProbe> probes_;
  double work_ = 0;
  double work_in_glances_ = 0;
};

}  // namespace taufold::diagram

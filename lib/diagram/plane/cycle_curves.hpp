#pragma once

#include "curves/periodic/cycle_curve.hpp"
#include "diagram/plane/cycle_cuts.hpp"

namespace taufold::diagram {

/// Adds to a two-parameter diagram the curves of folds, branch points, doublings and torus points of cycles,
/// each once: from the points of codimension two that they leave, and from the special cycles on cuts. What
/// bounds stable cycles is followed whole, and the rest while a budget lasts. See docs/methods/cycles.md.
class CycleCurves {
 public:
  /// The result has its curves of equilibria and their points. Both must outlive this.
  CycleCurves(const curves::Study& study, Result& result);

  void follow_from_points();
  /// The cuts may come again when there are more, or more is known on them.
  void follow_from(const CycleCuts& cuts);
  /// Tells of the curves that were not followed.
  void finish();

 private:
  /// A special cycle, which may yet be reached from elsewhere if its curve was not started there.
  struct Seed {
    Kind kind;
    std::vector<double> parameters;
    double period;
    bool bounds_stability = true;
    bool was_left = false;  ///< To save work.
  };
  /// Where a curve that has been followed runs: its parameters and period at each row.
  struct Track {
    Kind kind;
    std::vector<std::pair<std::vector<double>, double>> rows;
  };

  Eigen::Vector3d place(const std::vector<double>& parameters, double period,
                        const std::vector<double>& near) const;
  bool already_traced(Kind kind, const std::vector<double>& parameters, double period) const;
  cycles::Branch follow(const curves::CycleCurveStart& start, double direction, bool is_wanted_whole);
  void trace_from(const Point& point, const curves::PeriodicKind& kind);
  void trace_through(const cycles::Cycle& cycle, int held, bool bounds_stability);
  bool goes_nowhere(const cycles::Branch& half, const cycles::Cycle& start) const;
  std::optional<Solution> source_near(const cycles::Cycle& last, const curves::PeriodicKind& kind) const;
  std::optional<Solution> equilibrium_at_end(Kind kind, const cycles::Branch& curve) const;
  void add(Kind kind, cycles::Branch back, std::optional<Solution> first, cycles::Branch onward);

  const curves::Study& study_;
  Result& result_;
  cycles::CycleContext context_;
  std::int64_t spare_work_;     // What is left for stretches that bound no stable cycles.
  std::vector<Point> sources_;  // The points from which curves may emerge.
  bool has_seen_cuts_ = false;
  std::vector<Track> tracks_;
  std::vector<Seed> unstarted_;
  std::vector<int> cut_short_;  // The ids of curves that end `effort`.
};

}  // namespace taufold::diagram

#pragma once

#include <optional>
#include <vector>

#include "continuation/arc.hpp"
#include "cycles/floquet/floquet.hpp"
#include "cycles/sampler.hpp"

namespace taufold::cycles {

/// Something found within a step.
struct Event {
  double position;
  Cycle cycle;
  std::optional<End> ending;
};

/// Examines the points and steps of a branch. It turns to a finer mesh wherever the branch's own leaves
/// doubt, and for every point that gets a label. A bifurcation is the zero of log |multiplier|, bracketed
/// within the step; see docs/methods/cycles.md.
class CycleEventLocator {
 public:
  explicit CycleEventLocator(CycleProblem& problem);

  /// The multipliers at a point of the branch.
  Multipliers multipliers(const Point& point);

  /// An ordinary point, and how far it is inside the domain.
  Cycle describe(const Point& point, const Multipliers& multipliers);
  const Margin& margin() const { return sampler_.margin(); }

  /// The point at full accuracy, with the parameter `holding` at its exact value.
  Cycle refine(const Point& point, Kind kind, std::optional<int> holding);

  /// The bifurcations within a step, given the multipliers at its ends. Where the fine mesh has another count
  /// at the end, its multipliers replace `after`, so that a crossing just beyond is still seen by the next
  /// step.
  std::vector<Event> bifurcations(const continuation::Arc& arc, const Multipliers& before,
                                  Multipliers& after);

  /// The fold at which the parameter is largest (direction 1) or least (-1) in a step, whatever the
  /// multipliers.
  Event apex(const continuation::Arc& arc, double direction);

  /// Where a step whose end lies outside the domain leaves it.
  Event exit(const continuation::Arc& arc);

  /// The parameters of the first point that could not be had at full accuracy.
  const std::optional<std::vector<double>>& imprecise() const { return imprecise_; }

 private:
  struct Probe {
    continuation::ArcPoint point;
    Multipliers multipliers;
  };

  bool move_to_fine_mesh(std::span<Point> points, std::optional<int> holding);
  continuation::Arc fine_arc(const continuation::Arc& arc);
  continuation::Arc fine_arc_between(std::span<Point> points);
  bool misses_tolerance(const Point& point);
  std::vector<Event> events_within(const continuation::Arc& fine, bool turned, Multipliers& after);
  Probe probe(continuation::ArcPoint point);
  Cycle report(const Point& point, const Multipliers& multipliers, Kind kind);
  // The points nearest to where the k-th multiplier passes the circle: the best, and the best outside it.
  std::array<Probe, 2> locate_crossing(const continuation::Arc& arc, const Probe& a, const Probe& b, int k);
  void find_crossings(const continuation::Arc& arc, const Probe& a, const Probe& b, int depth,
                      std::vector<Event>& events);
  bool find_crossings_around_turn(const continuation::Arc& arc, const Probe& a, const Probe& b,
                                  std::vector<Event>& events);
  std::optional<Event> examine_turn(const continuation::Arc& arc, const Probe& a, const Probe& b);

  CycleProblem& coarse_;
  CycleProblem fine_;
  const CycleContext& context_;
  Floquet floquet_;
  CycleSampler sampler_;
  std::optional<std::vector<double>> imprecise_;
};

/// Adds the multipliers and their count to a cycle, if they are trusted.
void add_stability(Cycle& cycle, const Multipliers& multipliers);

}  // namespace taufold::cycles

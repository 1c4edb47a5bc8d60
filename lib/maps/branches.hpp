#pragma once

#include <deque>

#include "maps/tracer.hpp"

namespace taufold::maps {

/// A special point, and the trace on which it was first seen.
struct SpecialPoint {
  Event event;
  std::size_t trace;
};

/// Adds the events of a trace, but for those that are known from another.
void add_special_points(const Context& context, const Trace& trace, std::size_t index,
                        std::vector<SpecialPoint>& known);

/// The branches of fixed points and periodic orbits along one parameter. Each is followed both ways, once,
/// and leads to those that branch off it or that it ends on. See docs/methods/maps.md.
class Branches {
 public:
  /// No orbit is followed whose period exceeds `longest_period`.
  Branches(Context& context, int moving, int longest_period)
      : context_(context), moving_(moving), longest_period_(longest_period) {}

  /// Follows the branch through a solved orbit, unless it is known. `switches` is how many successive
  /// doublings or branch points of cycles to switch at from there.
  void add(const Orbit& orbit, int switches);
  /// The same from a guess, which may be at a fold.
  void add_near(const Orbit& guess, int switches);

  /// The index of the trace on which the orbit lies.
  std::optional<std::size_t> find(const Orbit& orbit) const;
  struct Solved {
    Orbit orbit;
    std::size_t trace;
  };
  /// At a value of the parameter: the stable orbits, or all fixed points too.
  std::vector<Solved> orbits_at(double value, bool with_unstable_fixed_points) const;

  int moving() const { return moving_; }
  const std::vector<Trace>& traces() const { return traces_; }
  const std::vector<SpecialPoint>& points() const { return points_; }
  const std::vector<std::string>& warnings() const { return warnings_; }
  const std::vector<std::string>& notes() const { return notes_; }

 private:
  std::optional<Orbit> solve_near(const Orbit& guess);
  bool is_degenerate(const Orbit& orbit);
  void follow(const Orbit& orbit, int switches);
  void switch_at(const Event& event, int switches);
  void snap_ends(Trace& trace) const;

  Context& context_;
  int moving_;
  int longest_period_;
  std::deque<std::pair<Orbit, int>> waiting_;
  std::vector<Trace> traces_;
  std::vector<SpecialPoint> points_;
  std::vector<std::string> warnings_, notes_;
};

}  // namespace taufold::maps

#pragma once

#include "maps/branches.hpp"

namespace taufold::maps {

/// The curves of folds, branch points, doublings and torus points in two parameters, with their points of
/// codimension two. Each is followed both ways, once. See docs/methods/maps.md.
class BifurcationCurves {
 public:
  explicit BifurcationCurves(Context& context) : context_(context) {}

  /// Follows the curve through a bifurcation of a branch, unless it is known. The branch ran along `moving`.
  void add(const Event& event, int moving);

  const std::vector<Trace>& traces() const { return traces_; }
  const std::vector<SpecialPoint>& points() const { return points_; }
  /// The bifurcations from which no curve could be started, and which lie on no other.
  std::vector<Event> stranded() const;

 private:
  CriticalCondition condition_of(const Event& event) const;
  bool is_known(const Event& event) const;

  Context& context_;
  std::vector<Trace> traces_;
  std::vector<SpecialPoint> points_;
  std::vector<Event> failed_;
};

}  // namespace taufold::maps

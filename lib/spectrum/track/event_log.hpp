#pragma once

#include "spectrum/track/node.hpp"
#include "spectrum/track/tracking.hpp"

namespace taufold::spectrum {

/// Newton's step from a node to its event is taken if |move| < longest_event_move * length. A longer one
/// comes of a slope that is mere rounding.
inline constexpr double longest_event_move = 1e-3;

/// The events of one step, each made from a node at which a test function is zero.
class EventLog {
 public:
  explicit EventLog(double length) : length_(length) {}

  /// Newton's step to the zero of a test function, kept within the step.
  double distance_to_zero(const Node& node, const RootTestFunction& test) const;

  /// `seen_at` is the position of the node at which the zero showed first.
  void add(const Node& node, Family family, const RootTestFunction& test, double seen_at);

  /// Joins the events of one place and frequency. One root that flickers across the axis counts once.
  std::vector<RootEvent> joined();

 private:
  struct FoundEvent {
    RootEvent event;
    double node_position;
  };

  double length_;
  std::vector<FoundEvent> found_;
};

}  // namespace taufold::spectrum

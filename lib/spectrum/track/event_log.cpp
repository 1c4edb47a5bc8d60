#include "spectrum/track/event_log.hpp"

#include <algorithm>

#include "spectrum/arithmetic.hpp"
#include "spectrum/find/compute_spectrum.hpp"

namespace taufold::spectrum {

double EventLog::distance_to_zero(const Node& node, const RootTestFunction& test) const {
  const double move = -test.value / test.slope;
  return std::abs(move) < longest_event_move * length_
             ? std::clamp(move, -node.position, length_ - node.position)
             : 0;
}

void EventLog::add(const Node& node, Family family, const RootTestFunction& test, double seen_at) {
  const double move = distance_to_zero(node, test);
  RootEvent event{EventKind::node_focus, node.position + move, node.spectrum.roots[test.root], node.spectrum};
  const double place = test.place + move * test.drift;
  if (family == merges) {
    event.root.value = place;
    event.root.velocity = 0;
    event.root.multiplicity *= test.value == 0 ? 1 : 2;
  } else {
    event.kind = test.place == 0 ? EventKind::real_crossing : EventKind::pair_crossing;
    event.root.value = {0, test.place == 0 ? 0 : place};
    event.root.on_axis = true;
    for (Root& root : roots_of(test, event.spectrum)) {
      root.on_axis = true;
      if (is_real(root) == is_real(event.root)) root.value = event.root.value;
    }
  }
  event.root.multiplicity *= test.copies;
  tally(event.spectrum);
  found_.push_back({std::move(event), seen_at});
}

std::vector<RootEvent> EventLog::joined() {
  // Events are one within same_position * length and same_root * |z|: far above the error of a simple
  // crossing.
  constexpr double same_position = 1e-8;
  constexpr double same_root = 1e-7;
  std::ranges::stable_sort(found_, {}, [](const FoundEvent& found) { return found.event.position; });
  std::vector<FoundEvent> joined;
  for (FoundEvent& found : found_) {
    const RootEvent& event = found.event;
    const auto twin = std::ranges::find_if(joined, [&](const FoundEvent& other) {
      return other.event.kind == event.kind &&
             event.position - other.event.position <= same_position * length_ &&
             modulus(other.event.root.value - event.root.value) <= same_root * modulus(event.root.value);
    });
    if (twin == joined.end()) {
      joined.push_back(std::move(found));
    } else if (twin->event.root.block != event.root.block || twin->node_position == found.node_position) {
      twin->event.root.multiplicity += event.root.multiplicity;
    }
  }
  std::vector<RootEvent> events;
  events.reserve(joined.size());
  for (FoundEvent& found : joined) events.push_back(std::move(found.event));
  return events;
}

}  // namespace taufold::spectrum

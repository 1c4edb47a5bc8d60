#include "output/figures/callouts.hpp"

#include <algorithm>
#include <cmath>
#include <set>

#include "output/figures/canvas.hpp"

namespace taufold::output::figures {
namespace {

/// In pixels: how near a marker must be to the first of a group to share its label.
constexpr double sharing_distances[] = {2, 7, 14, 28};
constexpr int most_long_leaders = 4;  // More would make a tangle.
// In a crowd, the thresholds of a stable stretch are labelled if its share of the axis is >=
// narrowest_window, the width of a marker.
constexpr double narrowest_window = 0.01;

/// "3,5–9".
std::string in_runs(const std::set<int>& ids) {
  std::string text;
  for (const int id : ids) {
    const bool follows = ids.contains(id - 1);
    if (follows && ids.contains(id + 1)) continue;
    text += (text.empty() ? "" : follows && ids.contains(id - 2) ? "–" : ",") + std::to_string(id);
  }
  return text;
}

std::vector<Callout> grouped(std::span<const Marker> markers, const PlotArea& frame, double distance) {
  std::vector<Callout> callouts;
  for (const Marker& marker : markers) {
    if (marker.label.empty() || !frame.shows(marker.at)) continue;
    const auto group = std::ranges::find_if(callouts, [&](const Callout& callout) {
      const Marker& first = *callout.markers.front();
      return marker.id != 0 && first.id != 0 &&
             length(frame.place(first.at) - frame.place(marker.at)) <= distance;
    });
    (group == callouts.end() ? callouts.emplace_back() : *group).markers.push_back(&marker);
  }
  return callouts;
}

/// Tries `place` on the callouts that have no room yet. Returns the number of markers left without a label.
std::size_t find_room(std::vector<Callout>& callouts, const PlotArea& frame, LabelPlacer& placer,
                      decltype(&LabelPlacer::place_beside) place) {
  std::size_t lost = 0;
  for (Callout& callout : callouts) {
    if (callout.placement) continue;
    const Vec middle = frame.place(callout.markers[callout.markers.size() / 2]->at);
    callout.placement =
        (placer.*place)(middle, {joint_label(callout.markers).width(small_size) + 1, small_size + 1});
    if (!callout.placement) lost += callout.markers.size();
  }
  return lost;
}

}  // namespace

std::vector<Marker> markers_in_view(std::span<const Marker> markers, const PlotArea& frame) {
  std::vector<Marker> shown;
  std::set<int> points;
  for (const Marker& marker : markers) {
    if (!frame.shows(marker.at)) continue;
    shown.push_back(marker);
    if (marker.point != 0) points.insert(marker.point);
  }
  for (Marker& marker : shown) {
    const bool unseen = marker.stable_until && std::abs(frame.x.fraction(*marker.stable_until) -
                                                        frame.x.fraction(marker.at.x)) < narrowest_window;
    marker.minor = (marker.minor || unseen) && std::ssize(points) > most_labelled_points;
    if (!marker.minor) continue;
    marker.label = {};
    marker.glyph.radius *= minor_marker_size;
  }
  return shown;
}

Text joint_label(std::span<const Marker* const> markers) {
  Text text;
  std::set<std::string> listed;
  for (const Marker* marker : markers) {
    const std::string stem = marker->label.unicode();
    if (!listed.insert(stem).second) continue;
    std::set<int> ids;
    for (const Marker* other : markers) {
      if (other->id != 0 && other->label.unicode() == stem) ids.insert(other->id);
    }
    text += (text.empty() ? "" : ", ") + marker->label + Text(in_runs(ids), false, Text::Level::subscript);
  }
  return text;
}

std::vector<Callout> place_callouts(std::span<const Marker> markers, const PlotArea& frame,
                                    LabelPlacer& placer) {
  const LabelPlacer unused = placer;
  std::vector<Callout> best;
  std::size_t fewest_lost = markers.size() + 1;
  for (const double distance : sharing_distances) {
    if (fewest_lost == 0) break;
    LabelPlacer trial = unused;
    std::vector<Callout> callouts = grouped(markers, frame, distance);
    std::size_t lost = find_room(callouts, frame, trial, &LabelPlacer::place_beside);
    const auto without_room =
        std::ranges::count_if(callouts, [](const Callout& each) { return !each.placement; });
    if (without_room <= most_long_leaders)
      lost = find_room(callouts, frame, trial, &LabelPlacer::place_far_from);
    if (lost >= fewest_lost) continue;
    fewest_lost = lost;
    best = std::move(callouts);
    placer = std::move(trial);
  }
  return best;
}

void Unlabelled::note(const Callout& callout) {
  for (const Marker* marker : callout.markers) {
    const auto entry = markers_.try_emplace({marker->id, marker->label.unicode()}, *marker).first;
    if (callout.placement) entry->second.reset();
  }
}

Text Unlabelled::footnote(double room) const {
  std::vector<const Marker*> lost;
  for (const auto& [name, marker] : markers_) {
    if (marker) lost.push_back(&*marker);
  }
  if (lost.empty()) return {};
  const Text count = "No room to label " + std::to_string(lost.size()) + " of the points";
  const Text named = count + ": " + joint_label(lost);
  return named.width(small_size) <= room ? named : count;
}

}  // namespace taufold::output::figures

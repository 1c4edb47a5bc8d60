#pragma once

#include <map>
#include <span>
#include <string>
#include <vector>

#include "output/figures/axis.hpp"
#include "output/figures/labels.hpp"

namespace taufold::output::figures {

/// A panel is crowded if more points than this are in view.
inline constexpr int most_labelled_points = 8;

/// As they are drawn. In a crowd the minor ones are small and have no labels; elsewhere none is minor.
std::vector<Marker> markers_in_view(std::span<const Marker> markers, const PlotArea& frame);

/// The labels of some markers as one: "H₃", "H₃,₅₋₉, LP₄".
Text joint_label(std::span<const Marker* const> markers);

/// A label, and the markers that it names.
struct Callout {
  std::vector<const Marker*> markers;
  std::optional<LabelPlacer::Placement> placement;  ///< Nothing if there is no room.
};

/// Finds room for the labels of the markers in view. Those that coincide share a label; where that leaves
/// some without room, so do ever more distant neighbours.
std::vector<Callout> place_callouts(std::span<const Marker> markers, const PlotArea& frame,
                                    LabelPlacer& placer);

/// The markers of a figure that have a label in none of its panels.
class Unlabelled {
 public:
  void note(const Callout& callout);
  /// A footnote that counts them, and names them if its `room` allows. Empty if there are none.
  Text footnote(double room) const;

 private:
  /// By id and label. Empty once the marker has been labelled.
  std::map<std::pair<int, std::string>, std::optional<Marker>> markers_;
};

}  // namespace taufold::output::figures

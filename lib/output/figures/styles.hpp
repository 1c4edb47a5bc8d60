#pragma once

#include <string>
#include <vector>

#include "output/figures/chart.hpp"
#include "taufold/result.hpp"

// How each kind of branch, point and region looks, in the figures and in the report. Colours are Okabe and
// Ito's, and never the only difference: dashes, weights, shapes and letters say the same in grey.
namespace taufold::output::figures {

namespace ink {
inline constexpr std::string_view black = "#000";
inline constexpr std::string_view grey = "#777";
inline constexpr std::string_view blue = "#0072b2";
inline constexpr std::string_view vermilion = "#d55e00";
inline constexpr std::string_view green = "#009e73";
inline constexpr std::string_view purple = "#cc79a7";
inline constexpr std::string_view plum = "#a8407f";  ///< Their purple, dark enough to show on chaos.
inline constexpr std::string_view orange = "#e69f00";
inline constexpr std::string_view sky = "#56b4e9";
}  // namespace ink

/// The dots of attractors lie under the branches, whose layers are positive.
inline constexpr int dots_layer = -1;
/// Every stable stretch lies above this layer, and every other below it.
inline constexpr int stable_layer = 200;
/// Those that sit on saddles lie over the unstable branches, and under the stable ones.
inline constexpr int lone_dots_layer = stable_layer - 1;

/// The solutions from `first` to `last` of a branch, between which it has one look.
struct Stretch {
  std::size_t first = 0;
  std::size_t last = 0;
  Stroke stroke;
  Text key;
  int layer = 0;  ///< As in Line.
  bool cased = false;
  bool stable = false;
};

/// The unstable count between two neighbouring solutions. A special point leaves out its roots on the
/// boundary, so the larger count holds.
std::optional<int> unstable_between(const Solution& a, const Solution& b);

/// `aux` names the columns of its aux quantities.
std::vector<Stretch> stretches(const Branch& branch, std::span<const std::string> aux);

/// Its look in an orbit diagram: finer, and unless it is stable, pale and under the dots.
Stretch receding(Stretch stretch);

/// "Hopf, supercritical".
Text point_name(const Point& point);

/// Without a place. The letters of the point's label are its label, and the number its id.
Marker point_marker(const Point& point);

/// "A", "B", and after "Z", "A1".
std::string nth_letter(std::size_t n);

/// For the nth of several time series.
Stroke series_stroke(std::size_t n);

}  // namespace taufold::output::figures

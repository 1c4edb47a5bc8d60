#include "portrait/planar/window.hpp"

#include <algorithm>
#include <map>
#include <numbers>

namespace taufold::portrait {
namespace {

// A line keeps within this share of the window: a tenth of a dot, 10 cm wide at 600 dots to the inch.
constexpr double line_error = 4e-5;

Vertex between(Vertex a, Vertex b, double share) {
  return {std::clamp(std::lerp(a[0], b[0], share), 0.0, 1.0),
          std::clamp(std::lerp(a[1], b[1], share), 0.0, 1.0)};
}

// The shares of the segment that lie in the unit square.
Extent visible_part(Vertex a, Vertex b) {
  Extent part{0, 1};
  for (int k = 0; k < 2; ++k) {
    const double change = b[k] - a[k];
    if (!std::isfinite(change) || (change == 0 && (a[k] < 0 || a[k] > 1))) return {};
    if (change == 0) continue;
    part.low = std::max(part.low, std::min(-a[k] / change, (1 - a[k]) / change));
    part.high = std::min(part.high, std::max(-a[k] / change, (1 - a[k]) / change));
  }
  return part;
}

double off_segment(Vertex point, Vertex a, Vertex b) {
  const Vertex along{b[0] - a[0], b[1] - a[1]};
  const double squared = along[0] * along[0] + along[1] * along[1];
  const double share =
      squared > 0 ? ((point[0] - a[0]) * along[0] + (point[1] - a[1]) * along[1]) / squared : 0;
  const Vertex nearest = between(a, b, std::clamp(share, 0.0, 1.0));
  return std::max(std::abs(point[0] - nearest[0]), std::abs(point[1] - nearest[1]));
}

}  // namespace

double Window::excess(Vertex point) const {
  const Vertex unit = to_unit(point);
  return std::max(is_cylinder ? 0 : std::abs(unit[0] - 0.5), std::abs(unit[1] - 0.5)) - 0.5;
}

std::vector<Polyline> Window::pieces(const Polyline& line) const {
  constexpr double turn = 2 * std::numbers::pi;
  std::map<long, std::vector<Polyline>> by_turn;
  for (std::size_t k = 1; k < line.size(); ++k) {
    const auto [left, right] = std::minmax(line[k - 1][0], line[k][0]);
    const long first = is_cylinder ? std::lround(std::ceil((sides[0].low - right) / turn)) : 0;
    const long last = is_cylinder ? std::lround(std::floor((sides[0].high - left) / turn)) : 0;
    for (long turns = first; turns <= last; ++turns) {
      const double shift = turn * static_cast<double>(turns);
      const Vertex a = to_unit({line[k - 1][0] + shift, line[k - 1][1]});
      const Vertex b = to_unit({line[k][0] + shift, line[k][1]});
      const Extent part = visible_part(a, b);
      if (!(part.span() > 0)) continue;
      std::vector<Polyline>& own = by_turn[turns];
      if (own.empty() || own.back().back() != between(a, b, part.low))
        own.push_back({between(a, b, part.low)});
      own.back().push_back(between(a, b, part.high));
    }
  }
  std::vector<Polyline> all;
  for (const auto& [turns, own] : by_turn) {
    for (const Polyline& piece : own) all.push_back(simplified(piece));
  }
  return all;
}

// Douglas and Peucker's method, on stretches short enough that a spiral does not make it quadratic.
Polyline simplified(const Polyline& line) {
  constexpr std::size_t longest_stretch = 256;
  Polyline kept{line.front()};
  std::vector<std::size_t> ends;
  for (std::size_t first = 0; first + 1 < line.size();) {
    if (ends.empty()) ends.push_back(std::min(first + longest_stretch, line.size() - 1));
    std::size_t worst = first;
    double largest = line_error;
    for (std::size_t k = first + 1; k < ends.back(); ++k) {
      const double error = off_segment(line[k], line[first], line[ends.back()]);
      if (error <= largest) continue;
      largest = error;
      worst = k;
    }
    if (worst != first) {
      ends.push_back(worst);
      continue;
    }
    first = ends.back();
    ends.pop_back();
    kept.push_back(line[first]);
  }
  return kept;
}

}  // namespace taufold::portrait

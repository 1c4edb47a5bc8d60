#include "diagram/plane/noding.hpp"

#include <algorithm>
#include <cmath>
#include <optional>
#include <stdexcept>
#include <tuple>

namespace taufold::diagram {
namespace {

// The four sides of the square, then the curves, clamped to it.
std::vector<Polyline> framed(const std::vector<Polyline>& curves) {
  std::vector<Polyline> all{{{0, 0}, {1, 0}}, {{1, 0}, {1, 1}}, {{1, 1}, {0, 1}}, {{0, 1}, {0, 0}}};
  for (const Polyline& curve : curves) {
    if (curve.size() < 2) continue;
    for (Vertex& vertex : all.emplace_back(curve)) {
      for (double& coordinate : vertex) {
        if (!std::isfinite(coordinate)) throw std::invalid_argument("subdivide: a vertex is not finite");
        coordinate = std::clamp(coordinate, 0.0, 1.0);
      }
    }
  }
  return all;
}

// The place on a curve that is nearest to an end: between its vertices `segment` and `segment + 1`.
struct Foot {
  std::size_t curve;
  std::size_t segment;
  Vertex place;
  double distance;
};

// The nearest place within reach on the segments from `first` up to, but without, `last`.
std::optional<Foot> nearest_foot(const std::vector<Polyline>& curves, std::size_t curve, std::size_t first,
                                 std::size_t last, const Vertex& end, double reach) {
  std::optional<Foot> foot;
  for (std::size_t i = first; i < last; ++i) {
    const Vertex& a = curves[curve][i];
    const Vertex& b = curves[curve][i + 1];
    if (std::min(a[0], b[0]) > end[0] + reach || std::max(a[0], b[0]) < end[0] - reach) continue;
    const Vertex place = nearest_on_segment(a, b, end);
    const double distance = std::sqrt(squared_distance(place, end));
    if (distance <= (foot ? foot->distance : reach)) foot = Foot{curve, i, place, distance};
  }
  return foot;
}

// The number of segments from an end to the first vertex that is out of its reach.
template <typename Iterator>
std::size_t segments_leaving(Iterator end, Iterator stop, double reach) {
  const auto outside = [&](const Vertex& vertex) { return squared_distance(vertex, *end) > reach * reach; };
  return std::find_if(end, stop - 1, outside) - end;
}

// An end is joined to each curve within reach, nearest first, until it holds on to one that runs past it.
// Two ends that only hold on to each other would still dangle.
std::vector<Foot> feet_of_end(const std::vector<Polyline>& curves, std::size_t own, bool front,
                              double reach) {
  const Polyline& line = curves[own];
  const Vertex& end = front ? line.front() : line.back();
  std::vector<Foot> feet;
  for (std::size_t curve = 0; curve < curves.size(); ++curve) {
    std::size_t first = 0;
    std::size_t last = curves[curve].size() - 1;
    if (curve == own && front) first += segments_leaving(line.begin(), line.end(), reach);
    if (curve == own && !front) last -= segments_leaving(line.rbegin(), line.rend(), reach);
    if (const auto foot = nearest_foot(curves, curve, first, last, end, reach)) feet.push_back(*foot);
  }
  std::ranges::stable_sort(feet, {}, &Foot::distance);

  const auto runs_past = [&](const Foot& foot) {
    const Polyline& other = curves[foot.curve];
    return foot.curve != own && squared_distance(end, other.front()) > reach * reach &&
           squared_distance(end, other.back()) > reach * reach;
  };
  const auto hold = std::ranges::find_if(feet, runs_past);
  if (hold == feet.end()) return feet;
  const double farthest = std::max(hold->distance, touching_distance);
  std::erase_if(feet, [&](const Foot& foot) { return foot.distance > farthest; });
  return feet;
}

// Adds a link from each end to its feet, and makes every foot a vertex so that rounding cannot part them.
void join_ends(std::vector<Polyline>& curves, double reach) {
  std::vector<Foot> feet;
  std::vector<Polyline> links;
  for (std::size_t own = 0; own < curves.size(); ++own) {
    for (const bool front : {true, false}) {
      for (const Foot& foot : feet_of_end(curves, own, front, reach)) {
        feet.push_back(foot);
        links.push_back({front ? curves[own].front() : curves[own].back(), foot.place});
      }
    }
  }
  const auto position = [&](const Foot& foot) {
    return std::tuple(foot.curve, foot.segment,
                      squared_distance(foot.place, curves[foot.curve][foot.segment]));
  };
  std::ranges::stable_sort(feet, std::ranges::greater{}, position);
  for (const Foot& foot : feet) {
    Polyline& curve = curves[foot.curve];
    curve.insert(curve.begin() + foot.segment + 1, foot.place);
  }
  curves.insert(curves.end(), links.begin(), links.end());
}

std::vector<GridSegment> grid_segments(const std::vector<Polyline>& curves) {
  const auto rounded = [](const Vertex& vertex) {
    return GridPoint{std::llround(vertex[0] * grid_steps), std::llround(vertex[1] * grid_steps)};
  };
  std::vector<GridSegment> segments;
  for (const Polyline& curve : curves) {
    for (std::size_t i = 1; i < curve.size(); ++i) {
      const GridSegment segment{rounded(curve[i - 1]), rounded(curve[i])};
      if (segment[0] != segment[1]) segments.push_back(segment);
    }
  }
  return segments;
}

}  // namespace

PlanarGraph planar_graph(const std::vector<Polyline>& curves, double reach) {
  std::vector<Polyline> all = framed(curves);
  join_ends(all, reach);
  return snap_round(grid_segments(all));
}

}  // namespace taufold::diagram

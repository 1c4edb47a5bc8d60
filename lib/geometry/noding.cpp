#include "geometry/noding.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <optional>
#include <stdexcept>
#include <tuple>

namespace taufold::geometry {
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

// A short segment from a vertex to its foot.
struct Link {
  Vertex from;
  Foot foot;
};

void link_ends(const std::vector<Polyline>& curves, double reach, std::vector<Link>& links) {
  for (std::size_t own = 0; own < curves.size(); ++own) {
    for (const bool front : {true, false}) {
      for (const Foot& foot : feet_of_end(curves, own, front, reach))
        links.push_back({front ? curves[own].front() : curves[own].back(), foot});
    }
  }
}

// The segments that pass within reach of each cell of a coarse grid.
class SegmentGrid {
 public:
  SegmentGrid(const std::vector<Polyline>& curves, double reach) : cells_(side * side) {
    for (std::size_t curve = 0; curve < curves.size(); ++curve) {
      for (std::size_t i = 0; i + 1 < curves[curve].size(); ++i) {
        const auto [left, right] = std::minmax(curves[curve][i][0], curves[curve][i + 1][0]);
        const auto [low, high] = std::minmax(curves[curve][i][1], curves[curve][i + 1][1]);
        for (int x = cell(left - reach); x <= cell(right + reach); ++x) {
          for (int y = cell(low - reach); y <= cell(high + reach); ++y)
            cells_[x * side + y].emplace_back(curve, i);
        }
      }
    }
  }

  const auto& near(const Vertex& vertex) const { return cells_[cell(vertex[0]) * side + cell(vertex[1])]; }

 private:
  static constexpr int side = 48;
  static int cell(double coordinate) { return std::clamp(static_cast<int>(coordinate * side), 0, side - 1); }

  std::vector<std::vector<std::pair<std::size_t, std::size_t>>> cells_;
};

// Curves that are tangent touch, but their chords need not. Each run of vertices that lie within reach of
// another curve is linked to it where it comes nearest, unless that is an end, which has its own links.
void link_necks(const std::vector<Polyline>& curves, double reach, std::vector<Link>& links) {
  struct Run {
    std::size_t link;
    std::size_t last_vertex;
  };
  const SegmentGrid grid(curves, reach);
  for (std::size_t own = 0; own < curves.size(); ++own) {
    const auto first = std::ssize(links);
    std::map<std::size_t, Run> runs;  // The latest beside each other curve.
    for (std::size_t k = 0; k < curves[own].size(); ++k) {
      const Vertex& vertex = curves[own][k];
      for (const auto& [other, segment] : grid.near(vertex)) {
        const auto foot =
            other == own ? std::nullopt : nearest_foot(curves, other, segment, segment + 1, vertex, reach);
        if (!foot) continue;
        const auto run = runs.find(other);
        if (run == runs.end() || run->second.last_vertex + 1 < k) {
          runs[other] = {links.size(), k};
          links.push_back({vertex, *foot});
          continue;
        }
        run->second.last_vertex = k;
        if (foot->distance < links[run->second.link].foot.distance) links[run->second.link] = {vertex, *foot};
      }
    }
    const auto at_end = [&](const Link& link) {
      return link.from == curves[own].front() || link.from == curves[own].back();
    };
    links.erase(std::remove_if(links.begin() + first, links.end(), at_end), links.end());
  }
}

// Every foot becomes a vertex of its curve, so that rounding cannot part it from its link.
void add_links(std::vector<Polyline>& curves, std::vector<Link> links) {
  const auto position = [&](const Link& link) {
    const Foot& foot = link.foot;
    return std::tuple(foot.curve, foot.segment,
                      squared_distance(foot.place, curves[foot.curve][foot.segment]));
  };
  std::ranges::stable_sort(links, std::ranges::greater{}, position);
  for (const auto& [from, foot] : links) {
    Polyline& curve = curves[foot.curve];
    curve.insert(curve.begin() + foot.segment + 1, foot.place);
    curves.push_back({from, foot.place});
  }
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
  std::vector<Link> links;
  link_ends(all, reach, links);
  link_necks(all, reach / 3, links);
  add_links(all, std::move(links));
  return snap_round(grid_segments(all));
}

}  // namespace taufold::geometry

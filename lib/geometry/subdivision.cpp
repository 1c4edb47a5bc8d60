#include "geometry/subdivision.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <span>

#include "geometry/noding.hpp"

namespace taufold::geometry {
namespace {

// Half-edge 2e runs along edge e, and 2e + 1 against it. A walk goes once round a face, which is on its left.
using Walk = std::vector<int>;

int origin_of(const PlanarGraph& graph, int half_edge) { return graph.edges[half_edge / 2][half_edge % 2]; }

Vertex origin_vertex(const PlanarGraph& graph, int half_edge) {
  const GridPoint& point = graph.points[origin_of(graph, half_edge)];
  return {static_cast<double>(point[0]) / grid_steps, static_cast<double>(point[1]) / grid_steps};
}

// The half-edge that follows each one in its walk: the next clockwise from its reverse.
std::vector<int> successors(const PlanarGraph& graph) {
  const int count = 2 * static_cast<int>(graph.edges.size());
  std::vector<int> fan_start(graph.points.size() + 1, 0);
  for (int half = 0; half < count; ++half) ++fan_start[origin_of(graph, half)];
  std::partial_sum(fan_start.begin(), fan_start.end(), fan_start.begin());
  std::vector<int> fans(count);
  for (int half = 0; half < count; ++half) fans[--fan_start[origin_of(graph, half)]] = half;

  std::vector<int> next(count);
  for (std::size_t point = 0; point < graph.points.size(); ++point) {
    const GridPoint& centre = graph.points[point];
    const std::span fan(fans.begin() + fan_start[point], fans.begin() + fan_start[point + 1]);
    const auto anticlockwise = [&](int first, int second) {
      const GridPoint& a = graph.points[origin_of(graph, first ^ 1)];
      const GridPoint& b = graph.points[origin_of(graph, second ^ 1)];
      return (a < centre) != (b < centre) ? a < centre : orientation(centre, a, b) > 0;
    };
    if (fan.size() > 2) std::ranges::sort(fan, anticlockwise);
    for (std::size_t i = 0; i < fan.size(); ++i) next[fan[i] ^ 1] = fan[(i == 0 ? fan.size() : i) - 1];
  }
  return next;
}

std::vector<Walk> walks_of(const PlanarGraph& graph) {
  const std::vector<int> next = successors(graph);
  std::vector<bool> walked(next.size(), false);
  std::vector<Walk> walks;
  for (int start = 0; start < std::ssize(next); ++start) {
    if (walked[start]) continue;
    Walk& walk = walks.emplace_back();
    for (int half = start; !walked[half]; half = next[half]) {
      walked[half] = true;
      walk.push_back(half);
    }
  }
  return walks;
}

// Takes out the edges that have one face on both sides, and returns them.
std::vector<Polyline> remove_bridges(PlanarGraph& graph) {
  const std::vector<Walk> walks = walks_of(graph);
  std::vector<const Walk*> walk_of(2 * graph.edges.size());
  for (const Walk& walk : walks) {
    for (const int half : walk) walk_of[half] = &walk;
  }
  std::vector<Polyline> bridges;
  std::vector<std::array<int, 2>> kept;
  for (const Walk& walk : walks) {
    for (const int half : walk) {
      if (half % 2 == 1) continue;
      if (walk_of[half + 1] != &walk) {
        kept.push_back(graph.edges[half / 2]);
        continue;
      }
      const Vertex from = origin_vertex(graph, half);
      if (bridges.empty() || bridges.back().back() != from) bridges.push_back({from});
      bridges.back().push_back(origin_vertex(graph, half + 1));
    }
  }
  graph.edges = std::move(kept);
  return bridges;
}

struct Ring {
  Polyline vertices;
  std::int64_t twice_area;  // In grid cells, exactly; negative if clockwise.
};

Ring ring_of(const PlanarGraph& graph, const Walk& walk) {
  Polyline vertices;
  vertices.reserve(walk.size() + 1);
  std::uint64_t sum = 0;  // Partial sums may wrap round; the total does not.
  for (const int half : walk) {
    vertices.push_back(origin_vertex(graph, half));
    sum += orientation({}, graph.points[origin_of(graph, half)], graph.points[origin_of(graph, half ^ 1)]);
  }
  vertices.push_back(vertices.front());
  return {std::move(vertices), static_cast<std::int64_t>(sum)};
}

double signed_area(const Ring& ring) {
  return static_cast<double>(ring.twice_area) / (2 * grid_steps * grid_steps);
}

// Calls visit(c) for each place c along `axis` at which the ring crosses the line where the other coordinate
// is `level`.
template <typename Visit>
void for_each_crossing(const Polyline& ring, int axis, double level, Visit visit) {
  const int across = 1 - axis;
  for (std::size_t i = 1; i < ring.size(); ++i) {
    const Vertex& a = ring[i - 1];
    const Vertex& b = ring[i];
    if ((a[across] > level) == (b[across] > level)) continue;
    visit(a[axis] + (level - a[across]) / (b[across] - a[across]) * (b[axis] - a[axis]));
  }
}

bool encloses(const Polyline& ring, const Vertex& point) {
  bool inside = false;
  for_each_crossing(ring, 0, point[1], [&](double x) { inside = inside != (x > point[0]); });
  return inside;
}

// An anticlockwise ring bounds a face. A clockwise one is the outside of a connected piece of the graph: a
// hole in the smallest face that is larger and surrounds it. The square's own outside is in none.
std::vector<Face> faces_of(const PlanarGraph& graph) {
  std::vector<Ring> rings;
  for (const Walk& walk : walks_of(graph)) rings.push_back(ring_of(graph, walk));
  std::ranges::stable_sort(rings, {}, &Ring::twice_area);
  const auto bounding = std::ranges::upper_bound(rings, 0, {}, &Ring::twice_area);

  std::vector<Face> faces;
  for (auto ring = bounding; ring != rings.end(); ++ring) {
    faces.push_back({.boundary = ring->vertices, .area = signed_area(*ring)});
  }
  for (const Ring& hole : std::span(rings.begin(), bounding)) {
    const auto larger = std::ranges::upper_bound(rings, -hole.twice_area, {}, &Ring::twice_area);
    const auto around = std::find_if(faces.begin() + (larger - bounding), faces.end(), [&](const Face& face) {
      return encloses(face.boundary, hole.vertices.front());
    });
    if (around == faces.end()) continue;
    around->holes.push_back(hole.vertices);
    around->area += signed_area(hole);
  }
  return faces;
}

struct Extent {
  Vertex low;
  Vertex high;
};

Extent extent_of(std::span<const Vertex> vertices) {
  Extent extent{vertices.front(), vertices.front()};
  for (const Vertex& vertex : vertices) {
    for (const int axis : {0, 1}) {
      extent.low[axis] = std::min(extent.low[axis], vertex[axis]);
      extent.high[axis] = std::max(extent.high[axis], vertex[axis]);
    }
  }
  return extent;
}

// Polylines in short runs, most of which a search for the nearest segment passes over by their extents.
class Walls {
 public:
  void add(std::span<const Vertex> line) {
    constexpr std::size_t run_length = 24;
    for (std::size_t i = 0; i + 1 < line.size(); i += run_length) {
      const auto vertices = line.subspan(i, std::min(run_length + 1, line.size() - i));
      runs_.push_back({vertices, extent_of(vertices)});
    }
  }

  // The least of `bound` and the squared distance to a wall.
  double squared_gap(const Vertex& point, double bound) const {
    for (const Run& run : runs_) bound = std::min(bound, squared_distance(point, run.vertices.front()));
    for (const auto& [vertices, extent] : runs_) {
      const Vertex corner{std::clamp(point[0], extent.low[0], extent.high[0]),
                          std::clamp(point[1], extent.low[1], extent.high[1])};
      if (squared_distance(point, corner) >= bound) continue;
      for (std::size_t i = 1; i < vertices.size(); ++i) {
        bound =
            std::min(bound, squared_distance(point, nearest_on_segment(vertices[i - 1], vertices[i], point)));
      }
    }
    return bound;
  }

 private:
  struct Run {
    std::span<const Vertex> vertices;
    Extent extent;
  };
  std::vector<Run> runs_;
};

// Moves a face's sample to wherever it finds more clearance.
class SampleSearch {
 public:
  SampleSearch(Face& face, const Walls& bridges) : face_(face), bridges_(bridges) {
    rings_.add(face.boundary);
    for (const Polyline& hole : face.holes) rings_.add(hole);
    face.sample = face.boundary.front();
  }

  // Tries the middle of every chord that some lines along each axis cut from the face.
  void try_chords() {
    constexpr int lines = 7;
    constexpr double offset = 0.4817;  // Off the middle, where a dangling curve is likely to run.
    const Extent extent = extent_of(face_.boundary);
    for (const int axis : {0, 1}) {
      for (int line = 0; line < lines; ++line) {
        try_chords(axis, std::lerp(extent.low[1 - axis], extent.high[1 - axis], (line + offset) / lines));
      }
    }
  }

  // A compass search. Its steps are shorter than the clearance, so it cannot leave the face.
  void climb() {
    constexpr int rounds = 8;
    constexpr double diagonal = 0.7;
    constexpr std::array<Vertex, 4> directions{{{1, 0}, {0, 1}, {diagonal, diagonal}, {diagonal, -diagonal}}};
    double fraction = 0.5;
    for (int round = 0; round < rounds; ++round) {
      const double before = face_.clearance;
      for (const Vertex& direction : directions) {
        const auto step = [&](double length) {
          return try_point(
              {face_.sample[0] + length * direction[0], face_.sample[1] + length * direction[1]});
        };
        if (!step(fraction * face_.clearance)) step(-fraction * face_.clearance);
      }
      if (face_.clearance < 1.05 * before) fraction /= 2;
    }
  }

 private:
  void try_chords(int axis, double level) {
    for (const auto [from, to] : chords_of(face_, axis, level)) {
      Vertex middle{level, level};
      middle[axis] = (from + to) / 2;
      if (to - middle[axis] > face_.clearance) try_point(middle);
    }
  }

  bool try_point(const Vertex& point) {
    const double clearance = std::sqrt(bridges_.squared_gap(point, rings_.squared_gap(point, 1)));
    if (clearance <= face_.clearance) return false;
    face_.sample = point;
    face_.clearance = clearance;
    return true;
  }

  Face& face_;
  const Walls& bridges_;
  Walls rings_;
};

}  // namespace

std::vector<Face> subdivide(const std::vector<Polyline>& curves, double reach) {
  PlanarGraph graph = planar_graph(curves, reach);
  const std::vector<Polyline> bridges = remove_bridges(graph);
  Walls bridge_walls;
  for (const Polyline& bridge : bridges) bridge_walls.add(bridge);

  std::vector<Face> faces = faces_of(graph);
  for (Face& face : faces) {
    SampleSearch search(face, bridge_walls);
    search.try_chords();
    search.climb();
  }
  constexpr double thinnest = 1e-14;  // Rounding cannot tell the inside of a thinner face from the outside.
  std::erase_if(faces, [&](const Face& face) { return face.clearance < thinnest; });
  std::ranges::stable_sort(faces, std::ranges::greater{}, &Face::area);
  return faces;
}

bool contains(const Face& face, Vertex point) {
  const auto around = [&](const Polyline& ring) { return encloses(ring, point); };
  return around(face.boundary) && std::ranges::none_of(face.holes, around);
}

double distance_to_rings(const Face& face, Vertex point) {
  double least = 1;
  const auto approach = [&](const Polyline& ring) {
    for (std::size_t i = 1; i < ring.size(); ++i)
      least = std::min(least, squared_distance(point, nearest_on_segment(ring[i - 1], ring[i], point)));
  };
  approach(face.boundary);
  std::ranges::for_each(face.holes, approach);
  return std::sqrt(least);
}

std::vector<std::array<double, 2>> chords_of(const Face& face, int axis, double level) {
  std::vector<double> cuts;
  const auto keep = [&](double cut) { cuts.push_back(cut); };
  for_each_crossing(face.boundary, axis, level, keep);
  for (const Polyline& hole : face.holes) for_each_crossing(hole, axis, level, keep);
  std::ranges::sort(cuts);
  std::vector<std::array<double, 2>> chords;
  for (std::size_t i = 1; i < cuts.size(); i += 2) chords.push_back({cuts[i - 1], cuts[i]});
  return chords;
}

}  // namespace taufold::geometry

// Snap rounding. A pixel is the half-open square that rounds to a grid point, and it is hot if it holds an
// end or a crossing. Leading every segment through the centres of the hot pixels that it meets makes no new
// crossing. That needs exact arithmetic: Boost.Polygon's version leaves crossings between segments that
// nearly overlap.

#include "geometry/snap_rounding.hpp"

#include <algorithm>
#include <bit>
#include <cstdlib>
#include <optional>
#include <utility>

namespace taufold::geometry {
namespace {

struct GridBox {
  GridPoint low{grid_steps + 1, grid_steps + 1};
  GridPoint high{-1, -1};

  void include(const GridBox& other) {
    for (const int axis : {0, 1}) {
      low[axis] = std::min(low[axis], other.low[axis]);
      high[axis] = std::max(high[axis], other.high[axis]);
    }
  }

  bool meets(const GridBox& other) const {
    return low[0] <= other.high[0] && other.low[0] <= high[0] && low[1] <= other.high[1] &&
           other.low[1] <= high[1];
  }
};

// The boxes of the segments as the leaves of a complete binary tree, in which node k has children 2k, 2k + 1.
class SegmentTree {
 public:
  explicit SegmentTree(const std::vector<GridSegment>& segments)
      : leaves_(std::bit_ceil(segments.size())), boxes_(2 * leaves_) {
    for (std::size_t i = 0; i < segments.size(); ++i) {
      for (const GridPoint& end : segments[i]) boxes_[leaves_ + i].include({end, end});
    }
    for (std::size_t node = 2 * leaves_ - 1; node > 1; --node) boxes_[node / 2].include(boxes_[node]);
  }

  const GridBox& box(std::size_t segment) const { return boxes_[leaves_ + segment]; }

  // Calls visit(i) for each segment whose box holds the point.
  template <typename Visit>
  void for_each_at(const GridPoint& point, const Visit& visit, std::size_t node = 1) const {
    if (!boxes_[node].meets({point, point})) return;
    if (node >= leaves_) return visit(node - leaves_);
    for_each_at(point, visit, 2 * node);
    for_each_at(point, visit, 2 * node + 1);
  }

  // Calls visit(i, j) once for each two segments whose boxes meet.
  template <typename Visit>
  void for_each_pair(const Visit& visit) const {
    for (std::size_t node = 1; node < leaves_; ++node) for_each_pair(2 * node, 2 * node + 1, visit);
  }

 private:
  template <typename Visit>
  void for_each_pair(std::size_t a, std::size_t b, const Visit& visit) const {
    if (!boxes_[a].meets(boxes_[b])) return;
    if (a >= leaves_) return visit(a - leaves_, b - leaves_);
    for (const std::size_t child : {2 * a, 2 * a + 1}) {
      for_each_pair(child, 2 * b, visit);
      for_each_pair(child, 2 * b + 1, visit);
    }
  }

  std::size_t leaves_;
  std::vector<GridBox> boxes_;
};

// Whether the segment's line passes through the pixel, which of its corners has only the lower left.
bool line_meets_pixel(const GridSegment& segment, const GridPoint& centre) {
  const std::int64_t dx = segment[1][0] - segment[0][0];
  const std::int64_t dy = segment[1][1] - segment[0][1];
  const std::int64_t side = 2 * orientation(segment[0], segment[1], centre);
  return std::abs(side) < std::abs(dx) + std::abs(dy) || side == dx - dy;
}

// The pixel in which two segments cross, if they do so away from their ends.
std::optional<GridPoint> crossing_pixel(const GridSegment& first, const GridSegment& second) {
  __extension__ using Wide = __int128;
  const auto sides = [](const GridSegment& line, const GridSegment& ends) {
    return std::pair<Wide, Wide>(orientation(line[0], line[1], ends[0]),
                                 orientation(line[0], line[1], ends[1]));
  };
  const auto [from, to] = sides(second, first);
  if (from * to >= 0) return std::nullopt;
  if (const auto [a, b] = sides(first, second); a * b >= 0) return std::nullopt;
  const auto rounded = [&first, a = from, b = to](int axis) {
    return static_cast<std::int64_t>((2 * (first[1][axis] * a - first[0][axis] * b) + a - b) / (2 * (a - b)));
  };
  return GridPoint{rounded(0), rounded(1)};
}

// A hot pixel between the ends of a segment.
struct Stop {
  std::size_t segment;
  std::int64_t progress;
  GridPoint pixel;

  bool operator==(const Stop&) const = default;
  bool operator<(const Stop& other) const {
    return std::pair(segment, progress) < std::pair(other.segment, other.progress);
  }
};

template <typename Value>
void sort_distinct(std::vector<Value>& values) {
  std::sort(values.begin(), values.end());
  values.erase(std::unique(values.begin(), values.end()), values.end());
}

std::vector<Stop> stops_of(const std::vector<GridSegment>& segments) {
  const SegmentTree tree(segments);
  std::vector<Stop> stops;
  const auto offer = [&](std::size_t i, const GridPoint& pixel) {
    const auto& [a, b] = segments[i];
    if (pixel == a || pixel == b || !tree.box(i).meets({pixel, pixel})) return;
    if (!line_meets_pixel(segments[i], pixel)) return;
    stops.push_back({i, pixel[0] * (b[0] - a[0]) + pixel[1] * (b[1] - a[1]), pixel});
  };
  std::vector<GridPoint> crossings;
  tree.for_each_pair([&](std::size_t i, std::size_t j) {
    for (const GridPoint& end : segments[i]) offer(j, end);
    for (const GridPoint& end : segments[j]) offer(i, end);
    if (const auto pixel = crossing_pixel(segments[i], segments[j])) crossings.push_back(*pixel);
  });
  sort_distinct(crossings);
  for (const GridPoint& pixel : crossings) tree.for_each_at(pixel, [&](std::size_t i) { offer(i, pixel); });
  sort_distinct(stops);
  return stops;
}

// Makes one point of those that coincide, and one edge of those that then do.
PlanarGraph merged(const PlanarGraph& loose) {
  std::vector<std::pair<std::int64_t, int>> order;
  order.reserve(loose.points.size());
  for (const GridPoint& point : loose.points)
    order.emplace_back(point[0] * 2 * grid_steps + point[1], order.size());
  std::ranges::stable_sort(order, {}, &std::pair<std::int64_t, int>::first);

  PlanarGraph graph;
  graph.points.reserve(order.size());
  std::vector<int> number(order.size());
  for (const auto& [key, old] : order) {
    if (graph.points.empty() || graph.points.back() != loose.points[old])
      graph.points.push_back(loose.points[old]);
    number[old] = static_cast<int>(graph.points.size()) - 1;
  }
  graph.edges.reserve(loose.edges.size());
  for (const auto& [a, b] : loose.edges) {
    graph.edges.push_back({std::min(number[a], number[b]), std::max(number[a], number[b])});
  }
  sort_distinct(graph.edges);
  return graph;
}

}  // namespace

PlanarGraph snap_round(const std::vector<GridSegment>& segments) {
  const std::vector<Stop> stops = stops_of(segments);
  PlanarGraph paths;
  paths.edges.reserve(segments.size() + stops.size());
  paths.points.reserve(2 * segments.size() + stops.size());
  const auto lead_to = [&](const GridPoint& point) {
    const int last = static_cast<int>(paths.points.size()) - 1;
    paths.edges.push_back({last, last + 1});
    paths.points.push_back(point);
  };
  auto stop = stops.begin();
  for (std::size_t i = 0; i < segments.size(); ++i) {
    if (paths.points.empty() || paths.points.back() != segments[i][0]) paths.points.push_back(segments[i][0]);
    for (; stop != stops.end() && stop->segment == i; ++stop) lead_to(stop->pixel);
    lead_to(segments[i][1]);
  }
  return merged(paths);
}

}  // namespace taufold::geometry

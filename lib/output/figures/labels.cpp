#include "output/figures/labels.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

namespace taufold::output::figures {
namespace {

constexpr double cell_size = 2;
constexpr double marker_radius = 4.5;
constexpr double tick_room = 3;
constexpr double forbidden = std::numeric_limits<double>::infinity();

/// In order of preference, above first.
constexpr Vec label_directions[] = {{0, -1}, {-1, -1}, {1, -1},    {0, 1},    {-1, 1},   {1, 1},
                                    {-1, 0}, {1, 0},   {-1, -0.5}, {1, -0.5}, {-1, 0.5}, {1, 0.5}};
constexpr double label_gaps[] = {7, 17, 31, 45};
constexpr double far_gaps[] = {24, 38, 60, 80, 105, 135};

Vec nearest_in(const Box& box, Vec p) {
  return {std::clamp(p.x, box.left, box.right), std::clamp(p.y, box.top, box.bottom)};
}

LabelPlacer::Placement beside(Vec marker, Vec size, Vec direction, double gap, const Box& room) {
  const Vec unit = (1 / length(direction)) * direction;
  const Vec corner = marker + (direction.x * direction.y != 0 ? gap + 2 : gap) * unit;
  Vec centre = corner + 0.5 * Vec{direction.x * size.x, direction.y * size.y};
  // Straight above or below, a label slides in from the side of the panel.
  if (direction.x == 0)
    centre.x = std::max(room.left + size.x / 2, std::min(centre.x, room.right - size.x / 2));
  const Box box = Box::around(centre, size.x, size.y);
  if (gap == label_gaps[0]) return {box, {}};
  return {box, {marker + (marker_radius + 1) * unit, corner}};
}

/// Where the horizontal line at y crosses the rings, from left to right.
std::vector<double> crossings(std::span<const Polyline> rings, double y) {
  std::vector<double> xs;
  for (const Polyline& ring : rings) {
    for (std::size_t i = 0; i < ring.size(); ++i) {
      const Vec a = ring[i];
      const Vec b = ring[(i + 1) % ring.size()];
      if ((a.y < y) != (b.y < y)) xs.push_back(a.x + (y - a.y) / (b.y - a.y) * (b.x - a.x));
    }
  }
  std::ranges::sort(xs);
  return xs;
}

double clearance(Vec p, std::span<const Polyline> rings, const Box& panel) {
  double least = std::min({p.x - panel.left, panel.right - p.x, p.y - panel.top, panel.bottom - p.y});
  for (const Polyline& ring : rings) {
    for (std::size_t i = 1; i < ring.size(); ++i)
      least = std::min(least, distance_to_segment(p, ring[i - 1], ring[i]));
  }
  return least;
}

}  // namespace

LabelPlacer::LabelPlacer(const Box& panel)
    : panel_(panel),
      columns_(static_cast<int>(panel.width() / cell_size) + 1),
      rows_(static_cast<int>(panel.height() / cell_size) + 1),
      cells_(columns_ * rows_, Cell::free) {}

template <class Visit>
void LabelPlacer::for_cells(const Box& box, Visit visit) {
  const auto column = [&](double x) {
    return std::clamp(static_cast<int>((x - panel_.left) / cell_size), 0, columns_ - 1);
  };
  const auto row = [&](double y) {
    return std::clamp(static_cast<int>((y - panel_.top) / cell_size), 0, rows_ - 1);
  };
  const int first = column(box.left);
  const int last = column(box.right);
  for (int j = row(box.top), bottom = row(box.bottom); j <= bottom; ++j) {
    for (int i = first; i <= last; ++i) visit(cells_[j * columns_ + i]);
  }
}

void LabelPlacer::add_line(const Polyline& line) {
  for (std::size_t i = 1; i < line.size(); ++i) {
    const Vec step = line[i] - line[i - 1];
    const int count = static_cast<int>(length(step) / cell_size) + 1;
    for (int k = 0; k < count; ++k) {
      const Vec point = line[i - 1] + (static_cast<double>(k) / count) * step;
      for_cells(Box::around(point, 0, 0), [](Cell& cell) { cell = std::max(cell, Cell::line); });
    }
  }
}

void LabelPlacer::add_obstacle(Vec at) { take(Box::around(at, 0, 0).grown(marker_radius - 1)); }

void LabelPlacer::add_marker(Vec at) {
  add_obstacle(at);
  markers_.push_back(at);
}

void LabelPlacer::take(const Box& box) {
  for_cells(box, [](Cell& cell) { cell = Cell::taken; });
}

double LabelPlacer::clutter(const Box& box) {
  const Box inside = panel_.grown(-tick_room);
  if (!inside.contains({box.left, box.top}) || !inside.contains({box.right, box.bottom})) return forbidden;
  double count = 0;
  for_cells(box, [&](Cell cell) { count += cell == Cell::taken ? forbidden : cell == Cell::line ? 1 : 0; });
  return count;
}

double LabelPlacer::cost(const Placement& placement, Vec marker) {
  const double crossed = 4 * clutter(placement.box);
  if (crossed == forbidden) return forbidden;
  if (placement.leader.empty()) {
    // Without a leader, a label is read as that of the nearest marker.
    const auto distance = [&](Vec p) {
      return length(p - placement.box.centre()) + length(p - nearest_in(placement.box, p));
    };
    const double own = distance(marker);
    const bool misleads = std::ranges::any_of(markers_, [&](Vec other) { return distance(other) < own - 1; });
    return misleads ? forbidden : crossed;
  }
  const Vec end = placement.leader[1];
  const double reach = length(end - marker);
  bool blocked = false;
  for (int step = 10; step < reach - cell_size; step += 2) {
    for_cells(Box::around(marker + (step / reach) * (end - marker), 0, 0),
              [&](Cell cell) { blocked |= cell == Cell::taken; });
  }
  return blocked ? forbidden : crossed + reach / 5;
}

std::optional<LabelPlacer::Placement> LabelPlacer::place_beside(Vec marker, Vec size) {
  return place_best(marker, size, label_gaps);
}

std::optional<LabelPlacer::Placement> LabelPlacer::place_far_from(Vec marker, Vec size) {
  return place_best(marker, size, far_gaps);
}

std::optional<LabelPlacer::Placement> LabelPlacer::place_pointing_at(Vec point, Vec size) {
  auto placement = place_best(point, size, std::span(label_gaps).subspan(1));
  if (placement) placement->leader.front() = point;
  return placement;
}

std::optional<LabelPlacer::Placement> LabelPlacer::place_best(Vec marker, Vec size,
                                                              std::span<const double> gaps) {
  std::optional<Placement> best;
  double least = 60;  // A label more cluttered than this cannot be read.
  for (const double gap : gaps) {
    for (const Vec direction : label_directions) {
      if (least == 0) break;
      Placement placement = beside(marker, size, direction, gap, panel_.grown(-tick_room - 0.1));
      const double price = cost(placement, marker);
      if (price >= least) continue;
      least = price;
      best = std::move(placement);
    }
  }
  if (best) {
    take(best->box);
    add_line(best->leader);
  }
  return best;
}

std::optional<Box> LabelPlacer::place_inside(std::span<const Polyline> rings, Vec size) {
  const auto [highest, lowest] = std::ranges::minmax(rings[0], {}, &Vec::y);
  const double top = std::max(highest.y, panel_.top);
  const double bottom = std::min(lowest.y, panel_.bottom);
  std::optional<Box> best;
  double roomiest = 0.45 * size.y;
  // From the middle outward, so that among equally roomy spots the central one wins.
  for (int k = 0; k < 15 && top < bottom; ++k) {
    const int offset = k % 2 == 0 ? k / 2 : -(k + 1) / 2;
    const double y = top + (0.5 + offset / 15.0) * (bottom - top);
    const std::vector<double> xs = crossings(rings, y);
    for (std::size_t i = 0; i + 1 < xs.size(); i += 2) {
      const double left = std::max(xs[i], panel_.left);
      const double right = std::min(xs[i + 1], panel_.right);
      for (const double share : {0.5, 0.3, 0.7}) {
        const Box box = Box::around({left + share * (right - left), y}, size.x, size.y);
        if (right - left < size.x || clutter(box) > 0) continue;
        const double room = clearance(box.centre(), rings, panel_);
        if (room <= roomiest) continue;
        roomiest = 1.05 * room;
        best = box;
      }
    }
  }
  if (best) take(*best);
  return best;
}

}  // namespace taufold::output::figures

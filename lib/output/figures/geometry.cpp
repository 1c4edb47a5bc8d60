#include "output/figures/geometry.hpp"

#include <algorithm>
#include <cmath>

namespace taufold::output::figures {
namespace {

// A point repeats the last if distance < repeated_point, in pixels. So short a chord has no reliable
// direction.
constexpr double repeated_point = 1e-3;

constexpr double print_tolerance = 0.04;  // Pixels: a hundredth of a millimetre.
constexpr double corner_cosine = 0.64;    // A turn of more than 50 degrees is a corner.

double dot(Vec a, Vec b) { return a.x * b.x + a.y * b.y; }

/// A chord of a polyline, by its length and unit direction.
struct Chord {
  double length = 0;
  Vec direction;
};

/// The slope at the near end of `chord`: that of the parabola through it and `other`, which lies before it
/// or, at an end of the line, beyond it. Steffen's limits (Astron. Astrophys. 239, 1990) keep each coordinate
/// monotone.
Vec end_slope(const Chord& chord, const Chord& other, bool other_is_before) {
  const double weight = chord.length / (chord.length + other.length);
  const auto limited = [&](double own, double neighbour) {
    const double slope = own + (other_is_before ? weight : -weight) * (neighbour - own);
    const double bound = other_is_before ? std::min(std::abs(own), std::abs(neighbour)) : std::abs(own);
    if (slope * own <= 0 || (other_is_before && own * neighbour <= 0)) return 0.0;
    return std::copysign(std::min(std::abs(slope), 2 * bound), own);
  };
  return {limited(chord.direction.x, other.direction.x), limited(chord.direction.y, other.direction.y)};
}

/// `near` and `far` are the chords that continue `chord` smoothly at this end and at the other, if any do.
Vec slope_at(const Chord& chord, const Chord* near, const Chord* far) {
  if (near) return end_slope(chord, *near, true);
  return far ? end_slope(chord, *far, false) : chord.direction;
}

/// Appends the cubic Hermite arc from the last point of `line` to `end`.
void append_arc(Polyline& line, Vec end, const Chord& chord, Vec first_slope, Vec last_slope) {
  const Vec start = line.back();
  const Vec a = chord.length * (first_slope - chord.direction);
  const Vec b = chord.length * (last_slope - chord.direction);
  // The error of n chords is at most max |p''| / (8 n^2), and |p''| <= 4 (|a| + |b|).
  const int n =
      static_cast<int>(std::min(32.0, std::sqrt((length(a) + length(b)) / (2 * print_tolerance)))) + 1;
  for (int i = 1; i < n; ++i) {
    const double t = static_cast<double>(i) / n;
    line.push_back(start + t * (end - start) + t * (1 - t) * ((1 - t) * a - t * b));
  }
  line.push_back(end);
}

/// Douglas and Peucker's method. Appends every kept point but the first.
void append_simplified(Polyline& kept, std::span<const Vec> points, double tolerance) {
  std::size_t farthest = 0;
  double greatest = tolerance;
  for (std::size_t i = 1; i + 1 < points.size(); ++i) {
    const double distance = distance_to_segment(points[i], points.front(), points.back());
    if (distance > greatest) {
      greatest = distance;
      farthest = i;
    }
  }
  if (farthest == 0) return kept.push_back(points.back());
  append_simplified(kept, points.first(farthest + 1), tolerance);
  append_simplified(kept, points.subspan(farthest), tolerance);
}

/// Where many points in a row share a fifth of a pixel's width, only their ends and extremes show.
Polyline thin_columns(std::span<const Vec> points) {
  Polyline kept;
  for (auto first = points.begin(); first != points.end();) {
    const auto last =
        std::find_if(first, points.end(), [&](Vec p) { return std::abs(p.x - first->x) > 0.2; });
    if (last - first > 8) {
      const auto [low, high] = std::minmax_element(first, last, [](Vec a, Vec b) { return a.y < b.y; });
      kept.insert(kept.end(), {*first, *std::min(low, high), *std::max(low, high), *(last - 1)});
    } else {
      kept.insert(kept.end(), first, last);
    }
    first = last;
  }
  return kept;
}

void append_clipped(std::vector<Polyline>& pieces, const Polyline& line, const Box& box) {
  bool drawing = false;
  for (std::size_t i = 1; i < line.size(); ++i) {
    const auto part = clip(line[i - 1], line[i], box);
    if (!part) continue;
    if (!drawing) pieces.push_back({(*part)[0]});
    pieces.back().push_back((*part)[1]);
    drawing = box.contains(line[i]);
  }
}

}  // namespace

bool is_finite(Vec p) { return std::isfinite(p.x) && std::isfinite(p.y); }

double length(Vec v) { return std::sqrt(dot(v, v)); }

double distance_to_segment(Vec p, Vec a, Vec b) {
  const Vec along = b - a;
  const double squared = dot(along, along);
  const double t = squared > 0 ? std::clamp(dot(p - a, along) / squared, 0.0, 1.0) : 0.0;
  return length(p - a - t * along);
}

std::optional<std::array<Vec, 2>> clip(Vec a, Vec b, const Box& box) {
  if (box.contains(a) && box.contains(b)) return std::array{a, b};
  if (!is_finite(a) || !is_finite(b)) return std::nullopt;
  double enter = 0;
  double leave = 1;
  const auto cross_slab = [&](double from, double to, double low, double high) {
    if (from == to) return from >= low && from <= high;
    const double at_low = (low - from) / (to - from);
    const double at_high = (high - from) / (to - from);
    enter = std::max(enter, std::min(at_low, at_high));
    leave = std::min(leave, std::max(at_low, at_high));
    return enter <= leave;
  };
  if (!cross_slab(a.x, b.x, box.left, box.right) || !cross_slab(a.y, b.y, box.top, box.bottom))
    return std::nullopt;
  return std::array{a + enter * (b - a), a + leave * (b - a)};
}

Polyline smooth(std::span<const Vec> points) {
  if (points.empty()) return {};
  Polyline knots{points[0]};
  std::vector<Chord> chords;
  for (const Vec point : points.subspan(1)) {
    const double distance = length(point - knots.back());
    if (distance < repeated_point) continue;
    chords.push_back({distance, (1 / distance) * (point - knots.back())});
    knots.push_back(point);
  }
  Polyline line{points[0]};
  for (std::size_t i = 0; i < chords.size(); ++i) {
    const auto continuing = [&](std::size_t j) {
      return j < chords.size() && dot(chords[i].direction, chords[j].direction) > corner_cosine ? &chords[j]
                                                                                                : nullptr;
    };
    const Chord* before = i > 0 ? continuing(i - 1) : nullptr;
    const Chord* after = continuing(i + 1);
    append_arc(line, knots[i + 1], chords[i], slope_at(chords[i], before, after),
               slope_at(chords[i], after, before));
  }
  return line;
}

Polyline simplify(std::span<const Vec> points, double tolerance) {
  if (points.empty()) return {};
  // In blocks, because the method takes quadratic time on a long oscillation.
  constexpr std::size_t block = 128;
  Polyline kept{points[0]};
  for (std::size_t first = 0; first + 1 < points.size(); first += block) {
    append_simplified(kept, points.subspan(first, std::min(block + 1, points.size() - first)), tolerance);
  }
  return kept;
}

std::vector<Polyline> visible_pieces(std::span<const Vec> points, const Box& box, bool smoothed) {
  std::vector<Polyline> pieces;
  auto first = std::find_if(points.begin(), points.end(), is_finite);
  while (first != points.end()) {
    const auto last = std::find_if_not(first, points.end(), is_finite);
    const Polyline thinned = thin_columns({first, last});
    append_clipped(pieces, smoothed ? smooth(thinned) : thinned, box);
    first = std::find_if(last, points.end(), is_finite);
  }
  for (Polyline& piece : pieces) piece = simplify(piece, print_tolerance);
  return pieces;
}

}  // namespace taufold::output::figures

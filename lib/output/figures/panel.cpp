#include "output/figures/panel.hpp"

#include <algorithm>
#include <cmath>
#include <set>

#include "output/figures/arrows.hpp"

namespace taufold::output::figures {
namespace {

/// The rings in pixels. What a logarithmic axis has no place for lies far below or left of the frame.
std::vector<Polyline> place_rings(const Area& area, const PlotArea& frame) {
  std::vector<Polyline> rings;
  for (const Polyline& ring : area.rings) {
    Polyline placed = frame.place(ring);
    for (Vec& p : placed) p = {std::isfinite(p.x) ? p.x : -1e5, std::isfinite(p.y) ? p.y : 1e5};
    rings.push_back(simplify(placed, 0.1));
  }
  return rings;
}

void draw_zero_lines(Canvas& canvas, const Chart& chart, const PlotArea& frame) {
  const Box& box = frame.box;
  const Vec origin = frame.place(Vec{0, 0});
  std::vector<Polyline> lines;
  if (chart.x.zero_line && origin.x > box.left && origin.x < box.right)
    lines.push_back({{origin.x, box.top}, {origin.x, box.bottom}});
  if (chart.y.zero_line && origin.y > box.top && origin.y < box.bottom)
    lines.push_back({{box.left, origin.y}, {box.right, origin.y}});
  canvas.stroke(lines, {"#999", 0.7});
}

void draw_lines(Canvas& canvas, const Chart& chart, const PlotArea& frame, LabelPlacer* placer) {
  std::vector<const Line*> order;
  order.reserve(chart.lines.size());
  for (const Line& line : chart.lines) order.push_back(&line);
  std::ranges::stable_sort(order, {}, &Line::layer);
  const Box view = frame.box.grown(0.01);
  for (const Line* line : order) {
    Polyline points = frame.place(line->points);
    if (line->join == Line::Join::none) {
      std::erase_if(points, [&](Vec p) { return !view.contains(p); });
      canvas.dots(points, line->stroke);
      for (std::size_t i = 0; placer && i < points.size(); ++i) placer->add_line({points[i], points[i]});
      continue;
    }
    const std::vector<Polyline> pieces = visible_pieces(points, view, line->join == Line::Join::smooth);
    if (line->cased) canvas.stroke(pieces, {"#fff", line->stroke.width + 0.5});
    canvas.stroke(pieces, line->stroke);
    if (line->directed) draw_arrowheads(canvas, pieces, line->stroke, view);
    if (!placer || line->recedes) continue;
    for (const Polyline& piece : pieces) placer->add_line(piece);
  }
}

void draw_label(Canvas& canvas, const LabelPlacer::Placement& placement, const Text& text,
                bool bold = false) {
  canvas.label({placement.box.centre() - Vec{0, 1}, text, bold, placement.leader});
}

void draw_markers(Canvas& canvas, const Chart& chart, const PlotArea& frame, LabelPlacer& placer,
                  Unlabelled& unlabelled) {
  const std::vector<Marker> markers = markers_in_view(chart.markers, frame);
  for (const bool minor : {true, false}) {
    for (const Marker& marker : markers) {
      if (marker.minor != minor) continue;
      canvas.glyph(frame.place(marker.at), marker.glyph);
      // A label may be read as that of the nearest marker, but not as that of one that recedes.
      (placer.*(minor ? &LabelPlacer::add_obstacle : &LabelPlacer::add_marker))(frame.place(marker.at));
    }
  }
  for (const Callout& callout : place_callouts(markers, frame, placer)) {
    if (callout.placement) draw_label(canvas, *callout.placement, joint_label(callout.markers));
    unlabelled.note(callout);
  }
}

/// Of the part in the box, roughly.
double area_within(std::span<const Polyline> rings, const Box& box) {
  const auto clamped = [&](Vec p) {
    return Vec{std::clamp(p.x, box.left, box.right), std::clamp(p.y, box.top, box.bottom)};
  };
  double total = 0;
  for (const Polyline& ring : rings) {
    double twice = 0;
    for (std::size_t i = 1; i < ring.size(); ++i) {
      const Vec a = clamped(ring[i - 1]);
      const Vec b = clamped(ring[i]);
      twice += (b.x - a.x) * (a.y + b.y);
    }
    total += (&ring == rings.data() ? 0.5 : -0.5) * std::abs(twice);
  }
  return total;
}

/// Once in each of the largest few patches that have room. A letter that fits in none points at one from
/// outside.
void draw_area_letters(Canvas& canvas, const Chart& chart, const PlotArea& frame,
                       const std::vector<std::vector<Polyline>>& outlines, LabelPlacer& placer) {
  constexpr std::size_t most_repeats = 4;
  const auto size = [](const Area& area) { return Vec{Text(area.letter).width(small_size) + 2, small_size}; };
  std::vector<std::pair<double, std::size_t>> largest_first;
  for (std::size_t i = 0; i < outlines.size(); ++i) {
    if (!chart.areas[i].letter.empty()) largest_first.emplace_back(-area_within(outlines[i], frame.box), i);
  }
  std::ranges::sort(largest_first);
  std::multiset<std::string> shown;
  std::set<std::pair<std::string, std::size_t>> lettered;
  for (const auto& [order, i] : largest_first) {
    const Area& area = chart.areas[i];
    if (shown.count(area.letter) == most_repeats || lettered.contains({area.letter, area.patch})) continue;
    const auto box = placer.place_inside(outlines[i], size(area));
    if (!box) continue;
    canvas.label({box->centre(), area.letter, true});
    shown.insert(area.letter);
    lettered.emplace(area.letter, area.patch);
  }
  for (const Area& area : chart.areas) {
    if (area.letter.empty() || shown.contains(area.letter) || !frame.shows(area.inside)) continue;
    const auto placement = placer.place_pointing_at(frame.place(area.inside), size(area));
    if (!placement) continue;
    draw_label(canvas, *placement, area.letter, true);
    shown.insert(area.letter);
  }
}

/// Each ink's letter, in the largest square of the view that the ink fills; among equals, the most central.
void draw_ink_letters(Canvas& canvas, const Raster& raster, const Box& whole, const Box& view) {
  constexpr double step = 3;  // Pixels between the samples of the view.
  const int rows = static_cast<int>(raster.cells.size()) / raster.columns;
  const auto ink_at = [&](Vec p) {
    const double column = std::floor((p.x - whole.left) / whole.width() * raster.columns);
    const double row = std::floor((whole.bottom - p.y) / whole.height() * rows);
    const bool inside = column >= 0 && column < raster.columns && row >= 0 && row < rows;
    return inside ? raster.cells[static_cast<std::size_t>(row * raster.columns + column)] : -1;
  };
  struct Square {
    int ink = -1;
    int side = 0;  ///< In samples.
    Vec corner;    ///< The lower right one.
  };
  const auto merit = [&](const Square& square) {
    return std::pair(square.side, -length(square.corner - view.centre()));
  };
  std::vector<Square> largest(raster.inks.size());
  std::vector<Square> above(static_cast<std::size_t>(view.width() / step) + 1);
  for (int j = 0; j + 1 < view.height() / step; ++j) {
    std::vector<Square> row(above.size());
    for (std::size_t i = 1; i < row.size(); ++i) {
      const Vec corner = Vec{view.left, view.top} + step * Vec{i - 0.5, j + 0.5};
      const int ink = ink_at(corner);
      const auto side = [ink](const Square& square) { return square.ink == ink ? square.side : 0; };
      row[i] = {ink, 1 + std::min({side(row[i - 1]), side(above[i - 1]), side(above[i])}), corner};
      if (ink >= 0 && merit(row[i]) > merit(largest[ink])) largest[ink] = row[i];
    }
    above = std::move(row);
  }
  for (const auto& [ink, side, corner] : largest) {
    if (side * step >= 0.75 * small_size)
      canvas.label({corner - step * (side - 1) / 2 * Vec{1, 1}, raster.inks[ink].letter, true});
  }
}

void draw_raster(Canvas& canvas, const Raster& raster, const PlotArea& frame) {
  const Vec low = frame.place(raster.low);
  const Vec high = frame.place(raster.high);
  const Box whole{low.x, high.y, high.x, low.y};
  canvas.raster(whole, raster);
  if (!raster.bar) draw_ink_letters(canvas, raster, whole, frame.box);
}

}  // namespace

void draw_contents(Canvas& canvas, const Chart& chart, const PlotArea& frame, Unlabelled& unlabelled) {
  std::vector<std::vector<Polyline>> outlines;
  if (chart.raster || !chart.areas.empty()) {
    canvas.begin_clip(frame.box);
    if (chart.raster) draw_raster(canvas, *chart.raster, frame);
    for (const Area& area : chart.areas)
      canvas.fill(outlines.emplace_back(place_rings(area, frame)), area.colour);
    canvas.end_clip();
  }
  draw_zero_lines(canvas, chart, frame);
  draw_directions(canvas, chart, frame);

  LabelPlacer placer(frame.box);
  draw_lines(canvas, chart, frame, chart.markers.empty() && chart.areas.empty() ? nullptr : &placer);
  draw_markers(canvas, chart, frame, placer, unlabelled);
  draw_area_letters(canvas, chart, frame, outlines, placer);
}

void draw_bands(Canvas& canvas, std::span<const Band> bands, const Scale& x, const Box& strip) {
  constexpr double size = 11;
  const auto edge = [&](double value) {
    return strip.left + strip.width() * x.fraction(std::clamp(value, x.low, x.high));
  };
  for (const Band& band : bands) {
    const Box box{edge(band.low), strip.top, edge(band.high), strip.bottom};
    if (!(box.width() > 0)) continue;
    canvas.rectangle(box, band.colour);
    if (Text(band.name).width(size) + 2 <= box.width()) {
      canvas.text(box.centre(), band.name, {.size = size});
    } else if (Text(band.letter).width(size) <= box.width()) {
      canvas.text(box.centre(), band.letter, {.size = 10, .bold = true});
    }
  }
}

}  // namespace taufold::output::figures

#include "output/figures/legend.hpp"

#include <algorithm>
#include <numeric>

#include "output/tolerances.hpp"

namespace taufold::output::figures {
namespace {

constexpr double row_height = 17;
constexpr double sample_width = 28;
constexpr double key_indent = sample_width + 6;
constexpr double column_gap = 10;
constexpr double least_sample_dot = 2;  // A finer dot shows no colour.

bool in_view(const Line& line, const PlotArea& frame) {
  for (std::size_t i = 0; i < line.points.size(); ++i) {
    const std::size_t previous = i > 0 && line.join != Line::Join::none ? i - 1 : i;
    if (clip(frame.place(line.points[previous]), frame.place(line.points[i]), frame.box.grown(least_visible)))
      return true;
  }
  return false;
}

/// Judged by the bounding box.
bool in_view(const Area& area, const PlotArea& frame) {
  const auto [left, right] = std::ranges::minmax(area.rings[0], {}, &Vec::x);
  const auto [bottom, top] = std::ranges::minmax(area.rings[0], {}, &Vec::y);
  return left.x < frame.x.high && right.x > frame.x.low && bottom.y < frame.y.high && top.y > frame.y.low;
}

}  // namespace

bool Legend::lacks(const Text& key) const {
  const std::string words = key.unicode();
  return !key.empty() &&
         std::ranges::none_of(entries_, [&](const Entry& entry) { return entry.key.unicode() == words; });
}

void Legend::add(const Chart& chart, const PlotArea& frame) {
  constexpr int areas_first = -1000;
  constexpr int markers_last = 1000;
  if (chart.raster) {
    for (const Raster::Ink& ink : chart.raster->inks) {
      if (lacks(ink.key))
        entries_.push_back({.key = ink.key, .rank = areas_first, .fill = ink.colour, .letter = ink.letter});
    }
  }
  for (const Area& area : chart.areas) {
    if (!lacks(area.key) || !in_view(area, frame)) continue;
    entries_.push_back({area.key, areas_first, std::string(area.colour), area.letter});
  }
  for (const Line& line : chart.lines) {
    if (!lacks(line.key) || !in_view(line, frame)) continue;
    entries_.push_back({.key = line.key,
                        .rank = -line.layer,
                        .stroke = line.stroke,
                        .dotted = line.join == Line::Join::none});
  }
  for (const Marker& marker : chart.markers) {
    if (lacks(marker.key) && frame.shows(marker.at))
      entries_.push_back({.key = marker.key, .rank = markers_last, .glyph = marker.glyph});
  }
  std::ranges::stable_sort(entries_, {}, &Entry::rank);
}

void Legend::add(const std::vector<Band>& bands, const Scale& x) {
  constexpr int bands_last = 2000;
  for (const Band& band : bands) {
    if (lacks(band.key) && band.low < x.high && band.high > x.low)
      entries_.push_back({band.key, bands_last, std::string(band.colour), band.letter});
  }
}

Legend::Table Legend::arrange(double width) const {
  Table table;
  while (table.rows < entries_.size()) {
    ++table.rows;
    table.widths.assign((entries_.size() + table.rows - 1) / table.rows, 0);
    for (std::size_t i = 0; i < entries_.size(); ++i) {
      double& column = table.widths[i / table.rows];
      column = std::max(column, key_indent + entries_[i].key.width(small_size) + column_gap);
    }
    if (std::accumulate(table.widths.begin(), table.widths.end(), -column_gap) <= width) break;
  }
  return table;
}

double Legend::height(double width) const { return arrange(width).rows * row_height; }

void Legend::draw(Canvas& canvas, Vec top_left, double width) const {
  const Table table = arrange(width);
  double left =
      top_left.x +
      std::max(0.0, width - std::accumulate(table.widths.begin(), table.widths.end(), -column_gap)) / 2;
  for (std::size_t i = 0; i < entries_.size(); ++i) {
    const Entry& entry = entries_[i];
    if (i > 0 && i % table.rows == 0) left += table.widths[i / table.rows - 1];
    const Vec centre{left + sample_width / 2, top_left.y + (i % table.rows + 0.5) * row_height};
    if (!entry.fill.empty()) {
      canvas.rectangle(Box::around(centre, sample_width - 4, row_height - 4), entry.fill, "#777");
      canvas.text(centre, entry.letter, {.size = 10, .bold = true});
    } else if (entry.glyph) {
      canvas.glyph(centre, *entry.glyph);
    } else if (entry.stroke && entry.dotted) {
      canvas.dots({centre - Vec{8, 0}, centre, centre + Vec{8, 0}},
                  {entry.stroke->colour, std::max(entry.stroke->width, least_sample_dot)});
    } else if (entry.stroke) {
      canvas.stroke(std::array{Polyline{{left, centre.y}, {left + sample_width, centre.y}}}, *entry.stroke);
    }
    canvas.text({left + key_indent, centre.y}, entry.key.fitted(width - key_indent, small_size),
                {Anchor::start});
  }
}

}  // namespace taufold::output::figures

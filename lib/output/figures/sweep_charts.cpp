#include "output/figures/sweep_charts.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "output/figures/styles.hpp"
#include "output/hull.hpp"

namespace taufold::output::figures {
namespace {

// A map is of one value if high - low <= flat_map * |high|, the accuracy of equilibria.
constexpr double flat_map = 1e-9;

using Colour = std::array<double, 3>;

constexpr int bar_levels = 64;
constexpr int dot_margin_cells = 40;  // Dots get the margin of a map with so many columns.
// Lightness rises steadily along the first, as in viridis. The second is white in the middle.
constexpr std::array<Colour, 5> rising{
    {{68, 1, 84}, {59, 82, 139}, {33, 145, 140}, {94, 201, 98}, {253, 231, 37}}};
constexpr std::array<Colour, 5> diverging{
    {{5, 48, 97}, {67, 147, 195}, {255, 255, 255}, {240, 160, 80}, {190, 70, 0}}};
// From light to dark, in the order of HeatMap::Category::Stable. A black letter can be read on each.
constexpr std::array<Colour, 2> category_hues[] = {{{{247, 247, 247}, {172, 180, 204}}},
                                                   {{{156, 199, 232}, {80, 110, 200}}},
                                                   {{{249, 207, 159}, {208, 104, 24}}},
                                                   {{{217, 210, 200}, {120, 115, 110}}}};

std::string blend(std::span<const Colour> stops, double fraction) {
  const double place = fraction * static_cast<double>(stops.size() - 1);
  const std::size_t i = std::min(stops.size() - 2, static_cast<std::size_t>(place));
  std::string colour = "#";
  for (int c = 0; c < 3; ++c)
    colour += fmt::format("{:02x}", std::lround(std::lerp(stops[i][c], stops[i + 1][c], place - i)));
  return colour;
}

/// An axis that reaches half a cell beyond the first and the last centre.
Axis cell_axis(const Range& range, int cells) {
  const double half = cells > 1 ? 0.5 / (cells - 1) : 0;
  AxisSettings limits{range.low - half * (range.high - range.low),
                      range.high + half * (range.high - range.low), range.logarithmic};
  if (range.logarithmic) {
    const double factor = std::pow(range.high / range.low, half);
    limits = {range.low / factor, range.high * factor, true};
  }
  if (range.low == range.high) {
    const double margin = range.low == 0 ? 0.5 : std::abs(range.low) / 2;
    limits = {range.low - margin, range.high + margin, false};
  }
  return {symbol(range.name), limits};
}

/// From 0 to 1.
double darkness_of(const HeatMap::Category& category) {
  constexpr double golden_step = 0.382;  // Neighbouring levels lie far apart, and none comes twice.
  return std::fmod(golden_step * category.level, 1);
}

void colour_by_category(Raster& raster, const HeatMap& map) {
  for (std::size_t i = 0; i < map.categories.size(); ++i) {
    const HeatMap::Category& category = map.categories[i];
    raster.inks.push_back({blend(category_hues[static_cast<int>(category.stable)], darkness_of(category)),
                           phrase(category.label, map.symbols), nth_letter(i)});
  }
  const int none = static_cast<int>(raster.inks.size());
  for (const double value : map.values)
    raster.cells.push_back(value >= 0 && value < none ? static_cast<int>(value) : none);
}

void colour_by_period(Raster& raster, const HeatMap& map) {
  constexpr std::array colours{"#dbe9f6", "#56b4e9", "#e69f00", "#009e73", "#f0e442", "#0072b2",
                               "#d55e00", "#cc79a7", "#8c6d31", "#a6d854", "#7b3294", "#f4a582"};
  constexpr int longer = colours.size();
  std::vector<Raster::Ink> inks;
  inks.reserve(longer + 3);
  for (int k = 0; k < longer; ++k) inks.push_back({colours[k], "period " + std::to_string(k + 1)});
  inks.insert(inks.end(), {{"#999", "longer period"}, {"#222", "no period found"}, {"#fff", "unbounded"}});
  const auto ink_of = [](double period) {
    return period >= 1   ? static_cast<int>(std::min<double>(period - 1, longer))
           : period == 0 ? longer + 1
                         : longer + 2;
  };
  std::vector<int> places(inks.size());
  for (const double value : map.values) places[ink_of(value)] = 1;
  for (std::size_t k = 0; k < inks.size(); ++k) {
    if (std::exchange(places[k], static_cast<int>(raster.inks.size())) != 0) raster.inks.push_back(inks[k]);
  }
  for (const double value : map.values) raster.cells.push_back(places[ink_of(value)]);
}

void colour_by_value(Raster& raster, const HeatMap& map) {
  Hull hull;
  for (const double value : map.values) hull.add(value);
  if (map.diverging || hull.empty()) hull.add(0);
  auto [low, high] = hull;
  if (high - low <= flat_map * std::abs(high)) {
    const double margin = high == 0 ? 1 : std::abs(high) / 2;
    low -= margin;
    high += margin;
  }
  double step = (high - low) / bar_levels;
  if (map.diverging && low < 0 && high > 0) {
    // Zero is the edge between two levels, so that no level mixes the signs.
    step = (high - low) / (bar_levels - 1);
    low = std::floor(low / step) * step;
    high = low + bar_levels * step;
  }
  for (int level = 0; level < bar_levels; ++level) {
    const double middle = low + (level + 0.5) * step;
    raster.inks.push_back({map.diverging ? blend(diverging, 0.5 + 0.5 * middle / (middle < 0 ? -low : high))
                                         : blend(rising, (level + 0.5) / bar_levels)});
  }
  for (const double value : map.values) {
    raster.cells.push_back(std::isfinite(value)
                               ? static_cast<int>(std::clamp((value - low) / step, 0.0, bar_levels - 1.0))
                               : bar_levels);
  }
  raster.bar = {phrase(map.quantity, map.symbols), {low, high}};
}

}  // namespace

Figure heat_figure(const HeatMap& map) {
  const int rows = static_cast<int>(map.values.size()) / map.columns;
  Chart chart{cell_axis(map.x, map.columns), cell_axis(map.y, rows)};
  Raster raster{.low = {chart.x.limits.low.value_or(0), chart.y.limits.low.value_or(0)},
                .high = {chart.x.limits.high.value_or(1), chart.y.limits.high.value_or(1)},
                .columns = map.columns};
  (map.periods              ? colour_by_period
   : map.categories.empty() ? colour_by_value
                            : colour_by_category)(raster, map);
  if (std::ranges::count(raster.cells, std::ssize(raster.inks)) > 0)
    raster.inks.push_back({"#999", "no value"});
  const double aspect = raster.bar ? 0.72 : 0.8;
  chart.raster = std::move(raster);
  return {.panels = {std::move(chart)},
          .title = phrase(map.title, map.symbols),
          .aspect = aspect,
          .symbols = map.symbols};
}

Figure dot_figure(const DotPlot& plot) {
  constexpr Stroke dot_strokes[] = {{ink::black, 3.2}, {ink::orange, 2.4}, {ink::blue, 2.6},
                                    {ink::sky, 1.6},   {ink::green, 2.2},  {ink::purple, 2.2}};
  Figure figure{.symbols = plot.symbols};
  const double weight = plot.cells <= 100 ? 1.5 : plot.cells <= 400 ? 1 : 0.6;
  std::vector<std::string> labels;
  for (const DotPlot::Panel& panel : plot.panels) {
    Chart chart{cell_axis(plot.x, dot_margin_cells), {phrase(panel.quantity, plot.symbols)}};
    for (const DotPlot::Series& series : panel.series) {
      const std::size_t n = std::ranges::find(labels, series.label) - labels.begin();
      if (n == labels.size()) labels.push_back(series.label);
      Line line{.stroke = dot_strokes[n % std::size(dot_strokes)],
                .key = phrase(series.label, plot.symbols),
                .join = Line::Join::none,
                .layer = -static_cast<int>(n)};
      line.stroke.width *= weight;
      for (const auto& [x, y] : series.dots) line.points.push_back({x, y});
      chart.lines.push_back(std::move(line));
    }
    figure.panels.push_back(std::move(chart));
  }
  return figure;
}

}  // namespace taufold::output::figures

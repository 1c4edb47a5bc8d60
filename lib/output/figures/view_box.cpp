#include "output/figures/view_box.hpp"

#include <cmath>
#include <numbers>
#include <set>

#include "output/figures/axis.hpp"

namespace taufold::output::figures {
namespace {

constexpr double one_degree = std::numbers::pi / 180;
// The first is kept unless another shows more by the factor clearer_view.
constexpr std::array view_azimuths{-35 * one_degree, 35 * one_degree, -55 * one_degree, 55 * one_degree};
constexpr double clearer_view = 1.08;
constexpr double view_elevation = 22 * one_degree;
constexpr double view_cells = 60;
constexpr double box_height = 0.95;  // Its other sides are 1.
constexpr int box_ticks = 5;
// From an axis: the end of a tick, the middle of its label, and that of the title.
constexpr double box_tick = 0.018;
constexpr double box_tick_label = 0.075;
constexpr double box_title = 0.19;
constexpr Stroke wall_stroke{"#d4d4d4", 0.5};

}  // namespace

ViewBox::ViewBox(const Portrait& portrait) : portrait_(portrait) {
  double most = 0;
  double best = view_azimuths[0];
  for (const double azimuth : view_azimuths) {
    azimuth_ = azimuth;
    std::set<std::pair<long, long>> cells;
    for (const PortraitCurve& curve : portrait.curves) {
      for (std::size_t row = 0; row < curve.values[0].size(); ++row) {
        const Vec at = place(std::array{curve.values[0][row], curve.values[1][row], curve.values[2][row]});
        if (is_finite(at)) cells.emplace(std::lround(view_cells * at.x), std::lround(view_cells * at.y));
      }
    }
    if (static_cast<double>(cells.size()) <= clearer_view * most) continue;
    most = static_cast<double>(cells.size());
    best = azimuth;
  }
  azimuth_ = best;
}

Vec ViewBox::project(Triple unit) const {
  const double x = unit[0] - 0.5;
  const double y = unit[1] - 0.5;
  const double depth = y * std::cos(azimuth_) - x * std::sin(azimuth_);
  return {x * std::cos(azimuth_) + y * std::sin(azimuth_),
          box_height * (unit[2] - 0.5) * std::cos(view_elevation) + depth * std::sin(view_elevation)};
}

Vec ViewBox::place(std::span<const double> values) const {
  Triple unit{};
  for (int k = 0; k < 3; ++k) {
    unit[k] = Scale{portrait_.axes[k].low, portrait_.axes[k].high}.fraction(values[k]);
    if (!(unit[k] >= 0 && unit[k] <= 1)) return {std::nan(""), std::nan("")};
  }
  return project(unit);
}

// The axis runs along the edge on which the point lies.
void ViewBox::add_axis(Chart& chart, int axis, Triple edge, Vec outward, const Text& title) const {
  const Scale scale{portrait_.axes[axis].low, portrait_.axes[axis].high};
  const auto along = [&](Triple point, double share) {
    point[axis] = share;
    return project(point);
  };
  const Triple far{azimuth_ < 0 ? 1.0 : 0.0, 1, 0};
  Line spine{
      .points = {along(edge, 0), along(edge, 1)}, .stroke = {"#000", 0.8}, .join = Line::Join::straight};
  Line walls{.stroke = wall_stroke, .join = Line::Join::straight, .layer = -1};
  const Vec gap{std::nan(""), std::nan("")};
  const auto add_wall_lines = [&](double share) {
    Triple first = far;
    Triple second = far;
    first[(axis + 1) % 3] = 1 - far[(axis + 1) % 3];
    second[(axis + 2) % 3] = 1 - far[(axis + 2) % 3];
    walls.points.insert(walls.points.end(),
                        {along(first, share), along(far, share), along(second, share), gap});
  };
  add_wall_lines(0);
  add_wall_lines(1);
  for (const Tick& tick : ticks(scale, box_ticks)) {
    if (tick.label.empty()) continue;
    const Vec at = along(edge, scale.fraction(tick.value));
    add_wall_lines(scale.fraction(tick.value));
    spine.points.insert(spine.points.end(), {gap, at, at + box_tick * outward});
    chart.captions.push_back({at + box_tick_label * outward, tick.label});
  }
  // A long title moves out by half of its width, for which a pixel is about this much.
  constexpr double pixel = 0.004;
  const double room = std::abs(outward.x) * pixel * title.width(14) / 2;
  chart.captions.push_back({along(edge, 0.5) + (box_title + room - 0.02) * outward, title, true});
  chart.lines.push_back(std::move(walls));
  chart.lines.push_back(std::move(spine));
}

Chart ViewBox::chart(std::span<const Text> titles) const {
  constexpr double title_room = 0.002;  // For each pixel of the vertical axis's title, twice over.
  Chart chart{.x = {titles[0], {-0.93 - 2 * title_room * titles[2].width(14), 0.87}},
              .y = {titles[1], {-0.83, 0.72}},
              .framed = false};
  const bool from_left = azimuth_ < 0;
  const double near_x = from_left ? 0 : 1;
  const double side = from_left ? 1 : -1;
  add_axis(chart, 0, {0, 0, 0}, {0.6 * side, -0.8}, titles[0]);
  add_axis(chart, 1, {near_x, 0, 0}, {-0.75 * side, -0.66}, titles[1]);
  add_axis(chart, 2, {0, from_left ? 1.0 : 0.0, 0}, {-1, 0}, titles[2]);
  return chart;
}

}  // namespace taufold::output::figures

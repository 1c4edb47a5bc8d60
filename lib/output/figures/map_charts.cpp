#include "output/figures/map_charts.hpp"

#include <algorithm>
#include <cmath>

#include "output/fields.hpp"
#include "output/hull.hpp"

namespace taufold::output::figures {
namespace {

constexpr double longest_unstable_drawn = 4;
constexpr std::size_t most_joined_dots = 300;
// No step of a branch changes a value by more than this share of the strand's extent, and by so many times as
// much as both its neighbours do, unless it wraps round.
constexpr double wrapping_share = 0.7;
constexpr double wrapping_ratio = 10;

}  // namespace

Quantity by_points(const Result& result, Quantity quantity) {
  if (quantity.role != Quantity::Role::state && quantity.role != Quantity::Role::peaks) return quantity;
  quantity.axis.label = symbol(result.states[quantity.state]);
  quantity.strands = 2;
  for (const Branch& branch : result.branches) {
    if (!branch.solutions.empty())
      quantity.strands =
          std::max(quantity.strands, static_cast<int>(branch.solutions.front().profile.t.size()) - 1);
  }
  quantity.value = [i = quantity.state](const Solution& s, int strand) {
    if (!s.period) return strand == 0 ? value_at(s.state, i) : no_value;
    if (i >= s.profile.state.size() || s.profile.state[i].empty())
      return strand < 2 ? value_at(strand == 0 ? s.max : s.min, i) : no_value;
    return strand < *s.period ? value_at(s.profile.state[i], strand) : no_value;
  };
  return quantity;
}

bool is_clutter(const Branch& branch, const Stretch& stretch) {
  return !stretch.stable && branch.solutions[stretch.first].period > longest_unstable_drawn;
}

void break_at_wraps(Polyline& points) {
  Hull heights;
  for (const Vec point : points) heights.add(point.y);
  const auto rise = [&](std::size_t i) {
    return i > 0 && i < points.size() ? points[i].y - points[i - 1].y : 0;
  };
  for (std::size_t i = 1; i < points.size() && points.size() > 2; ++i) {
    const bool reverses = rise(i) * rise(i - 1) <= 0 && rise(i) * rise(i + 1) <= 0;
    const double beside = std::max(std::abs(rise(i - 1)), std::abs(rise(i + 1)));
    if (reverses && std::abs(rise(i)) > std::max(wrapping_share * heights.span(), wrapping_ratio * beside))
      points.insert(points.begin() + static_cast<std::ptrdiff_t>(i++), {no_value, no_value});
  }
}

void as_dots(Chart& chart, bool against_time) {
  std::vector<Line> joins;
  for (Line& line : chart.lines) {
    const auto count = static_cast<double>(line.points.size());
    if (against_time && line.points.size() <= most_joined_dots) {
      joins.push_back({line.points, {line.stroke.colour, 0.4}, {}, Line::Join::straight, line.reach});
      joins.back().names = line.names;
    }
    line.join = Line::Join::none;
    line.stroke = {line.stroke.colour, std::clamp(40 / std::sqrt(count + 1), 0.8, 4.0)};
  }
  chart.lines.insert(chart.lines.end(), joins.begin(), joins.end());
}

}  // namespace taufold::output::figures

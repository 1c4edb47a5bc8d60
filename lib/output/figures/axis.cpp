#include "output/figures/axis.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "output/hull.hpp"
#include "output/tolerances.hpp"

namespace taufold::output::figures {
namespace {

// Labels are plain decimals if least_plain <= size < greatest_plain; longer ones would crowd the axis.
constexpr double least_plain = 1e-3;
constexpr double greatest_plain = 1e6;
// On a logarithmic axis, if it lies within 0.001 to 10000 and a tenth to spare.
constexpr double least_plain_decade = 0.9e-3;
constexpr double greatest_plain_decade = 1.1e4;
// Ticks keep step >= finest_step * size, so that they are distinct numbers.
constexpr double finest_step = 1e-14;
// A tick is on the axis if it is at most tick_rounding minor steps beyond its end.
constexpr double tick_rounding = 1e-6;

bool is_logarithmic(const Axis& axis) { return axis.limits.logarithmic.value_or(false); }

/// The coordinate in which the axis is uniform.
double straighten(const Axis& axis, double value) {
  if (!is_logarithmic(axis)) return value;
  return value > 1 / huge ? std::log10(value) : std::nan("");
}

void check_limits(const Axis& axis) {
  const AxisSettings& limits = axis.limits;
  for (const auto& limit : {limits.low, limits.high}) {
    if (limit && !(std::abs(straighten(axis, *limit)) <= huge)) {
      throw InputError(fmt::format("error: the axis of {} cannot reach {}{}", axis.label.unicode(), *limit,
                                   is_logarithmic(axis) ? ": a logarithmic axis needs positive limits" : ""));
    }
  }
  if (limits.low && limits.high && !(*limits.low < *limits.high)) {
    throw InputError(fmt::format("error: the limits {}:{} of the axis of {} are not in increasing order",
                                 *limits.low, *limits.high, axis.label.unicode()));
  }
}

/// The axis's own limits where it has them, and elsewhere those of the straightened `data`.
Scale make_scale(const Axis& axis, Hull data) {
  check_limits(axis);
  const AxisSettings& given = axis.limits;
  const bool logarithmic = is_logarithmic(axis);
  if (axis.zero_line && !logarithmic) data.add(0);
  if (data.empty()) data.add(0);
  if (given.low) data = {straighten(axis, *given.low), std::max(data.high, straighten(axis, *given.low))};
  if (given.high) data = {std::min(data.low, straighten(axis, *given.high)), straighten(axis, *given.high)};

  double margin = axis.padded ? 0.07 * data.span() : 0;
  const double size = logarithmic ? 1 : std::max(std::abs(data.low), std::abs(data.high));
  if (data.span() <= same_value * size + 1 / huge)
    margin = size > 1 / huge && !axis.whole_numbers ? size / 2 : 1;
  const auto value = [&](double straight) {
    return logarithmic ? std::pow(10, std::clamp(straight, -305.0, 305.0)) : straight;
  };
  return {given.low.value_or(value(data.low - margin)), given.high.value_or(value(data.high + margin)),
          logarithmic};
}

/// A height, and the share of the horizontal axis over which a line has it.
struct Sample {
  double y = 0;
  double weight = 0;
};

std::vector<Sample> samples_in_view(const Line& line, const Scale& x, const Axis& y) {
  const Box view{-axis_rounding, -huge, 1 + axis_rounding, huge};
  std::vector<Sample> samples;
  std::optional<Vec> previous;
  for (const Vec data : line.points) {
    const Vec point{x.fraction(data.x), straighten(y, data.y)};
    const bool joined = previous && line.join != Line::Join::none;
    if (const auto part = joined ? clip(*previous, point, view) : std::nullopt) {
      for (const Vec end : *part) samples.push_back({end.y, std::abs((*part)[1].x - (*part)[0].x) / 2});
    } else if (view.contains(point)) {
      samples.push_back({point.y, 0});
    }
    previous = point;
  }
  return samples;
}

/// Adds the heights of a line but for its highest and lowest parts: each a tenth of its width, and at least a
/// twentieth of the axis.
void add_bulk(Hull& bulk, std::vector<Sample> samples, Line::Reach reach) {
  double width = 0;
  for (const Sample& sample : samples) width += sample.weight;
  if (reach == Line::Reach::endless && width < 0.02) return;
  std::ranges::sort(samples, {}, &Sample::y);
  const double trimmed = std::min(std::max(0.1 * width, 0.05), width / 2);
  double below = 0;
  for (const Sample& sample : samples) {
    if (below + sample.weight >= trimmed && below <= width - trimmed) bulk.add(sample.y);
    below += sample.weight;
  }
}

Hull vertical_hull(const Chart& chart, const Scale& x) {
  Hull all;
  Hull bulk;
  Hull finite;  // Of what does not run off to infinity.
  for (const Line& line : chart.lines) {
    if (line.reach == Line::Reach::none) continue;
    std::vector<Sample> samples = samples_in_view(line, x, chart.y);
    for (const Sample& sample : samples) {
      all.add(sample.y);
      if (line.reach != Line::Reach::endless) finite.add(sample.y);
      if (line.reach == Line::Reach::whole) bulk.add(sample.y);
    }
    if (line.reach != Line::Reach::whole) add_bulk(bulk, std::move(samples), line.reach);
  }
  for (const Marker& marker : chart.markers) {
    if (!(std::abs(x.fraction(marker.at.x) - 0.5) <= 0.5 + axis_rounding)) continue;
    for (Hull* hull : {&all, &bulk, &finite}) hull->add(straighten(chart.y, marker.at.y));
  }
  const double room = bulk.span();
  if (!(room > same_value * std::abs(bulk.high))) return all;
  const double top = finite.high <= bulk.high + 20 * room ? finite.high : bulk.high;
  const double bottom = finite.low >= bulk.low - 20 * room ? finite.low : bulk.low;
  return {std::max(all.low, std::min(bottom, bulk.low - room / 2)),
          std::min(all.high, std::max(top, bulk.high + room / 2))};
}

Hull horizontal_hull(const Chart& chart) {
  Hull hull;
  for (const Line& line : chart.lines) {
    for (const Vec point : line.points) {
      if (is_finite(point)) hull.add(straighten(chart.x, point.x));
    }
  }
  for (const Marker& marker : chart.markers) hull.add(straighten(chart.x, marker.at.x));
  return hull;
}

/// With the decimals that the step needs, or as a power of ten where the axis's values are very large or
/// small.
Text linear_label(double value, double step, double size) {
  const int last_place = static_cast<int>(std::floor(std::log10(step) + axis_rounding));
  if (size < least_plain || size >= greatest_plain) {
    return value == 0
               ? "0"
               : number(value, std::max(1, static_cast<int>(std::floor(std::log10(size))) - last_place + 1));
  }
  return (value < 0 ? "−" : "") + fmt::format("{:.{}f}", std::abs(value), std::max(0, -last_place));
}

std::vector<Tick> linear_ticks(const Scale& scale, int most, bool whole_numbers) {
  const double size = std::max(std::abs(scale.low), std::abs(scale.high));
  const double least_step =
      std::max({(scale.high - scale.low) / most, whole_numbers ? 1.0 : 1 / huge, finest_step * size});
  const double unit = std::pow(10, std::floor(std::log10(least_step)));
  const double wanted = least_step / unit * (1 - axis_rounding);
  const int multiple = wanted <= 1 ? 1 : wanted <= 2 ? 2 : wanted <= 5 ? 5 : 10;
  const double step = multiple * unit;
  const int parts = whole_numbers ? 1 : multiple == 2 ? 4 : 5;
  const double minor = step / parts;

  std::vector<Tick> result;
  for (auto i = std::llround(std::ceil(scale.low / minor - tick_rounding));
       i <= scale.high / minor + tick_rounding; ++i) {
    result.push_back({i * minor, i % parts == 0 ? linear_label(i * minor, step, size) : Text()});
  }
  return result;
}

std::vector<Tick> logarithmic_ticks(const Scale& scale, int most) {
  const double decades = std::log10(scale.high) - std::log10(scale.low);
  const int stride = static_cast<int>(std::ceil(decades / most));
  const bool with_2_and_5 = decades < 2.5 && 3 * decades <= most + 1;
  const bool as_powers = scale.low < least_plain_decade || scale.high > greatest_plain_decade;
  std::vector<Tick> result;
  for (int power = static_cast<int>(std::floor(std::log10(scale.low)));
       power <= std::log10(scale.high) + axis_rounding; ++power) {
    for (int digit = 1; digit <= (decades <= 8 ? 9 : 1); ++digit) {
      const double value = digit * std::pow(10, power);
      const bool labelled = digit == 1 ? power % stride == 0 : with_2_and_5 && (digit == 2 || digit == 5);
      if (std::abs(scale.fraction(value) - 0.5) > 0.5 + axis_rounding || (!labelled && decades > 40))
        continue;
      const auto exponent = [&] { return Text(number(power).unicode(), false, Text::Level::superscript); };
      const auto as_power = [&] { return (digit == 1 ? Text("10") : number(digit) + "×10") + exponent(); };
      result.push_back({value, !labelled ? Text() : as_powers ? as_power() : number(value, 6)});
    }
  }
  return result;
}

}  // namespace

double Scale::fraction(double value) const {
  if (logarithmic) return (std::log(value) - std::log(low)) / (std::log(high) - std::log(low));
  return (value - low) / (high - low);
}

Polyline PlotArea::place(const Polyline& data) const {
  static constexpr double far = 1e9;  // Keeps squared distances finite.
  const auto near = [](double v) { return std::isfinite(v) ? std::clamp(v, -far, far) : v; };
  Polyline placed;
  placed.reserve(data.size());
  for (const Vec point : data) {
    const Vec on_page = place(point);
    placed.push_back({near(on_page.x), near(on_page.y)});
  }
  return placed;
}

PlotArea fit(const Chart& chart) {
  const Scale x = make_scale(chart.x, horizontal_hull(chart));
  const bool given = chart.y.limits.low && chart.y.limits.high;
  return {x, make_scale(chart.y, given ? Hull() : vertical_hull(chart, x))};
}

std::vector<Tick> ticks(const Scale& scale, int most, bool whole_numbers) {
  const bool by_decades = scale.logarithmic && scale.high >= 8 * scale.low;
  return by_decades ? logarithmic_ticks(scale, most) : linear_ticks(scale, most, whole_numbers);
}

}  // namespace taufold::output::figures

#include "output/figures/orbit_charts.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "output/fields.hpp"
#include "output/figures/axis.hpp"
#include "output/figures/map_charts.hpp"
#include "output/figures/quantity.hpp"
#include "output/figures/styles.hpp"
#include "output/hull.hpp"
#include "output/thinning.hpp"
#include "output/tolerances.hpp"

namespace taufold::output::figures {
namespace {

// A root z is drawn as critical if |Re z| <= critical_root * |z| + zero_root: the accuracy of special points,
// and rounding for a root at the origin.
constexpr double critical_root = 1e-9;
constexpr double zero_root = 1e-12;
// So is a multiplier if ||z| - 1| <= critical_multiplier, the accuracy of bifurcations of cycles.
constexpr double critical_multiplier = 1e-6;

// A spectrum shows |Im z| <= widest_spectrum * |Im p| and Re z >= -widest_spectrum * |p|, where p is the
// first pair among so many leading roots. In the smallest panel, that leaves a dot's width between its two
// dots.
constexpr double widest_spectrum = 12;
constexpr std::size_t leading_roots = 4;

constexpr std::size_t crowded_rows = 3000;  // So many turns need a finer pen.
// An orbit with more rows is thinned. Against time it keeps the extremes of each of so many groups of rows.
// Otherwise it keeps its shape to distance <= unseen_detour * extent, a tenth of a pixel.
constexpr std::size_t most_exact_rows = 250'000;
constexpr std::size_t time_groups = 10'000;
constexpr double unseen_detour = 2e-4;

/// The slope of the parabola through each point and its neighbours.
std::vector<double> derivative(std::span<const double> t, std::span<const double> x) {
  std::vector<double> slopes(t.size(), std::nan(""));
  for (std::size_t i = 0; i < t.size() && t.size() >= 3; ++i) {
    const std::size_t m = std::clamp<std::size_t>(i, 1, t.size() - 2);
    const double before = (x[m] - x[m - 1]) / (t[m] - t[m - 1]);
    const double after = (x[m + 1] - x[m]) / (t[m + 1] - t[m]);
    slopes[i] = before + (after - before) * (2 * t[i] - t[m - 1] - t[m]) / (t[m + 1] - t[m - 1]);
  }
  return slopes;
}

/// A column that has to be computed is kept in `room`.
std::span<const double> column_of(const Result& result, const Trajectory& trajectory, const std::string& name,
                                  std::vector<double>& room) {
  std::vector<std::string> choices{"t"};
  for (const auto& [names, columns] :
       {std::tie(result.states, trajectory.state), std::tie(result.aux, trajectory.aux)}) {
    const auto known = std::span(names).first(std::min(names.size(), columns.size()));
    const auto found = std::ranges::find(known, name);
    if (found != known.end()) return columns[found - known.begin()];
    choices.insert(choices.end(), known.begin(), known.end());
  }
  if (name == "t") return trajectory.t;
  if (name.ends_with('\'') && is_map(result)) {
    // As in XPPAUT, x' is the next value.
    const auto values = column_of(result, trajectory, name.substr(0, name.size() - 1), room);
    return values.subspan(values.empty() ? 0 : 1);
  }
  if (name.ends_with('\''))
    return room =
               derivative(trajectory.t, column_of(result, trajectory, name.substr(0, name.size() - 1), room));
  throw unknown_choice("quantity", name, choices);
}

Polyline points_of(std::span<const double> across, std::span<const double> up, std::size_t first,
                   std::size_t end) {
  Polyline points;
  points.reserve(end - first);
  for (std::size_t i = first; i < end; ++i) points.push_back({across[i], up[i]});
  return points;
}

/// Without the rows that no view of the whole orbit shows, so that memory does not go on them.
Polyline thinned_points(std::span<const double> across, std::span<const double> up, bool against_time) {
  Polyline points;
  const std::size_t rows = std::min(across.size(), up.size());
  if (against_time) {
    const auto heights = up.first(rows);
    for (const std::size_t i : extreme_rows({&heights, 1}, time_groups)) points.push_back({across[i], up[i]});
    return points;
  }
  Hull x;
  Hull y;
  for (std::size_t i = 0; i < rows; ++i) {
    x.add(across[i]);
    y.add(up[i]);
  }
  const Vec size{x.span() > 0 ? x.span() : 1, y.span() > 0 ? y.span() : 1};
  for (std::size_t first = 0; first < rows; first += crowded_rows) {
    Polyline part = points_of(across, up, first, std::min(first + crowded_rows, rows));
    for (Vec& point : part) point = {point.x / size.x, point.y / size.y};
    if (std::ranges::all_of(part, is_finite)) part = simplify(part, unseen_detour);
    for (const Vec point : part) points.push_back({point.x * size.x, point.y * size.y});
  }
  return points;
}

bool ends_at_its_greatest(std::span<const double> values) {
  return std::ranges::none_of(values,
                              [&](double value) { return std::abs(value) > 2 * std::abs(values.back()); });
}

Text column_label(std::string_view name) {
  return name.ends_with('\'') ? column_label(name.substr(0, name.size() - 1)) + "′" : symbol(name);
}

/// Equal values share a marker, labelled with their number. `excess` is positive for an unstable one.
template <class Excess>
void add_spectrum(Chart& chart, std::span<const std::complex<double>> values, Excess excess) {
  std::vector<int> counts;
  const std::size_t first = chart.markers.size();
  for (const std::complex<double> z : values) {
    const auto coincides = [&](const Marker& m) {
      return length(m.at - Vec{z.real(), z.imag()}) <= same_value * std::abs(z);
    };
    const auto twin = std::find_if(chart.markers.begin() + first, chart.markers.end(), coincides);
    if (twin != chart.markers.end()) {
      twin->label = "×" + std::to_string(++counts[twin - chart.markers.begin() - first]);
      continue;
    }
    Marker marker{
        {z.real(), z.imag()}, {Shape::circle, ink::blue, true, values.size() > 60 ? 1.6 : 2.6}, {}, "stable"};
    if (excess(z) > 0)
      marker = {marker.at, {Shape::diamond, ink::vermilion, true, marker.glyph.radius + 0.4}, {}, "unstable"};
    if (excess(z) == 0) marker = {marker.at, {Shape::square, ink::black, false, 3}, {}, "critical"};
    chart.markers.push_back(std::move(marker));
    counts.push_back(1);
  }
}

double unless_tiny(double value, double tolerance) { return std::abs(value) <= tolerance ? 0 : value; }

Chart complex_plane(std::string_view variable) {
  return {{.label = "Re " + symbol(variable), .zero_line = true},
          {.label = "Im " + symbol(variable), .zero_line = true}};
}

/// Roots far from the origin would squeeze the leading pair into one dot, or onto the imaginary axis. Then
/// the view is narrowed, but keeps that pair, all roots right of it, and all that are not stable.
void keep_leading_pair_apart(Chart& chart, std::span<const std::complex<double>> roots) {
  const auto leading = roots.first(std::min(roots.size(), leading_roots));
  const auto pair = std::ranges::find_if(leading, [](std::complex<double> z) { return z.imag() != 0; });
  if (pair == leading.end()) return;
  double height = widest_spectrum * std::abs(pair->imag());
  const double depth = widest_spectrum * std::abs(*pair);
  for (const std::complex<double> z : roots) {
    if (z.real() >= std::min(pair->real(), 0.0)) height = std::max(height, std::abs(z.imag()));
  }
  Chart near = chart;
  near.lines.clear();
  const auto is_far = [&](const Marker& root) { return root.at.x < -depth || std::abs(root.at.y) > height; };
  if (std::erase_if(near.markers, is_far) == 0) return;
  const PlotArea frame = fit(near);
  if (std::ranges::all_of(chart.markers, [&](const Marker& root) { return frame.shows(root.at); })) return;
  chart.x.limits = {frame.x.low, frame.x.high};
  chart.y.limits = {frame.y.low, frame.y.high};
  chart.x.suggested = chart.y.suggested = true;
  chart.footnote = "Roots far from the origin are out of view";
}

}  // namespace

Chart orbit_chart(const Result& result, std::span<const Orbit> orbits, const std::string& x,
                  std::span<const std::string> ys) {
  Chart chart{{.label = column_label(x), .padded = x != "t"}};
  for (std::size_t k = 0; k < ys.size(); ++k) {
    chart.y.label += (k > 0 ? ", " : "") + column_label(ys[k]);
    for (std::size_t n = 0; n < orbits.size(); ++n) {
      const Orbit& orbit = orbits[n];
      Line line{.stroke = series_stroke(ys.size() > 1 ? k : n),
                .key = ys.size() > 1 ? column_label(ys[k]) : orbit.key,
                .names = {ys[k]}};
      if (orbits.size() > 1)
        line.names.insert(ys.size() > 1 ? line.names.end() : line.names.begin(), std::to_string(n + 1));
      std::array<std::vector<double>, 2> rooms;
      const auto across = column_of(result, *orbit.trajectory, x, rooms[0]);
      const auto up = column_of(result, *orbit.trajectory, ys[k], rooms[1]);
      const std::size_t rows = std::min(across.size(), up.size());
      line.points = rows > most_exact_rows && !orbit.magnified && !is_map(result)
                        ? thinned_points(across, up, x == "t")
                        : points_of(across, up, 0, rows);
      if (orbit.incomplete && ends_at_its_greatest(up)) line.reach = Line::Reach::endless;
      if (rows > 10 * crowded_rows) line.join = Line::Join::straight;  // Keeps the file small.
      if (orbit.simulated && x != "t" && !line.points.empty()) {
        chart.markers.push_back({line.points[0], {Shape::circle, ink::black, false, 2.6}, {}, "start"});
      }
      chart.lines.push_back(std::move(line));
    }
  }
  if (std::ranges::any_of(chart.lines, [](const Line& line) { return line.points.size() > crowded_rows; })) {
    for (Line& line : chart.lines) line.stroke.width *= 0.6;
  }
  if (is_map(result)) as_dots(chart, x == "t");
  return chart;
}

Chart roots_chart(const Point& point) {
  Chart chart = complex_plane("lambda");
  add_spectrum(chart, point.solution.roots, [](std::complex<double> z) {
    return unless_tiny(z.real(), critical_root * std::abs(z) + zero_root);
  });
  if (point.right_of) {
    // The whole half-plane that was searched is shown.
    chart.lines.push_back({.points = {{*point.right_of, 0}}, .join = Line::Join::straight});
  }
  keep_leading_pair_apart(chart, point.solution.roots);
  return chart;
}

Chart multipliers_chart(const Result& result, const Solution& cycle) {
  Chart chart = complex_plane("mu");
  chart.equal_scales = true;
  Line circle{.stroke = {ink::grey, 1}};
  constexpr int sides = 96;
  for (int i = 0; i <= sides; ++i) {
    const double angle = 2 * std::numbers::pi * i / sides;
    circle.points.push_back({std::cos(angle), std::sin(angle)});
  }
  chart.lines.push_back(std::move(circle));

  auto [trivial, others] = split_multipliers(result, cycle);
  if (trivial) {
    chart.markers.push_back(
        {{trivial->real(), trivial->imag()}, {Shape::circle, ink::black, false, 3.4}, {}, "trivial"});
  }
  // A huge multiplier would shrink the circle to a dot: it is drawn at the edge, with its modulus.
  constexpr double farthest = 4;
  for (const std::complex<double> z : others) {
    if (std::abs(z) <= farthest) continue;
    const Vec at = (farthest / std::abs(z)) * Vec{z.real(), z.imag()};
    chart.markers.push_back({at,
                             {Shape::star, ink::vermilion},
                             "|" + symbol("mu") + "| = " + number(std::abs(z), 3),
                             "unstable, off the scale"});
  }
  std::erase_if(others, [](std::complex<double> z) { return std::abs(z) > farthest; });
  add_spectrum(chart, others,
               [](std::complex<double> z) { return unless_tiny(std::abs(z) - 1, critical_multiplier); });
  return chart;
}

}  // namespace taufold::output::figures

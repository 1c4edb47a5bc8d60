#include "output/figures/space_charts.hpp"

#include <algorithm>
#include <cmath>

#include "output/fields.hpp"
#include "output/figures/quantity.hpp"
#include "output/figures/styles.hpp"
#include "output/figures/sweep_charts.hpp"
#include "output/spatial.hpp"

namespace taufold::output::figures {
namespace {

// A mode is drawn as critical if |Re z| <= critical_growth * the largest |z| shown: the accuracy of special
// points.
constexpr double critical_growth = 1e-9;

constexpr std::size_t most_labelled_modes = 12;
constexpr int picture_columns = 256;
constexpr std::size_t most_picture_rows = 501;

const std::vector<double>& field_values(const Result& result, const std::string& name) {
  std::vector<std::string> choices;
  for (const auto& [names, columns] :
       {std::tie(result.states, result.field.state), std::tie(result.aux, result.field.aux)}) {
    for (std::size_t i = 0; i < std::min(names.size(), columns.size()); ++i) {
      if (names[i] == name) return columns[i];
      choices.push_back(names[i]);
    }
  }
  throw unknown_choice("quantity", name, choices);
}

/// By the cubic through the four nearest points, at a place that is measured in their spacings.
double value_between(std::span<const double> row, double place) {
  if (row.size() < 4) return row[std::lround(place)];
  const std::size_t first = std::min(static_cast<std::size_t>(std::max(place - 1, 0.0)), row.size() - 4);
  const double s = place - static_cast<double>(first);
  return (s - 2) * (s - 3) * (3 * s * row[first + 1] - (s - 1) * row[first]) / 6 +
         s * (s - 1) * ((s - 2) * row[first + 3] - 3 * (s - 3) * row[first + 2]) / 6;
}

std::vector<double> resampled_row(const Result& result, const std::vector<double>& values, std::size_t row,
                                  int columns) {
  const std::size_t points = result.field.position.size();
  std::vector<double> resampled(columns, no_value);
  for (int column = 0; column < columns && (row + 1) * points <= values.size(); ++column) {
    resampled[column] = value_between(std::span(values).subspan(row * points, points),
                                      column * (points - 1.0) / (columns - 1));
  }
  return resampled;
}

void add_dispersion_lines(Chart& chart, const Dispersion& dispersion) {
  std::optional<bool> oscillates;
  for (std::size_t k = 0; k < std::min(dispersion.wavenumber.size(), dispersion.root.size()); ++k) {
    const Vec at{dispersion.wavenumber[k], dispersion.root[k].real()};
    if (oscillates) chart.lines.back().points.push_back(at);
    if (oscillates == (dispersion.root[k].imag() != 0)) continue;
    oscillates = dispersion.root[k].imag() != 0;
    chart.lines.push_back({.points = {at},
                           .stroke = {ink::grey, 1.2, *oscillates ? "5 3" : ""},
                           .key = *oscillates ? "complex pair" : "real root",
                           .join = Line::Join::straight});
  }
}

}  // namespace

Chart dispersion_chart(const Dispersion& dispersion) {
  Chart chart{{.label = "wavenumber " + symbol("k")}, {.label = "Re " + symbol("lambda"), .zero_line = true}};
  add_dispersion_lines(chart, dispersion);
  double size = 0;
  for (const auto z : dispersion.root) size = std::max(size, std::abs(z));
  const double radius = dispersion.modes.size() > 60 ? 1.6 : 2.6;
  std::vector<std::pair<double, std::size_t>> growing;
  std::vector<std::string> names;
  for (const SpatialMode& each : dispersion.modes) {
    if (each.roots.empty()) continue;
    const double growth = each.roots.front().real();
    Marker marker{{each.wavenumber, growth}, {Shape::circle, ink::blue, true, radius}, {}, "stable mode"};
    if (std::abs(growth) <= critical_growth * size) {
      marker = {marker.at, {Shape::square, ink::black, false, 3}, {}, "critical mode"};
    } else if (growth > 0) {
      marker = {marker.at, {Shape::diamond, ink::vermilion, true, radius + 0.4}, {}, "unstable mode"};
    }
    if (growth >= -critical_growth * size) growing.emplace_back(-growth, chart.markers.size());
    names.push_back(mode_text(each.mode));
    chart.markers.push_back(std::move(marker));
  }
  // Of many, only the fastest is named.
  std::ranges::sort(growing);
  if (growing.size() > most_labelled_modes) growing.resize(1);
  for (const auto& [decay, index] : growing) chart.markers[index].label = names[index];
  return chart;
}

Figure space_time_figure(const Result& result, const std::string& name) {
  const std::vector<double>& values = field_values(result, name);
  const std::vector<double>& position = result.field.position;
  const std::vector<double>& t = result.trajectory.t;
  const std::size_t rows = std::min(t.size(), most_picture_rows);
  HeatMap map{.x = {result.field.coordinate, position.front(), position.back()},
              .y = {"t", t.front(), t.back()},
              .columns = std::clamp(static_cast<int>(position.size()), picture_columns, 2 * picture_columns),
              .quantity = name,
              .symbols = {name}};
  for (std::size_t k = 0; k < rows; ++k) {
    const std::size_t row = rows > 1 ? k * (t.size() - 1) / (rows - 1) : 0;
    std::ranges::copy(resampled_row(result, values, row, map.columns), std::back_inserter(map.values));
  }
  return heat_figure(map);
}

Chart final_profile_chart(const Result& result, const std::string& name) {
  const std::vector<double>& values = field_values(result, name);
  const std::vector<double>& position = result.field.position;
  const std::vector<double>& t = result.trajectory.t;
  Chart chart{{.label = symbol(result.field.coordinate), .padded = false}, {.label = symbol(name)}};
  for (const std::size_t row : {t.size() - 1, std::size_t{0}}) {
    Line line{.stroke = series_stroke(chart.lines.size()), .key = symbol("t") + " = " + number(t[row], 6)};
    for (std::size_t point = 0; point < position.size(); ++point)
      line.points.push_back({position[point], value_at(values, row * position.size() + point)});
    chart.lines.push_back(std::move(line));
  }
  return chart;
}

bool recedes_among_modes(const Result& result, const Point& point) {
  constexpr std::ptrdiff_t few = 8;
  const auto recedes = [](const Point& each) {
    return each.kind != Kind::mark && each.solution.unstable != 0 &&
           (std::ranges::any_of(each.solution.mode, std::identity()) ||
            std::ranges::any_of(each.solution.second_mode, std::identity()));
  };
  std::ptrdiff_t count = 0;
  return recedes(point) && std::ranges::any_of(result.points, [&](const Point& each) {
           return recedes(each) && ++count > few;
         });
}

void label_modes(Chart& chart, const Result& result, bool transposed, const Selection& selection) {
  for (const Branch& branch : result.branches) {
    if (branch.solutions.empty() || branch.solutions.front().mode.empty()) continue;
    const auto place = [&](std::size_t row) {
      const std::vector<double>& values = branch.solutions[row].parameters;
      return Vec{value_at(values, transposed ? 1 : 0), value_at(values, transposed ? 0 : 1)};
    };
    std::optional<Stretch> longest;
    for (const Stretch& stretch : stretches(branch, result.aux)) {
      if (stretch.stable && selection.shows(branch, stretch) &&
          (!longest || stretch.last - stretch.first > longest->last - longest->first))
        longest = stretch;
    }
    if (!longest) continue;
    const std::size_t sum = longest->first + longest->last;
    chart.markers.push_back({.at = 0.5 * (place(sum / 2) + place((sum + 1) / 2)),
                             .glyph = {.radius = 0},
                             .label = symbol("n") + " = " + mode_text(branch.solutions.front().mode)});
  }
}

}  // namespace taufold::output::figures

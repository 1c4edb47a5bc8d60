#include "output/figures/array_charts.hpp"

#include <algorithm>
#include <charconv>
#include <cmath>
#include <map>

#include "output/fields.hpp"
#include "output/figures/styles.hpp"
#include "output/figures/sweep_charts.hpp"

namespace taufold::output::figures {
namespace {

constexpr std::size_t shortest_array = 8;
constexpr std::size_t most_arrays = 4;
constexpr std::size_t most_array_columns = 512;
constexpr std::size_t most_array_rows = 501;

Text array_axis_label() { return "index " + symbol(array_index); }

/// The row whose time is nearest.
std::size_t row_at(const std::vector<double>& t, double time) {
  const std::size_t after =
      std::min<std::size_t>(std::ranges::lower_bound(t, time) - t.begin(), t.size() - 1);
  return after > 0 && time - t[after - 1] < t[after] - time ? after - 1 : after;
}

}  // namespace

std::vector<StateArray> simulated_arrays(const Result& result) {
  if (result.trajectory.t.size() < 2 || !result.field.state.empty()) return {};
  std::map<std::string_view, std::map<int, std::size_t>> families;
  for (std::size_t i = 0; i < std::min(result.states.size(), result.trajectory.state.size()); ++i) {
    const std::string_view name = result.states[i];
    const std::size_t letters = name.find_last_not_of("0123456789") + 1;
    int index = 0;
    if (letters == 0 ||
        std::from_chars(name.data() + letters, name.data() + name.size(), index).ec != std::errc())
      continue;
    families[name.substr(0, letters > 1 && name[letters - 1] == '_' ? letters - 1 : letters)][index] = i;
  }
  std::vector<StateArray> arrays;
  for (const auto& [name, members] : families) {
    const int first = members.begin()->first;
    if (members.size() < shortest_array || members.rbegin()->first - first != std::ssize(members) - 1)
      continue;
    arrays.push_back({std::string(name), first});
    for (const auto& [index, state] : members) arrays.back().states.push_back(state);
  }
  std::ranges::sort(arrays, {}, [](const StateArray& array) { return array.states[0]; });
  arrays.resize(std::min(arrays.size(), most_arrays));
  return arrays;
}

Figure array_figure(const Result& result, const StateArray& array) {
  const std::vector<double>& t = result.trajectory.t;
  const std::size_t members = array.states.size();
  const std::size_t columns = std::min(members, most_array_columns);
  const std::size_t rows = std::min(t.size(), most_array_rows);
  const double first = array.first;
  HeatMap map{.x = {array_index, first, first + static_cast<double>(members - 1)},
              .y = {"t", t.front(), t.back()},
              .columns = static_cast<int>(columns),
              .quantity = array.name,
              .symbols = {array.name}};
  for (std::size_t k = 0; k < rows; ++k) {
    const std::size_t row = row_at(t, std::lerp(t.front(), t.back(), static_cast<double>(k) / (rows - 1)));
    for (std::size_t column = 0; column < columns; ++column) {
      const std::size_t member = (column * (members - 1) + (columns - 1) / 2) / (columns - 1);
      map.values.push_back(value_at(result.trajectory.state[array.states[member]], row));
    }
  }
  Figure figure = heat_figure(map);
  figure.panels[0].x.label = array_axis_label();
  figure.panels[0].x.whole_numbers = true;
  return figure;
}

Chart array_profile_chart(const Result& result, const StateArray& array) {
  const std::vector<double>& t = result.trajectory.t;
  Chart chart{{.label = array_axis_label(), .whole_numbers = true, .padded = false}, {symbol(array.name)}};
  for (const std::size_t row : {t.size() - 1, std::size_t{0}}) {
    Line line{.stroke = series_stroke(chart.lines.size()),
              .key = symbol("t") + " = " + number(t[row], 6),
              .join = Line::Join::straight};
    double index = array.first;
    for (const std::size_t state : array.states)
      line.points.push_back({index++, value_at(result.trajectory.state[state], row)});
    chart.lines.push_back(std::move(line));
  }
  return chart;
}

}  // namespace taufold::output::figures

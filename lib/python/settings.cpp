#include "python/settings.hpp"

#include <pybind11/stl.h>

#include <cstring>

namespace taufold::python {
namespace {

namespace py = pybind11;

using RangeTuple = std::tuple<std::string, double, double, bool>;

template <class Member>
void read(const py::dict& given, const char* key, Member& member) {
  if (given.contains(key) && !given[key].is_none()) member = given[key].cast<Member>();
}

template <class Value>
Value value_of(const py::dict& given, const char* key) {
  Value value{};
  read(given, key, value);
  return value;
}

Range to_range(const RangeTuple& range) {
  return {std::get<0>(range), std::get<1>(range), std::get<2>(range), std::get<3>(range)};
}

std::vector<Range> read_ranges(const py::dict& given, const char* key) {
  std::vector<Range> ranges;
  for (const RangeTuple& range : value_of<std::vector<RangeTuple>>(given, key))
    ranges.push_back(to_range(range));
  return ranges;
}

AxisSettings read_axis(const py::dict& given) {
  AxisSettings axis;
  read(given, "low", axis.low);
  read(given, "high", axis.high);
  read(given, "logarithmic", axis.logarithmic);
  return axis;
}

}  // namespace

Options read_options(const py::dict& given) {
  Options options;
  read(given, "start", options.start);
  read(given, "hold_time", options.hold_time);
  read(given, "threads", options.threads);
  return options;
}

RootSettings read_root_settings(const py::dict& given) {
  return {value_of<std::optional<double>>(given, "right_of")};
}

DiagramSettings read_diagram_settings(const py::dict& given) {
  DiagramSettings settings{.vary = read_ranges(given, "vary")};
  read(given, "at", settings.at);
  read(given, "watch", settings.watch);
  read(given, "node_focus", settings.node_focus);
  read(given, "cycles", settings.cycles);
  read(given, "switch_depth", settings.switch_depth);
  read(given, "cycle_tolerance", settings.cycle_tolerance);
  read(given, "attractors", settings.attractors);
  read(given, "effort", settings.effort);
  return settings;
}

SimulationSettings read_simulation_settings(const py::dict& given) {
  SimulationSettings settings;
  read(given, "time", settings.time);
  read(given, "step", settings.step);
  read(given, "tolerance", settings.tolerance);
  read(given, "lyapunov", settings.lyapunov);
  read(given, "transient", settings.transient);
  return settings;
}

PortraitSettings read_portrait_settings(const py::dict& given) {
  PortraitSettings settings{.window = read_ranges(given, "window")};
  read(given, "axes", settings.axes);
  read(given, "orbits", settings.orbits);
  read(given, "basins", settings.basins);
  return settings;
}

PlotSettings read_plot_settings(const py::dict& given) {
  PlotSettings settings;
  read(given, "figure", settings.figure);
  read(given, "x", settings.x);
  read(given, "y", settings.y);
  read(given, "one_panel", settings.one_panel);
  read(given, "labels", settings.labels);
  read(given, "branches", settings.branches);
  Appearance& appearance = settings.appearance;
  appearance.x = read_axis(value_of<py::dict>(given, "x_axis"));
  appearance.y = read_axis(value_of<py::dict>(given, "y_axis"));
  read(given, "width", appearance.width);
  read(given, "height", appearance.height);
  read(given, "title", appearance.title);
  read(given, "legend", appearance.legend);
  read(given, "xlabel", appearance.xlabel);
  read(given, "ylabels", appearance.ylabels);
  read(given, "colours", appearance.colours);
  return settings;
}

SweepRequest read_sweep_request(const py::dict& given) {
  SweepSettings settings;
  for (const auto& [range, count] : value_of<std::vector<std::pair<RangeTuple, int>>>(given, "grid"))
    settings.grid.push_back({to_range(range), count});
  read(given, "names", settings.table.names);
  read(given, "notes", settings.table.notes);
  if (const auto bytes = value_of<std::string>(given, "values"); bytes.size() >= sizeof(double)) {
    settings.table.values.resize(bytes.size() / sizeof(double));
    std::memcpy(settings.table.values.data(), bytes.data(), settings.table.values.size() * sizeof(double));
  }
  read(given, "rightmost", settings.rightmost);
  read(given, "simulate", settings.simulate);
  read(given, "transient", settings.transient);
  read(given, "lyapunov", settings.lyapunov);
  read(given, "search_every", settings.search_every);
  if (const auto folder = value_of<std::string>(given, "folder"); !folder.empty()) settings.folder = folder;
  if (value_of<bool>(given, "overwrite")) settings.overwrite = Overwrite::yes;
  return {std::move(settings), value_of<std::string>(given, "file")};
}

}  // namespace taufold::python

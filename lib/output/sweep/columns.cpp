#include "output/sweep/columns.hpp"

#include "output/csv.hpp"

namespace taufold::output {

std::vector<SweepColumn> sweep_columns(const sweep::SweptCells& swept) {
  using sweep::Layout;
  const Layout& layout = swept.layout;
  const Result& header = swept.header;
  std::vector<SweepColumn> columns{{"", "cell", Layout::cell}};
  for (int axis = 0; axis < std::ssize(header.ranges); ++axis) {
    columns.push_back({"parameters", header.ranges[axis].name, Layout::cell, axis});
  }
  const auto add_group = [&](const char* group, const std::vector<std::string>& names, int source) {
    for (const std::string& name : names) columns.push_back({group, name, source++});
  };
  add_group("state", header.states, Layout::first_state);
  add_group("aux", header.aux, layout.first_aux());
  add_group("", {"unstable"}, Layout::unstable);
  if (layout.rightmost) add_group("rightmost", {"re", "im"}, layout.root());
  if (layout.extrema) {
    add_group("min", header.states, layout.first_min());
    add_group("max", header.states, layout.first_max());
  }
  if (layout.lyapunov) add_group("", {"lyapunov", "lyapunov_error"}, layout.exponent());
  if (layout.periods) add_group("", {"period"}, layout.period());
  add_group("", {"status"}, Layout::status);
  return columns;
}

std::vector<std::string> headings(const std::vector<SweepColumn>& columns) {
  const auto named_by_model = [](const SweepColumn& column) {
    return column.group == "parameters" || column.group == "state" || column.group == "aux";
  };
  std::unordered_set<std::string> taken;
  for (const SweepColumn& column : columns) {
    if (named_by_model(column)) taken.insert(column.name);
  }
  std::vector<std::string> names;
  names.reserve(columns.size());
  for (const SweepColumn& column : columns) {
    const std::string ours = column.group.empty() ? column.name : column.group + "_" + column.name;
    names.push_back(named_by_model(column) ? column.name : take_unused(ours, taken));
  }
  return names;
}

}  // namespace taufold::output

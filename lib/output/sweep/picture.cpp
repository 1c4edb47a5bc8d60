#include "output/sweep/picture.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <bit>
#include <cmath>

#include "output/fields.hpp"
#include "output/figures/colouring.hpp"
#include "output/figures/layout.hpp"
#include "output/figures/quantity.hpp"
#include "output/figures/selection.hpp"
#include "output/sweep/table_map.hpp"

namespace taufold::output {
namespace {

using figures::DotPlot;
using figures::HeatMap;

constexpr sweep::Cell longest_map_side = 400;
constexpr sweep::Cell most_dotted_cells = 1000;
constexpr std::size_t most_shown_states = 4;
constexpr std::size_t most_categories = 9;

bool has_values(const std::vector<double>& column) {
  return std::ranges::any_of(column, [](double value) { return std::isfinite(value); });
}

/// Its colour follows from the outcome alone, and so is the same in every map. The commonest outcome of each
/// hue has the level 0, and the rarer ones with smaller counts go between the whole levels.
HeatMap::Category category_of(const sweep::Outcome& outcome) {
  using enum HeatMap::Category::Stable;
  const std::string label = outcome.label();
  const auto level = [](double excess) { return excess < 0 ? 0.25 - excess : excess; };
  if (outcome.equilibria == 0) return {label, no_equilibrium, 1.0 * std::bit_width(outcome.absence)};
  if (outcome.stable == 1) return {label, one, outcome.equilibria - 1.0};
  // Two stable equilibria mostly have a third between them.
  if (outcome.stable > 1) return {label, several, level(outcome.equilibria + outcome.stable - 5)};
  return {label, none, outcome.equilibria > 1 ? outcome.equilibria - 1.5 : level(outcome.unstable_roots - 2)};
}

std::string axis_label(const std::string& quantity) {
  if (quantity == "rightmost") return "Re(rightmost root)";
  if (quantity == "lyapunov") return "largest Lyapunov exponent";
  return quantity == "unstable" ? "unstable roots" : quantity;
}

}  // namespace

Picture::Picture(Result header, std::vector<sweep::Cell> shape, const PlotSettings& settings)
    : header_(std::move(header)),
      shape_(std::move(shape)),
      shown_states_(header_.states),
      asked_(settings.y) {
  shown_states_.resize(std::min(shown_states_.size(), most_shown_states));
  is_whole_table_ = shape_.size() == 1 && header_.ranges.size() > 1 && settings.x.empty() &&
                    shape_[0] <= longest_map_side * longest_map_side;
}

Picture::Picture(const sweep::SweptCells& swept, const PlotSettings& settings,
                 const std::function<void()>& between_blocks)
    : Picture(swept.header, swept.grid.shape(), settings) {
  auto used = sweep_columns(swept);
  std::erase_if(used, [&](const SweepColumn& column) { return !uses(column); });
  for (const SweepColumn& column : used) columns[column.key()];
  for (sweep::Cell index = 0; index < swept.blocks->block_count(); ++index) {
    if (between_blocks) between_blocks();
    const auto cells = swept.blocks->read_column(index, sweep::Layout::cell);
    std::vector<std::size_t> rows;
    for (std::size_t row = 0; row < cells.size(); ++row) {
      if (place(static_cast<sweep::Cell>(cells[row]))) rows.push_back(row);
    }
    if (rows.empty()) continue;
    for (const SweepColumn& column : used) {
      const auto stored = swept.blocks->read_column(index, column.source);
      std::vector<double>& values = columns[column.key()];
      for (const std::size_t row : rows) values.push_back(column.value(swept.grid, stored[row]));
    }
  }
}

int Picture::side(std::size_t axis) const {
  if (axis >= std::min<std::size_t>(2, shape_.size())) return 1;
  if (is_whole_table_) return static_cast<int>(shape_[0]);
  return static_cast<int>(std::min(shape_[axis], shape_.size() == 1 ? most_dotted_cells : longest_map_side));
}

std::optional<int> Picture::place(sweep::Cell cell) const {
  int result = 0;
  for (std::size_t axis = shape_.size(); axis-- > 0;) {
    const sweep::Cell index = cell % shape_[axis];
    cell /= shape_[axis];
    const sweep::Cell last = shape_[axis] - 1;
    const sweep::Cell last_shown = side(axis) - 1;
    const sweep::Cell shown = last_shown == 0 ? 0 : (index * last_shown + last / 2) / last;
    if (index != (last_shown == 0 ? 0 : (shown * last + last_shown / 2) / last_shown)) return {};
    result = result * side(axis) + static_cast<int>(shown);
  }
  return result;
}

bool Picture::uses(const SweepColumn& column) const {
  if (column.group.empty() || column.group == "rightmost") return true;
  if (column.group == "parameters") return shape_.size() == 1;
  return std::ranges::count(shown_states_, column.name) + std::ranges::count(asked_, column.name) +
             std::ranges::count(asked_, column.key()) >
         0;
}

Picture Picture::with_rows(std::span<const std::size_t> rows) const {
  Picture part(header_, shape_, {.y = asked_});
  part.is_whole_table_ = false;
  for (const auto& [key, values] : columns) {
    std::vector<double>& kept = part.columns[key];
    for (const std::size_t row : rows) kept.push_back(values[row]);
  }
  return part;
}

std::optional<Picture> Picture::thinned() const {
  if (!is_whole_table_) return {};
  const Picture dotted = with_rows({});
  const std::vector<double>& cells = columns.at("cell");
  std::vector<std::size_t> rows;
  for (std::size_t row = 0; row < cells.size(); ++row) {
    if (dotted.place(static_cast<sweep::Cell>(cells[row]))) rows.push_back(row);
  }
  return with_rows(rows);
}

std::optional<Picture> Picture::as_map() const {
  std::optional<TableMap> map =
      is_whole_table_ ? map_of_table(header_.ranges, columns, longest_map_side) : std::nullopt;
  if (!map) return {};
  Picture grid = with_rows(map->rows);
  grid.header_.ranges = std::move(map->ranges);
  grid.shape_ = std::move(map->shape);
  grid.columns["cell"] = std::move(map->cells);
  return grid;
}

const std::vector<double>* Picture::find(const std::string& key) const {
  const auto found = columns.find(key);
  return found == columns.end() ? nullptr : &found->second;
}

std::string Picture::key_of(const std::string& quantity) const {
  for (const std::string& key : {"state:" + quantity, "aux:" + quantity, quantity + ":re", quantity}) {
    if (columns.contains(key)) return key;
  }
  throw InputError(
      fmt::format("error: the sweep has no '{}' for `y`; name a state, an aux quantity or 'unstable', or if "
                  "they were computed, 'rightmost', 'lyapunov', 'period', min:STATE or max:STATE",
                  quantity));
}

HeatMap Picture::map_of(const std::string& quantity, const CellValue& value) const {
  HeatMap map{.x = header_.ranges[0], .y = header_.ranges[1], .columns = side(0), .quantity = quantity};
  map.symbols = header_.states;
  for (std::size_t axis = 2; axis < shape_.size(); ++axis) {
    const Range& range = header_.ranges[axis];
    map.title += fmt::format("{}{} = {:.6g}", axis > 2 ? ", " : "", range.name, range.low);
    map.symbols.push_back(range.name);
  }
  map.values.assign(static_cast<std::size_t>(side(0)) * side(1), no_value);
  const std::vector<double>& cells = columns.at("cell");
  sweep::for_each_cell(cells, [&](std::size_t first, std::size_t rows) {
    map.values[place(static_cast<sweep::Cell>(cells[first])).value_or(0)] = value(first, rows);
  });
  return map;
}

sweep::Outcome Picture::outcome(std::size_t first_row, std::size_t rows) const {
  return sweep::Outcome::of(std::span(columns.at("status")).subspan(first_row, rows),
                            std::span(columns.at("unstable")).subspan(first_row, rows));
}

HeatMap Picture::stability_map() const {
  std::map<sweep::Outcome, int> categories;
  sweep::for_each_cell(columns.at("cell"),
                       [&](std::size_t first, std::size_t rows) { categories[outcome(first, rows)]; });
  if (categories.size() > most_categories) {
    const auto is_lone = [](const auto& category) { return category.first.equilibria <= 1; };
    if (std::ranges::all_of(categories, is_lone)) return quantity_map("unstable");
    return map_of("stable equilibria", [&](std::size_t first, std::size_t rows) {
      const sweep::Outcome found = outcome(first, rows);
      return (found.absence & sweep::failures) != 0 ? no_value : found.stable;
    });
  }
  std::vector<HeatMap::Category> labels;
  for (auto& [kind, index] : categories) {
    index = static_cast<int>(labels.size());
    labels.push_back(category_of(kind));
  }
  HeatMap map =
      map_of("", [&](std::size_t first, std::size_t rows) { return categories[outcome(first, rows)]; });
  map.categories = labels;
  return map;
}

// Of a cell's equilibria, the one with the fewest unstable roots is shown.
HeatMap Picture::quantity_map(const std::string& quantity) const {
  const std::vector<double>& values = columns.at(key_of(quantity));
  const std::vector<double>& rank = columns.at(quantity == "rightmost" ? key_of(quantity) : "unstable");
  HeatMap map = map_of(axis_label(quantity), [&](std::size_t first, std::size_t rows) {
    std::size_t best = first;
    for (std::size_t row = first; row < first + rows; ++row) {
      if (rank[row] <= rank[best] || std::isnan(rank[best])) best = row;
    }
    return values[best];
  });
  map.periods = key_of(quantity) == "period";
  map.diverging = quantity == "rightmost" || key_of(quantity) == "lyapunov";
  return map;
}

HeatMap Picture::amplitude_map(const std::string& state) const {
  const std::vector<double>& low = columns.at(key_of("min:" + state));
  const std::vector<double>& high = columns.at(key_of("max:" + state));
  return map_of(fmt::format("max {0} − min {0}", state),
                [&](std::size_t first, std::size_t /*rows*/) { return high[first] - low[first]; });
}

std::vector<Picture::NamedFigure> Picture::maps(const PlotSettings& settings) const {
  if (!settings.x.empty() && settings.x != header_.ranges[0].name) {
    throw InputError(
        "error: `x` cannot be chosen: the axes of a sweep's map are its first two parameters; `y` chooses "
        "the colour");
  }
  std::vector<NamedFigure> named;
  const auto add = [&](std::string name, const HeatMap& map) {
    std::ranges::replace(name, ':', '-');
    if (has_values(map.values)) named.push_back({name, heat_figure(map)});
  };
  for (const std::string& quantity : settings.y) add("sweep-" + quantity, quantity_map(quantity));
  if (!settings.y.empty()) return named;
  if (columns.contains("period")) add("period", quantity_map("period"));
  const bool simulated = !shown_states_.empty() && columns.contains("min:" + shown_states_[0]);
  if (!simulated || has_values(columns.at("unstable"))) add("sweep", stability_map());
  if (columns.contains("rightmost:re")) add("rightmost", quantity_map("rightmost"));
  for (std::size_t i = 0; simulated && i < shown_states_.size(); ++i) {
    add("amplitude-" + shown_states_[i], amplitude_map(shown_states_[i]));
  }
  if (columns.contains("lyapunov")) add("lyapunov", quantity_map("lyapunov"));
  return named;
}

DotPlot::Panel Picture::panel_of(const std::string& quantity, const std::vector<double>& x) const {
  enum Series { stable, unstable, extremes, simulated, unknown };
  DotPlot::Panel panel{
      axis_label(quantity),
      {{"stable"}, {"unstable"}, {"simulated extrema"}, {"simulated"}, {"stability unknown"}}};
  const std::string key = key_of(quantity);
  const auto series_of = [&](std::size_t row) {
    if (key.starts_with("lyapunov") || key == "period") return simulated;
    if (key.starts_with("min:") || key.starts_with("max:")) return extremes;
    const double count = columns.at("unstable")[row];
    const bool is_endless = (static_cast<unsigned>(columns.at("status")[row]) & sweep::endless_roots) != 0;
    return count == 0 ? stable : count > 0 || is_endless ? unstable : unknown;
  };
  const std::vector<double>& values = columns.at(key);
  for (std::size_t row = 0; row < x.size(); ++row) {
    if (std::isfinite(values[row])) panel.series[series_of(row)].dots.push_back({x[row], values[row]});
  }
  for (const auto* extrema : {find("min:" + quantity), find("max:" + quantity)}) {
    if (extrema == nullptr) continue;
    sweep::for_each_cell(columns.at("cell"), [&](std::size_t row, std::size_t /*rows*/) {
      if (std::isfinite((*extrema)[row])) panel.series[extremes].dots.push_back({x[row], (*extrema)[row]});
    });
  }
  std::erase_if(panel.series, [](const DotPlot::Series& series) { return series.dots.empty(); });
  return panel;
}

Picture::NamedFigure Picture::dots(const PlotSettings& settings) const {
  const std::string& name = settings.x.empty() ? header_.ranges[0].name : settings.x;
  const auto range = std::ranges::find(header_.ranges, name, &Range::name);
  const auto* x = find("parameters:" + name);
  if (range == header_.ranges.end() || x == nullptr) {
    throw InputError(fmt::format("error: '{}' in `x` is not a parameter of the sweep", name));
  }
  std::vector<std::string> quantities = settings.y;
  if (quantities.empty()) {
    quantities = shown_states_;
    if (shown_states_.empty()) quantities.emplace_back("unstable");
    if (columns.contains("rightmost:re")) quantities.emplace_back("rightmost");
    if (columns.contains("lyapunov") && has_values(columns.at("lyapunov")))
      quantities.emplace_back("lyapunov");
    if (columns.contains("period") && has_values(columns.at("period"))) quantities.emplace_back("period");
  }
  DotPlot plot{.x = *range, .cells = side(0), .symbols = header_.states};
  for (const std::string& quantity : quantities) plot.panels.push_back(panel_of(quantity, *x));
  return {"sweep", dot_figure(plot)};
}

std::vector<Picture::NamedFigure> Picture::all_figures(const PlotSettings& settings) const {
  if (const auto grid = as_map()) return grid->maps(settings);
  if (const auto dotted = thinned()) return {dotted->dots(settings)};
  return shape_.size() == 1 ? std::vector{dots(settings)} : maps(settings);
}

std::vector<FigureFile> Picture::draw(const PlotSettings& settings, figures::Rendering render) const {
  std::vector<FigureFile> files;
  std::vector<std::string> names;
  figures::refuse_selection(settings);
  figures::Colouring colouring(settings.appearance.colours);
  for (auto& [name, figure] : all_figures(settings)) {
    names.push_back(name);
    if (!settings.figure.empty() && name != settings.figure) continue;
    if (figures::has_own_words(settings.appearance)) figure.symbols = figures::title_symbols(header_);
    colouring.apply(figure);
    files.push_back({name + ".svg", render(std::move(figure), settings.appearance)});
  }
  if (files.empty() && !settings.figure.empty())
    throw figures::unknown_choice("figure", settings.figure, names);
  colouring.require_used();
  return files;
}

}  // namespace taufold::output

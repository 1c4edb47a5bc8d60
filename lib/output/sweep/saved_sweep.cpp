#include "output/sweep/saved_sweep.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <fstream>
#include <nlohmann/json.hpp>
#include <numeric>
#include <set>

#include "output/fields.hpp"
#include "output/json_value.hpp"
#include "output/json_writer.hpp"
#include "result/checksum.hpp"
#include "result/sweep/held_blocks.hpp"
#include "taufold/output.hpp"

namespace taufold::output {
namespace {

/// Copies the members before `grid` as text, for the ordinary reader, and then keeps the rows that are shown.
/// It gives up unless `shape` is among those members.
class SweepReader : public nlohmann::json_sax<nlohmann::json> {
 public:
  SweepReader(std::string name, const PlotSettings& settings) : name_(std::move(name)), settings_(settings) {}

  std::optional<Picture> finish() {
    if (!picture_) return {};
    for (const char* key : {"cell", "unstable", "status"}) {
      if (picture_->columns[key].empty()) refuse(fmt::format("its grid has no values of '{}'", key));
    }
    // An empty one that comes before the cells has passed for their length until now.
    for (const auto& column : picture_->columns) {
      if (column.second.empty()) refuse("the columns of its grid differ in length");
    }
    return std::move(picture_);
  }

  bool null() override { return number(no_value); }
  bool number_integer(number_integer_t value) override { return number(static_cast<double>(value)); }
  bool number_unsigned(number_unsigned_t value) override { return number(static_cast<double>(value)); }
  bool number_float(number_float_t value, const string_t& /*text*/) override { return number(value); }
  bool binary(binary_t& /*value*/) override { return true; }
  bool boolean(bool value) override {
    if (!picture_) header_.boolean(value);
    return true;
  }
  bool string(string_t& value) override {
    if (picture_) return column_.name == "status" ? keep(sweep::parse_status(value)) : number(no_value);
    header_.string(value);
    return true;
  }
  bool key(string_t& name) override {
    if (depth_ == 1) in_grid_ = name == "grid";
    if (depth_ == 1 && name == "shape") has_shape_ = true;
    if (in_grid_ && !has_shape_) return false;
    if (in_grid_ && !picture_) read_header();
    if (!picture_) header_.key(name);
    if (depth_ == 2) member_ = name;
    column_ = {depth_ == 3 ? member_ : "", name, 0};
    return true;
  }
  bool start_object(std::size_t /*size*/) override { return open('{'); }
  bool end_object() override { return close('}'); }
  bool start_array(std::size_t /*size*/) override {
    if (in_grid_ && picture_ && picture_->uses(column_)) {
      if (picture_->columns.contains(column_.key()))
        refuse(fmt::format("'{}' is not one list", column_.name));
      values_ = &picture_->columns[column_.key()];
      reading_cells_ = column_.key() == "cell";
      row_ = 0;
    }
    return open('[');
  }
  bool end_array() override {
    if (values_ != nullptr && row_ != shown_.size()) refuse("the columns of its grid differ in length");
    values_ = nullptr;
    return close(']');
  }
  bool parse_error(std::size_t position, const std::string& /*token*/,
                   const nlohmann::detail::exception& /*error*/) override {
    refuse(fmt::format("it is not JSON at byte {}", position));
  }

 private:
  [[noreturn]] void refuse(const std::string& cause) const {
    throw InputError(fmt::format("{}: error: the result is damaged: {}", name_, cause));
  }

  bool open(char bracket) {
    ++depth_;
    if (!picture_) header_.open(bracket);
    return true;
  }
  bool close(char bracket) {
    --depth_;
    if (!picture_) header_.close(bracket);
    return true;
  }

  void read_header() {
    header_.close('}');
    Result header = from_json(text_, name_);
    const JsonValue counts = JsonValue::parse(text_, name_).at("shape");
    std::vector<sweep::Cell> shape;
    for (const JsonValue& count : counts.items()) shape.push_back(count.integer(1, sweep::most_cells));
    if (header.ranges.empty() || (shape.size() != 1 && shape.size() != header.ranges.size())) {
      counts.fail("a count for each range");
    }
    picture_.emplace(std::move(header), std::move(shape), settings_);
  }

  bool number(double value) {
    if (!picture_) {
      header_.number(value);
      return true;
    }
    const bool is_count = value >= 0 && value <= sweep::most_cells;
    if (values_ != nullptr && !is_count && column_.group.empty() && !column_.name.starts_with("lyapunov") &&
        ((column_.name != "unstable" && column_.name != "period") || !std::isnan(value))) {
      refuse(fmt::format("'{}' has a value that it cannot have", column_.name));
    }
    return keep(value);
  }

  bool keep(double value) {
    if (values_ == nullptr || !picture_) return true;
    if (reading_cells_) shown_.push_back(picture_->place(static_cast<sweep::Cell>(value)).has_value());
    if (row_ < shown_.size() && shown_[row_]) values_->push_back(value);
    ++row_;
    return true;
  }

  std::string name_;
  const PlotSettings& settings_;
  std::string text_;
  JsonWriter header_{text_};
  std::optional<Picture> picture_;

  int depth_ = 0;
  bool has_shape_ = false;
  bool in_grid_ = false;
  std::string member_;
  SweepColumn column_{};
  std::vector<double>* values_ = nullptr;  ///< Of the column being read, if it is used.
  bool reading_cells_ = false;
  std::size_t row_ = 0;
  std::vector<bool> shown_;  ///< For each row.
};

bool begins_as_sweep(const std::filesystem::path& path) {
  // A pipe can be read only once.
  std::error_code ignored;
  if (!std::filesystem::is_regular_file(path, ignored)) return false;
  std::string head(256, ' ');
  std::ifstream(path).read(head.data(), std::ssize(head));
  std::erase_if(head, [](unsigned char c) { return c <= ' '; });
  return head.find(R"("command":"sweep")") != std::string::npos;
}

/// The cells of the rows of a grid, told from their parameters.
struct Numbering {
  std::vector<sweep::Cell> shape;
  std::vector<double> cells;
};

/// As in a table: a row begins a cell unless it has the parameters of the row before.
Numbering number_in_turn(const std::vector<std::vector<double>>& parameters) {
  std::vector<double> cells(parameters.front().size());
  for (std::size_t row = 1; row < cells.size(); ++row) {
    const auto changes = [row](const std::vector<double>& column) { return column[row] != column[row - 1]; };
    cells[row] = cells[row - 1] + (std::ranges::any_of(parameters, changes) ? 1 : 0);
  }
  return {{static_cast<sweep::Cell>(cells.back()) + 1}, cells};
}

/// Makes the range that of these values, if they are evenly spaced on a linear or a logarithmic scale.
bool fit_axis(Range& range, const std::vector<double>& values) {
  for (const bool logarithmic : {false, true}) {
    const sweep::Axis axis{{range.name, values.front(), values.back(), logarithmic}, std::ssize(values)};
    bool even = values.size() > 1;
    for (int i = 0; even && i < axis.count; ++i) even = std::abs(axis.position(values[i]) - i) < 0.01;
    if (!even) continue;
    range = axis.range;
    return true;
  }
  return false;
}

Numbering number_cells(std::vector<Range>& ranges, const std::vector<std::vector<double>>& parameters) {
  Numbering numbering{{}, std::vector<double>(parameters.front().size())};
  double size = 1;
  for (std::size_t axis = 0; axis < ranges.size(); ++axis) {
    const std::set<double> distinct(parameters[axis].begin(), parameters[axis].end());
    const std::vector<double> values(distinct.begin(), distinct.end());
    size *= static_cast<double>(values.size());
    if (size > sweep::most_cells || !fit_axis(ranges[axis], values)) return number_in_turn(parameters);
    numbering.shape.push_back(std::ssize(values));
    for (std::size_t row = 0; row < numbering.cells.size(); ++row) {
      const auto index = std::ranges::lower_bound(values, parameters[axis][row]) - values.begin();
      numbering.cells[row] = numbering.cells[row] * static_cast<double>(values.size()) + index;
    }
  }
  return numbering;
}

std::vector<double> read_counts(const JsonValue& list) {
  std::vector<double> counts;
  for (const JsonValue& item : list.items())
    counts.push_back(item.is_null() ? no_value : item.integer(0, sweep::most_cells));
  if (counts.empty()) list.fail("a list with a row in it");
  return counts;
}

std::vector<double> read_statuses(const JsonValue& grid, std::size_t rows) {
  std::vector<double> statuses;
  if (const auto list = grid.find("status")) {
    for (const JsonValue& item : list->items(rows)) statuses.push_back(sweep::parse_status(item.string()));
  }
  statuses.resize(rows);
  return statuses;
}

using Columns = std::vector<std::vector<double>>;

Columns read_parameters(const JsonValue& grid, const Result& header, std::size_t rows) {
  Columns parameters;
  for (const Range& range : header.ranges)
    parameters.push_back(grid.at("parameters").at(range.name).finite_numbers(rows));
  if (parameters.empty()) grid.fail("that of at least one range");
  return parameters;
}

/// As the document has it, or else told from the parameters.
Numbering read_numbering(const JsonValue& document, Result& header, const Columns& parameters) {
  const std::optional<JsonValue> shape = document.find("shape");
  const std::optional<JsonValue> cells = document.at("grid").find("cell");
  if (!shape || !cells) {
    if (parameters[0].empty()) document.at("grid").fail("a table with a row in it");
    return number_cells(header.ranges, parameters);
  }
  Numbering numbering{{}, cells->finite_numbers(parameters[0].size())};
  double size = 1;
  for (const JsonValue& count : shape->items())
    size *= static_cast<double>(numbering.shape.emplace_back(count.integer(1, sweep::most_cells)));
  if ((numbering.shape.size() != 1 && numbering.shape.size() != parameters.size()) ||
      size > sweep::most_cells)
    shape->fail("a count for each range");
  for (const double cell : numbering.cells) {
    if (cell < 0 || cell >= size || cell != std::floor(cell))
      cells->fail("the numbers of cells of its shape");
  }
  return numbering;
}

/// The even grid of the numbering, if the rows have its values and are in its order.
std::optional<sweep::Grid> even_grid(const Result& header, const Numbering& numbering,
                                     const Columns& parameters, double tolerance) {
  if (numbering.shape.size() != parameters.size() || !std::ranges::is_sorted(numbering.cells)) return {};
  std::vector<sweep::Axis> axes;
  for (std::size_t axis = 0; axis < parameters.size(); ++axis) {
    if (numbering.shape[axis] < 2) return {};
    axes.push_back({header.ranges[axis], numbering.shape[axis]});
  }
  const sweep::Grid grid(axes);
  for (int axis = 0; axis < grid.dimension(); ++axis) {
    for (std::size_t row = 0; row < numbering.cells.size(); ++row) {
      const double value = grid.value(static_cast<sweep::Cell>(numbering.cells[row]), axis);
      if (!(std::abs(parameters[axis][row] - value) <= tolerance * std::abs(value))) return {};
    }
  }
  return grid;
}

/// The sets of the rows, which are numbered in turn unless they are so already.
sweep::Grid table_of(const Result& header, Numbering& numbering, const Columns& parameters) {
  if (numbering.cells.empty()) {
    // It was cancelled before its first set. The document has no others.
    std::vector<double> lowest;
    for (const Range& range : header.ranges) lowest.push_back(range.low);
    return {range_names(header), lowest};
  }
  const auto skips = [](double cell, double next) { return next != cell && next != cell + 1; };
  if (numbering.cells[0] != 0 || std::ranges::adjacent_find(numbering.cells, skips) != numbering.cells.end())
    numbering = number_in_turn(parameters);
  std::vector<double> values;
  sweep::for_each_cell(numbering.cells, [&](std::size_t first, std::size_t /*rows*/) {
    for (const std::vector<double>& column : parameters) values.push_back(column[first]);
  });
  return {range_names(header), std::move(values)};
}

sweep::Layout layout_of(const JsonValue& grid, const Result& header) {
  const auto has = [&](const char* key) { return grid.find(key).has_value(); };
  return {static_cast<int>(header.states.size()),
          static_cast<int>(header.aux.size()),
          has("rightmost"),
          has("min") || has("max"),
          has("lyapunov"),
          has("period")};
}

/// Column after column, as in a block. One that the document lacks has no values.
std::vector<double> read_rows(const JsonValue& grid, const sweep::SweptCells& swept,
                              const std::vector<double>& cells) {
  const std::size_t rows = cells.size();
  std::vector<double> values(rows * swept.layout.width(), no_value);
  const auto put = [&](int source, const std::vector<double>& column) {
    std::ranges::copy(column, values.begin() + source * std::ssize(cells));
  };
  for (const SweepColumn& column : sweep_columns(swept)) {
    if (column.source < sweep::Layout::first_state) continue;
    const std::optional<JsonValue> group = column.group.empty() ? grid : grid.find(column.group);
    if (const auto list = group ? group->find(column.name) : std::nullopt)
      put(column.source, list->numbers(rows));
  }
  put(sweep::Layout::cell, cells);
  put(sweep::Layout::status, read_statuses(grid, rows));
  if (rows > 0) put(sweep::Layout::unstable, read_counts(grid.at("unstable")));
  return values;
}

}  // namespace

sweep::SweptCells parse_swept_cells(std::string_view document, const std::string& name) {
  // A row is in a cell of an even grid if |value - the cell's| <= same_parameter * |the cell's|. That covers
  // the rounding of another program.
  constexpr double same_parameter = 1e-12;
  Result header = from_json(document, name);
  if (header.command != "sweep") throw InputError(name + ": error: this result is not that of a sweep");
  const JsonValue whole = JsonValue::parse(document, name);
  const JsonValue grid = whole.at("grid");
  const Columns parameters = read_parameters(grid, header, grid.at("unstable").numbers().size());
  Numbering numbering = read_numbering(whole, header, parameters);
  const sweep::Cell announced =
      whole.find("shape")
          ? std::reduce(numbering.shape.begin(), numbering.shape.end(), sweep::Cell{1}, std::multiplies())
          : 0;
  std::optional<sweep::Grid> cells =
      even_grid(header, numbering, parameters, whole.find("shape") ? 0 : same_parameter);
  if (!cells) cells = table_of(header, numbering, parameters);

  const sweep::Layout layout = layout_of(grid, header);
  const std::uint64_t checksum = results::checksum(std::as_bytes(std::span(document)));
  sweep::SweptCells swept{.header = std::move(header),
                          .grid = std::move(*cells),
                          .layout = layout,
                          .signature = fmt::format("taufold sweep read {:016x}\n", checksum)};
  auto blocks = std::make_unique<sweep::HeldBlocks>();
  if (!numbering.cells.empty()) blocks->append({layout.width(), read_rows(grid, swept, numbering.cells)});
  swept.cancelled = blocks->tally().cells < announced;
  swept.blocks = std::move(blocks);
  return swept;
}

std::optional<Picture> stream_saved_sweep(const std::filesystem::path& path, const PlotSettings& settings) {
  if (!begins_as_sweep(path)) return {};
  std::ifstream file(path);
  SweepReader reader(path.string(), settings);
  nlohmann::json::sax_parse(file, &reader);
  return reader.finish();
}

Picture parse_saved_sweep(std::string_view document, const std::string& name, const PlotSettings& settings) {
  Result header = from_json(document, name);
  const JsonValue grid = JsonValue::parse(document, name).at("grid");
  const std::vector<double> unstable = read_counts(grid.at("unstable"));
  const Numbering numbering = number_cells(header.ranges, read_parameters(grid, header, unstable.size()));

  Picture picture(std::move(header), numbering.shape, settings);
  const auto keep = [&](const std::string& key, const std::vector<double>& values) {
    std::vector<double>& kept = picture.columns[key] = {};
    for (std::size_t row = 0; row < values.size(); ++row) {
      if (picture.place(static_cast<sweep::Cell>(numbering.cells[row]))) kept.push_back(values[row]);
    }
  };
  keep("cell", numbering.cells);
  keep("unstable", unstable);
  keep("status", read_statuses(grid, unstable.size()));
  for (const char* key : {"lyapunov", "lyapunov_error", "period"}) {
    if (const auto column = grid.find(key)) keep(key, column->numbers(unstable.size()));
  }
  for (const char* group : {"parameters", "state", "aux", "rightmost", "min", "max"}) {
    const auto object = grid.find(group);
    if (!object) continue;
    for (const std::string& key : object->keys()) {
      const SweepColumn column{group, key, 0};
      if (picture.uses(column)) keep(column.key(), object->at(key).numbers(unstable.size()));
    }
  }
  return picture;
}

}  // namespace taufold::output

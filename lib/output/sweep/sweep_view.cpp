#include "output/sweep/sweep_view.hpp"

#include <fmt/format.h>

#include <cmath>

#include "model/syntax/text.hpp"
#include "output/report/view.hpp"

namespace taufold::output {
namespace {

constexpr double most_cell_values = 60'000;

double to_seven_digits(double value) {
  return model::decimal_value(fmt::format("{:.7g}", value)).value_or(value);
}

void write_runs(JsonWriter& json, int columns, const std::vector<int>& cells) {
  json.key("columns").number(columns).key("runs").open('[');
  for (std::size_t first = 0, end = 0; first < cells.size(); first = end) {
    for (end = first + 1; end % columns != 0 && cells[end] == cells[first];) ++end;
    json.number(cells[first]).number(static_cast<double>(end - first));
  }
  json.close(']');
}

void write_axis(JsonWriter& json, const figures::Axis& axis, const figures::Scale& scale) {
  write_scale(json.open('{').key("label").string(axis.label.unicode()).key("scale"), scale);
  json.close('}');
}

void write_raster(JsonWriter& json, const figures::Raster& raster) {
  write_runs(json.open('{'), raster.columns, raster.cells);
  json.key("inks").open('[');
  for (const figures::Raster::Ink& ink : raster.inks)
    json.open('{').key("colour").string(ink.colour).key("key").string(ink.key.unicode()).close('}');
  json.close(']');
  if (raster.bar) write_axis(json.key("bar"), *raster.bar, figures::fit({.y = *raster.bar}).y);
  json.close('}');
}

void write_dots(JsonWriter& json, const figures::Line& line) {
  write_stroke(json.open('{').key("key").string(line.key.unicode()).key("stroke"), line.stroke);
  json.key("points").open('[');
  for (const auto [x, y] : line.points) json.numbers(std::array{to_seven_digits(x), to_seven_digits(y)});
  json.close(']').close('}');
}

void write_chart(JsonWriter& json, const figures::Chart& chart) {
  const figures::PlotArea frame = fit(chart);
  write_axis(json.open('{').key("x"), chart.x, frame.x);
  write_axis(json.key("y"), chart.y, frame.y);
  if (chart.raster) write_raster(json.key("raster"), *chart.raster);
  json.key("lines").open('[');
  for (const figures::Line& line : chart.lines) write_dots(json, line);
  json.close(']').close('}');
}

/// The cells of a picture: the outcome of each, and the values of some.
class CellWriter {
 public:
  CellWriter(JsonWriter& json, const sweep::SweptCells& swept, const Picture& picture)
      : json_(json), grid_(swept.grid), picture_(picture), values_(sweep_columns(swept)) {
    std::erase_if(values_, [&](const SweepColumn& column) {
      return column.axis >= 0 || column.key() == "cell" || column.key() == "status" || !picture.uses(column);
    });
  }

  void write() {
    json_.key("values").open('[');
    for (const SweepColumn& column : values_) json_.strings(std::array{column.group, column.name});
    json_.close(']').key("cells").open('[');
    const std::vector<double>& cells = picture_.columns.at("cell");
    const int width = picture_.side(0);
    const int apart = spacing();
    std::map<sweep::Outcome, int> numbers;
    std::vector<std::string> labels;
    std::vector<int> outcomes(static_cast<std::size_t>(width) * picture_.side(1));
    sweep::for_each_cell(cells, [&](std::size_t first, std::size_t rows) {
      const int place = picture_.place(static_cast<sweep::Cell>(cells[first])).value_or(0);
      const auto [known, is_new] = numbers.try_emplace(picture_.outcome(first, rows), labels.size());
      if (is_new) labels.push_back(known->first.label());
      outcomes[place] = known->second;
      if (is_new || (place % width % apart == 0 && place / width % apart == 0))
        write_cell(first, rows, known->second);
    });
    json_.close(']').key("outcomes").strings(labels).key("size").number(static_cast<double>(grid_.size()));
    write_runs(json_.key("map").open('{'), width, outcomes);
    json_.close('}');
  }

 private:
  /// The least spacing of the cells, along each axis, that leaves few enough values.
  int spacing() const {
    const double all = static_cast<double>(picture_.columns.at("cell").size() * (values_.size() + 4));
    const auto share = [](int side, int apart) { return std::ceil(1.0 * side / apart) / side; };
    int apart = 1;
    while (apart < picture_.side(0) + picture_.side(1) &&
           all * share(picture_.side(0), apart) * share(picture_.side(1), apart) > most_cell_values)
      ++apart;
    return apart;
  }

  void write_cell(std::size_t first, std::size_t rows, int outcome) {
    json_.open('{').key("at").open('[');
    for (const double value : grid_.values(static_cast<sweep::Cell>(picture_.columns.at("cell")[first])))
      json_.number(to_seven_digits(value));
    json_.close(']').key("outcome").number(outcome).key("rows").open('[');
    unsigned status = 0;
    for (std::size_t row = first; row < first + rows; ++row) {
      status |= static_cast<unsigned>(picture_.columns.at("status")[row]);
      json_.open('[');
      for (const SweepColumn& column : values_)
        json_.number(to_seven_digits(picture_.columns.at(column.key())[row]));
      json_.close(']');
    }
    json_.close(']');
    if (status != 0) json_.key("status").string(sweep::status_text(status));
    json_.close('}');
  }

  JsonWriter& json_;
  const sweep::Grid& grid_;
  const Picture& picture_;
  std::vector<SweepColumn> values_;  ///< The columns of a cell's rows.
};

}  // namespace

std::string sweep_view(const sweep::SweptCells& swept, const Picture& picture) {
  // The report finds the cells of a table by their dots.
  if (const auto dotted = picture.thinned()) return sweep_view(swept, *dotted);
  std::string text;
  JsonWriter json(text);
  json.open('{').key("charts").open('[');
  for (const Picture::NamedFigure& named : picture.all_figures({})) {
    for (const figures::Chart& chart : named.figure.panels) write_chart(json, chart);
  }
  json.close(']');
  CellWriter(json, swept, picture).write();
  json.close('}');
  return text;
}

}  // namespace taufold::output

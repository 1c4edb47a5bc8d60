// A portrait in the result document and in CSV files.
#include <fmt/format.h>

#include <unordered_set>

#include "output/csv.hpp"
#include "output/fields.hpp"
#include "output/portrait.hpp"

namespace taufold::output {
namespace {

using Columns = std::vector<std::vector<double>>;

template <class Rows, class Projection = std::identity>
Columns columns_of(const Rows& rows, std::size_t count, const Projection& row_of = {}) {
  Columns columns(count);
  for (const auto& row : rows) {
    for (std::size_t k = 0; k < count; ++k) columns[k].push_back(std::invoke(row_of, row)[k]);
  }
  return columns;
}

void write_by_axis(JsonWriter& json, const Portrait& portrait, const Columns& columns) {
  json.open('{');
  for (std::size_t k = 0; k < columns.size(); ++k) json.key(portrait.axes.at(k).name).numbers(columns[k]);
  json.close('}');
}

void write_id(JsonWriter& json, const char* key, std::optional<int> id) {
  if (id) json.key(key).number(*id);
}

Columns read_by_axis(const JsonValue& object, const Portrait& portrait) {
  Columns columns;
  for (const Range& axis : portrait.axes) {
    const std::optional<std::size_t> rows = columns.empty() ? std::nullopt : std::optional(columns[0].size());
    columns.push_back(object.at(axis.name).finite_numbers(rows));
  }
  return columns;
}

std::optional<int> read_reference(const JsonValue& object, const char* key, std::size_t count) {
  const auto id = object.find(key);
  return id ? std::optional(id->integer(1, static_cast<int>(count))) : std::nullopt;
}

std::vector<Range> read_axes(const JsonValue& list) {
  std::vector<Range> axes;
  for (const JsonValue& item : list.items()) {
    const Range axis{item.at("name").string(), item.at("low").finite_number(),
                     item.at("high").finite_number()};
    if (!(axis.low < axis.high && std::isfinite(axis.high - axis.low))) item.fail("a range from low to high");
    if (std::ranges::count(axes, axis.name, &Range::name) > 0) list.fail("free of repeated names");
    axes.push_back(axis);
  }
  if (axes.size() != 2 && axes.size() != 3) list.fail("a list of two or three");
  return axes;
}

void read_plane(const JsonValue& object, const Result& result, Portrait& portrait) {
  if (const auto arrows = object.find("arrows")) {
    const Columns position = read_by_axis(arrows->at("position"), portrait);
    const Columns rate = read_by_axis(arrows->at("rate"), portrait);
    if (rate[0].size() != position[0].size()) arrows->fail("a rate for each position");
    for (std::size_t k = 0; k < rate[0].size(); ++k)
      portrait.arrows.push_back({{position[0][k], position[1][k]}, {rate[0][k], rate[1][k]}});
  }
  for (const JsonValue& item : object.at("basins").items()) {
    Basin basin{item.at("attractor").integer(1, static_cast<int>(result.attractors.size()))};
    for (const JsonValue& ring : item.at("outlines").items()) {
      const Columns columns = read_by_axis(ring, portrait);
      if (columns[0].size() < 3) ring.fail("a polygon");
      Outline& outline = basin.outlines.emplace_back();
      for (std::size_t k = 0; k < columns[0].size(); ++k) outline.push_back({columns[0][k], columns[1][k]});
    }
    if (basin.outlines.empty()) item.fail("a basin with an outline");
    portrait.basins.push_back(std::move(basin));
  }
}

/// The rows of a CSV file: some cells of ours, and then numbers that the axes name.
class AxisSheet {
 public:
  AxisSheet(const Portrait& portrait, const std::vector<std::string>& own, bool with_rates = false) {
    std::unordered_set<std::string> taken;
    for (const Range& axis : portrait.axes) taken.insert(axis.name);
    for (const std::string& name : own) text += take_unused(name, taken) + ',';
    for (const Range& axis : portrait.axes) text += csv_text(axis.name) + ',';
    for (std::size_t k = 0; with_rates && k < 2; ++k)
      text += csv_text(take_unused("rate_" + portrait.axes[k].name, taken)) + ',';
    text.back() = '\n';
  }

  void add(const std::string& lead, const Columns& columns) {
    for (std::size_t row = 0; row < columns[0].size(); ++row) {
      text += lead;
      for (const std::vector<double>& column : columns) {
        append_number(text, column[row]);
        text += ',';
      }
      text.back() = '\n';
    }
  }

  std::string text;
};

std::string id_cell(std::optional<int> id) { return id ? std::to_string(*id) : ""; }

}  // namespace

void write_portrait(JsonWriter& json, const Result& result) {
  const Portrait& portrait = result.portrait;
  if (portrait.axes.empty()) return;
  json.line().key("portrait").open('{').key("axes").open('[');
  for (const Range& axis : portrait.axes)
    json.open('{')
        .key("name")
        .string(axis.name)
        .key("low")
        .number(axis.low)
        .key("high")
        .number(axis.high)
        .close('}');
  json.close(']').line().key("equilibria").open('[');
  for (const PortraitEquilibrium& each : portrait.equilibria) {
    json.line().open('{').key("point").number(each.point).key("type").string(to_string(each.type));
    write_id(json, "attractor", each.attractor);
    write_by_axis(json.key("positions"), portrait, columns_of(each.positions, portrait.axes.size()));
    json.close('}');
  }
  json.close(']').line().key("curves").open('[');
  for (const PortraitCurve& curve : portrait.curves) {
    json.line().open('{').key("kind").string(to_string(curve.kind));
    if (!curve.state.empty()) json.key("state").string(curve.state);
    write_id(json, "point", curve.point);
    write_id(json, "attractor", curve.attractor);
    if (curve.discrete) json.key("discrete").boolean(true);
    write_by_axis(json.key("values"), portrait, curve.values);
    json.close('}');
  }
  json.close(']');
  if (!portrait.arrows.empty()) {
    write_by_axis(json.line().key("arrows").open('{').key("position"), portrait,
                  columns_of(portrait.arrows, 2, &Arrow::position));
    write_by_axis(json.line().key("rate"), portrait, columns_of(portrait.arrows, 2, &Arrow::rate));
    json.close('}');
  }
  json.line().key("basins").open('[');
  for (const Basin& basin : portrait.basins) {
    json.line().open('{').key("attractor").number(basin.attractor).key("outlines").open('[');
    for (const Outline& outline : basin.outlines)
      write_by_axis(json.line(), portrait, columns_of(outline, 2));
    json.close(']').close('}');
  }
  json.close(']').close('}');
}

Portrait read_portrait(const JsonValue& document, const Result& result) {
  if (result.command != "portrait") return {};
  const JsonValue object = document.at("portrait");
  Portrait portrait{read_axes(object.at("axes"))};
  for (const JsonValue& item : object.at("equilibria").items()) {
    PortraitEquilibrium each{item.at("point").integer(1, static_cast<int>(result.points.size())),
                             item.at("type").word<EquilibriumType>("a type of equilibrium"),
                             read_reference(item, "attractor", result.attractors.size())};
    const Columns columns = read_by_axis(item.at("positions"), portrait);
    each.positions = columns_of(columns, columns[0].size());
    portrait.equilibria.push_back(std::move(each));
  }
  for (const JsonValue& item : object.at("curves").items()) {
    PortraitCurve curve{.kind = item.at("kind").word<PortraitCurveKind>("a kind of curve"),
                        .point = read_reference(item, "point", result.points.size()),
                        .attractor = read_reference(item, "attractor", result.attractors.size()),
                        .values = read_by_axis(item.at("values"), portrait)};
    if (const auto state = item.find("state")) curve.state = state->string();
    if (const auto discrete = item.find("discrete")) curve.discrete = discrete->boolean();
    portrait.curves.push_back(std::move(curve));
  }
  if (portrait.axes.size() == 2) read_plane(object, result, portrait);
  return portrait;
}

void add_portrait_csv(StagedFiles& files, const Result& result) {
  const Portrait& portrait = result.portrait;
  if (portrait.axes.empty()) return;
  AxisSheet equilibria(portrait, {"point", "type", "attractor"});
  for (const PortraitEquilibrium& each : portrait.equilibria) {
    equilibria.add(fmt::format("{},{},{},", each.point, to_string(each.type), id_cell(each.attractor)),
                   columns_of(each.positions, portrait.axes.size()));
  }
  if (!portrait.equilibria.empty()) files.add("equilibria.csv", equilibria.text);
  AxisSheet curves(portrait, {"curve", "kind", "state", "point", "attractor", "discrete"});
  for (std::size_t k = 0; k < portrait.curves.size(); ++k) {
    const PortraitCurve& curve = portrait.curves[k];
    curves.add(fmt::format("{},{},{},{},{},{:d},", k + 1, to_string(curve.kind), csv_text(curve.state),
                           id_cell(curve.point), id_cell(curve.attractor), curve.discrete),
               curve.values);
  }
  files.add("curves.csv", curves.text);
  if (!portrait.arrows.empty()) {
    AxisSheet arrows(portrait, {}, true);
    arrows.add("", columns_of(portrait.arrows, 4, [](const Arrow& arrow) {
                 return std::array{arrow.position[0], arrow.position[1], arrow.rate[0], arrow.rate[1]};
               }));
    files.add("arrows.csv", arrows.text);
  }
  AxisSheet basins(portrait, {"attractor", "outline"});
  for (const Basin& basin : portrait.basins) {
    for (std::size_t k = 0; k < basin.outlines.size(); ++k)
      basins.add(fmt::format("{},{},", basin.attractor, k + 1), columns_of(basin.outlines[k], 2));
  }
  if (!portrait.basins.empty()) files.add("basins.csv", basins.text);
}

}  // namespace taufold::output

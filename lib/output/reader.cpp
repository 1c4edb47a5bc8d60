// Reads the result document. Whatever it returns is consistent: every list has the length that the names
// imply, and every id refers to something. What a document leaves out is told from the rest, where it can be.
#include <fmt/format.h>

#include <cmath>
#include <set>

#include "output/fields.hpp"
#include "output/hull.hpp"
#include "output/json_value.hpp"
#include "output/portrait.hpp"
#include "output/spatial.hpp"
#include "output/text_table.hpp"
#include "result/files.hpp"
#include "result/labels.hpp"
#include "taufold/output.hpp"

namespace taufold::output {
namespace {

constexpr int largest_int = std::numeric_limits<int>::max();

std::vector<JsonValue> optional_items(const JsonValue& object, const char* key) {
  const auto list = object.find(key);
  return list ? list->items() : std::vector<JsonValue>{};
}

std::string optional_string(const JsonValue& object, const char* key) {
  const auto text = object.find(key);
  return text ? text->string() : "";
}

std::vector<std::string> optional_strings(const JsonValue& object, const char* key) {
  const auto list = object.find(key);
  return list ? list->strings() : std::vector<std::string>{};
}

void require_distinct(const JsonValue& place, const std::vector<std::string>& names) {
  if (std::set(names.begin(), names.end()).size() != names.size()) place.fail("free of repeated names");
}

std::vector<std::vector<double>> read_columns(const JsonValue& object, const std::vector<std::string>& names,
                                              size_t rows) {
  std::vector<std::vector<double>> columns;
  for (size_t i = 0; i < names.size(); ++i) columns.push_back(object.at(names[i], i).numbers(rows));
  return columns;
}

Trajectory read_trajectory(const JsonValue& object, const Result& result) {
  Trajectory trajectory;
  trajectory.t = object.at("t").finite_numbers();
  if (trajectory.t.empty()) return trajectory;
  trajectory.state = read_columns(object.at("state"), result.states, trajectory.t.size());
  if (const auto aux = object.find("aux"))
    trajectory.aux = read_columns(*aux, result.aux, trajectory.t.size());
  return trajectory;
}

/// Reads the members of solutions: from columns for a branch, and from single values otherwise.
class SolutionReader {
 public:
  static SolutionReader of_branch(const JsonValue& object, const Result& result) {
    const JsonValue column = result.ranges.empty() || object.find("unstable")
                                 ? object.at("unstable")
                                 : object.at("parameters").at(result.ranges[0].name);
    return {object, result, column.items().size()};
  }
  SolutionReader(const JsonValue& object, const Result& result, std::vector<double> implied_parameters)
      : object_(object), result_(result), rows_(1), implied_parameters_(std::move(implied_parameters)) {}

  std::vector<Solution> read() && {
    read_parameters();
    read_state();
    if (const auto aux = object_.find("aux")) by_name(*aux, result_.aux, &Solution::aux);
    member("unstable", [](Solution& s, const JsonValue& cell) { s.unstable = cell.integer(0, largest_int); });
    for (const NumberField& field : number_fields) {
      member(field.key, [&](Solution& s, const JsonValue& cell) { s.*field.member = cell.number(); });
    }
    if (const auto coefficients = object_.find("coefficients")) read_coefficients(*coefficients);
    for (const ExtremumField& field : extremum_fields) read_extrema(field);
    for (const SpectrumField& field : spectrum_fields) {
      member(field.key,
             [&](Solution& s, const JsonValue& cell) { s.*field.member = cell.complex_numbers(); });
    }
    member("trivial_multiplier",
           [](Solution& s, const JsonValue& cell) { s.trivial_multiplier = cell.number(); });
    if (const auto winding = object_.find("winding")) read_winding(*winding);
    member("profile",
           [&](Solution& s, const JsonValue& cell) { s.profile = read_trajectory(cell, result_); });
    for (Solution& row : rows_) read_modes(object_, row);
    return std::move(rows_);
  }

 private:
  SolutionReader(const JsonValue& object, const Result& result, size_t rows)
      : object_(object), result_(result), columns_(true), rows_(rows) {}

  template <class ReadCell>
  void each_cell(const JsonValue& value, const ReadCell& read_cell) {
    const std::vector<JsonValue> cells = columns_ ? value.items(rows_.size()) : std::vector{value};
    for (size_t row = 0; row < rows_.size(); ++row) read_cell(rows_[row], cells[row]);
  }

  /// A member that may be absent, and whose cells may be null.
  template <class ReadCell>
  void member(const char* key, const ReadCell& read_cell) {
    const auto value = object_.find(key);
    if (!value) return;
    each_cell(*value, [&](Solution& s, const JsonValue& cell) {
      if (!cell.is_null()) read_cell(s, cell);
    });
  }

  void by_name(const JsonValue& object, const std::vector<std::string>& names,
               std::vector<double> Solution::*values) {
    for (size_t i = 0; i < names.size(); ++i) {
      each_cell(object.at(names[i], i),
                [&](Solution& s, const JsonValue& cell) { (s.*values).push_back(cell.number()); });
    }
  }

  /// The equilibria of a region may leave their parameters to its sample.
  void read_parameters() {
    if (!implied_parameters_.empty() && !object_.find("parameters")) {
      rows_.front().parameters = implied_parameters_;
    } else if (!result_.ranges.empty()) {
      by_name(object_.at("parameters"), range_names(result_), &Solution::parameters);
    }
  }

  /// A cycle need not give its mean.
  void read_state() {
    if (!object_.find("state") && (object_.find("period") || result_.states.empty())) {
      for (Solution& row : rows_) row.state.assign(result_.states.size(), no_value);
    } else {
      by_name(object_.at("state"), result_.states, &Solution::state);
    }
  }

  void read_winding(const JsonValue& object) {
    for (size_t i = 0; i < result_.states.size(); ++i) {
      each_cell(object.at(result_.states[i], i), [](Solution& s, const JsonValue& cell) {
        s.winding.push_back(cell.is_null() ? 0 : cell.integer(-largest_int, largest_int));
      });
    }
    for (Solution& row : rows_) {
      if (std::ranges::none_of(row.winding, std::identity())) row.winding.clear();
    }
  }

  void read_coefficients(const JsonValue& object) {
    const std::vector<std::string> names = object.keys();
    require_distinct(object, names);
    for (size_t i = 0; i < names.size(); ++i) {
      each_cell(object.at(names[i], i), [&](Solution& s, const JsonValue& cell) {
        if (!cell.is_null()) s.coefficients.emplace_back(names[i], cell.number());
      });
    }
  }

  void read_extrema(const ExtremumField& field) {
    const auto object = object_.find(field.key);
    if (!object) return;
    by_name(*object, result_.states, field.member);
    for (Solution& row : rows_) {
      std::vector<double>& values = row.*field.member;
      if (std::all_of(values.begin(), values.end(), [](double value) { return std::isnan(value); }))
        values.clear();
    }
  }

  const JsonValue& object_;
  const Result& result_;
  bool columns_ = false;
  std::vector<Solution> rows_;
  std::vector<double> implied_parameters_;
};

Solution read_solution(const JsonValue& object, const Result& result,
                       std::vector<double> implied_parameters = {}) {
  return std::move(SolutionReader(object, result, std::move(implied_parameters)).read().front());
}

void check_format(const JsonValue& document, const std::string& name) {
  const auto format = document.is_object() ? document.find("format") : std::nullopt;
  if (!format || format->string() != format_name) {
    throw InputError(
        name + ": error: this is not a result of taufold; give the result.json from the folder of a result");
  }
  const int version = document.at("version").integer(1, largest_int);
  if (version > format_version) {
    throw InputError(
        fmt::format("{}: error: the result has version {} of the format, and this taufold reads version {}",
                    name, version, format_version));
  }
}

void read_model(const JsonValue& model, Result& result) {
  result.model_name = optional_string(model, "name");
  result.source = model.at("source").string();
  if (const auto form = model.find("form")) result.form = form->string();
  result.states = model.at("states").strings();
  require_distinct(model.at("states"), result.states);
  result.aux = optional_strings(model, "aux");
  require_distinct(model, result.aux);
  const JsonValue parameters = model.at("parameters");
  for (const std::string& name : parameters.keys()) {
    result.parameters.emplace_back(name, parameters.at(name, result.parameters.size()).number());
  }
}

Range read_range(const JsonValue& object) {
  Range range{object.at("name").string(), object.at("low").finite_number(),
              object.at("high").finite_number()};
  if (const auto logarithmic = object.find("logarithmic")) range.logarithmic = logarithmic->boolean();
  if (range.low > range.high) object.fail("a range from low to high");
  if (range.logarithmic && range.low <= 0) object.fail("a positive range, as it is logarithmic");
  return range;
}

/// Ids count from 1, in the order of the list.
int read_id(const JsonValue& object, size_t earlier) {
  const int id = static_cast<int>(earlier) + 1;
  return object.at("id").integer(id, id);
}

Branch read_branch(const JsonValue& object, const Result& result) {
  const std::vector<JsonValue> ends = object.at("ends").items(2);
  return {read_id(object, result.branches.size()),
          object.at("kind").word<Kind>("a kind of branch"),
          {ends[0].word<End>("a reason to end"), ends[1].word<End>("a reason to end")},
          SolutionReader::of_branch(object, result).read()};
}

Point read_point(const JsonValue& object, const Result& result) {
  Point point;
  point.id = read_id(object, result.points.size());
  point.kind = object.at("kind").word<Kind>("a kind of point");
  if (const auto branch = object.find("branch")) {
    point.branch = branch->integer(1, static_cast<int>(result.branches.size()));
  }
  point.solution = read_solution(object, result);
  if (const auto type = object.find("type"))
    point.type = type->word<BranchPointType>("a type of branch point");
  if (const auto direction = object.find("direction"))
    point.direction = direction->word<BranchPointDirection>("a direction of a branch point");
  point.watched = optional_string(object, "watched");
  point.characteristic = optional_string(object, "characteristic");
  if (const auto line = object.find("right_of")) point.right_of = line->number();
  point.dispersion = read_dispersion(object);
  return point;
}

/// A document from before there were labels and thresholds is given them.
void read_labels(const std::vector<JsonValue>& points, Result& result) {
  results::mark_thresholds(result);
  for (size_t k = 0; k < points.size(); ++k) {
    if (const auto threshold = points[k].find("threshold")) result.points[k].threshold = threshold->boolean();
  }
  results::number_points(result);
  for (size_t k = 0; k < points.size(); ++k) {
    if (const auto label = points[k].find("label")) result.points[k].label = label->string();
  }
}

Outline read_outline(const JsonValue& object, const Result& result) {
  const std::vector<double> first = object.at(result.ranges[0].name).finite_numbers();
  const std::vector<double> second = object.at(result.ranges[1].name).finite_numbers(first.size());
  Outline outline(first.size());
  for (size_t i = 0; i < outline.size(); ++i) outline[i] = {first[i], second[i]};
  return outline;
}

std::string plain_label(const Region& region) {
  const auto stable = std::ranges::count(region.equilibria, 0, &Solution::unstable);
  return stable == 0 ? "no stable equilibrium" : counted(stable, "stable equilibrium", "stable equilibria");
}

Region read_region(const JsonValue& object, const Result& result) {
  if (result.ranges.size() != 2) object.fail("part of a diagram in two parameters");
  Region region;
  for (size_t axis = 0; axis < 2; ++axis) {
    region.sample[axis] = object.at("sample").at(result.ranges[axis].name).finite_number();
  }
  region.boundary = read_outline(object.at("boundary"), result);
  for (const JsonValue& hole : optional_items(object, "holes"))
    region.holes.push_back(read_outline(hole, result));
  for (const JsonValue& item : object.at("equilibria").items())
    region.equilibria.push_back(read_solution(item, result, {region.sample[0], region.sample[1]}));
  for (const JsonValue& item : optional_items(object, "cycles"))
    region.cycles.push_back(read_solution(item, result, {region.sample[0], region.sample[1]}));
  region.label = optional_string(object, "label");
  if (region.label.empty()) region.label = plain_label(region);
  return region;
}

/// An attractor's least or greatest values. Empty if it gives none.
std::vector<double> read_bounds(const JsonValue& object, const char* key, const Result& result) {
  const auto bounds = object.find(key);
  std::vector<double> values;
  for (size_t i = 0; bounds && i < result.states.size(); ++i)
    values.push_back(bounds->at(result.states[i], i).number());
  if (std::ranges::all_of(values, [](double value) { return std::isnan(value); })) values.clear();
  return values;
}

Attractor read_attractor(const JsonValue& object, const Result& result) {
  if (result.command != "diagram" && result.command != "portrait")
    object.fail("part of a diagram or a portrait");
  Attractor attractor;
  for (const Range& range : result.ranges)
    attractor.parameters.push_back(object.at("parameters").at(range.name).finite_number());
  attractor.kind = object.at("kind").word<AttractorKind>("a kind of attractor");
  if (const auto branch = object.find("branch"))
    attractor.branch = branch->integer(1, static_cast<int>(result.branches.size()));
  attractor.min = read_bounds(object, "min", result);
  attractor.max = read_bounds(object, "max", result);
  if (const auto exponent = object.find("lyapunov")) attractor.lyapunov = exponent->number();
  if (const auto error = object.find("lyapunov_error")) attractor.lyapunov_error = error->number();
  if (const auto peaks = object.find("peaks")) {
    for (const std::string& state : result.states) {
      const auto column = peaks->find(state);
      attractor.peaks.push_back(column ? column->numbers() : std::vector<double>{});
    }
  }
  return attractor;
}

/// For a document without `ranges`: the parameters that have columns in it, from their least to their
/// greatest value.
std::vector<Range> ranges_of_columns(const JsonValue& document) {
  std::vector<JsonValue> tables;
  for (const JsonValue& branch : optional_items(document, "branches"))
    tables.push_back(branch.at("parameters"));
  for (const JsonValue& region : optional_items(document, "regions")) tables.push_back(region.at("boundary"));
  if (const auto grid = document.find("grid")) tables.push_back(grid->at("parameters"));
  if (tables.empty()) document.fail("an object with \"ranges\", or with a branch to tell them from");

  std::vector<Range> ranges;
  for (const std::string& name : tables.front().keys()) {
    Hull hull;
    for (const JsonValue& table : tables) {
      for (const double value : table.at(name).numbers()) hull.add(value);
    }
    if (hull.empty()) tables.front().at(name).fail("a list with a number in it");
    const double margin = hull.span() > 0 ? 0 : std::max(std::abs(hull.low), 1.0) / 2;
    ranges.push_back({name, hull.low - margin, hull.high + margin});
  }
  return ranges;
}

void read_ranges(const JsonValue& document, Result& result) {
  for (const JsonValue& range : optional_items(document, "ranges"))
    result.ranges.push_back(read_range(range));
  const bool diagram = result.command == "diagram";
  if (!document.find("ranges") && (diagram || result.command == "sweep"))
    result.ranges = ranges_of_columns(document);
  require_distinct(document, range_names(result));
  if (diagram && result.ranges.size() != 1 && result.ranges.size() != 2)
    document.fail("a diagram in one or two parameters");
}

void read_command(const JsonValue& document, Result& result) {
  const JsonValue command = document.at("command");
  result.command = command.string();
  if (!std::set<std::string>{"equilibria", "roots", "diagram", "simulate", "sweep", "portrait"}.contains(
          result.command)) {
    command.fail("the name of a command");
  }
}

}  // namespace
}  // namespace taufold::output

namespace taufold {

Result from_json(std::string_view json, const std::string& name) {
  using namespace output;
  const JsonValue document = JsonValue::parse(json, name);
  check_format(document, name);
  Result result;
  read_command(document, result);
  read_ranges(document, result);
  read_model(document.at("model"), result);
  const auto list = [&](const char* key, bool required) {
    return required ? document.at(key).items() : optional_items(document, key);
  };
  for (const JsonValue& item : list("branches", result.command == "diagram"))
    result.branches.push_back(read_branch(item, result));
  for (const JsonValue& item : list("points", result.command != "simulate" && result.command != "sweep"))
    result.points.push_back(read_point(item, result));
  read_labels(optional_items(document, "points"), result);
  for (const JsonValue& item : optional_items(document, "regions"))
    result.regions.push_back(read_region(item, result));
  for (const JsonValue& item : optional_items(document, "attractors"))
    result.attractors.push_back(read_attractor(item, result));
  if (result.command == "simulate") result.trajectory = read_trajectory(document.at("trajectory"), result);
  result.field = read_field(document, result);
  result.portrait = read_portrait(document, result);
  if (const auto exponents = document.find("lyapunov")) {
    result.lyapunov = exponents->numbers();
    result.lyapunov_error = document.at("lyapunov_error").numbers(result.lyapunov.size());
  }
  result.notes = optional_strings(document, "notes");
  result.warnings = document.at("warnings").strings();
  return result;
}

Result read_result(const std::filesystem::path& path) {
  return from_json(results::read_file(path), path.string());
}

}  // namespace taufold

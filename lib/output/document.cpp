#include "output/document.hpp"

#include "output/fields.hpp"
#include "output/portrait.hpp"
#include "output/spatial.hpp"
#include "taufold/output.hpp"

namespace taufold::output {
namespace {

using Names = std::span<const std::string>;

void write_columns(JsonWriter& json, const char* key, Names names,
                   const std::vector<std::vector<double>>& columns) {
  json.key(key).open('{');
  for (size_t i = 0; i < std::min(names.size(), columns.size()); ++i) json.key(names[i]).numbers(columns[i]);
  json.close('}');
}

void write_trajectory(JsonWriter& json, const Result& result, const Trajectory& trajectory) {
  json.open('{').key("t").numbers(trajectory.t);
  write_columns(json, "state", result.states, trajectory.state);
  if (!trajectory.aux.empty()) write_columns(json, "aux", result.aux, trajectory.aux);
  json.close('}');
}

/// Writes the members of solutions: as columns for a branch, and as single values otherwise.
class SolutionWriter {
 public:
  SolutionWriter(JsonWriter& json, const Result& result, const Branch& branch)
      : json_(json), result_(result), rows_(branch.solutions), columns_(true) {}
  SolutionWriter(JsonWriter& json, const Result& result, const Solution& solution)
      : json_(json), result_(result), rows_(&solution, 1), columns_(false) {}

  void write() {
    by_name("parameters", range_names(result_), &Solution::parameters);
    by_name("state", result_.states, &Solution::state);
    if (any_has(rows_, &Solution::aux)) by_name("aux", result_.aux, &Solution::aux);
    member("unstable", [&](const Solution& s) { json_.number(s.unstable ? *s.unstable : no_value); });
    for (const NumberField& field : number_fields) {
      if (!any_has(rows_, field.member)) continue;
      member(field.key, [&](const Solution& s) { json_.number((s.*field.member).value_or(no_value)); });
    }
    if (!rows_.empty()) write_modes(json_, rows_.front());  // A curve has one mode.
    if (any_criticality(rows_)) write_criticality();
    if (any_has(rows_, &Solution::coefficients)) write_coefficients();
    for (const ExtremumField& field : extremum_fields) {
      if (any_has(rows_, field.member)) by_name(field.key, result_.states, field.member);
    }
    for (const SpectrumField& field : spectrum_fields) {
      if (!any_has(rows_, field.member)) continue;
      member(field.key, [&](const Solution& s) { json_.complex_numbers(s.*field.member); });
    }
    if (any_has(rows_, &Solution::trivial_multiplier)) {
      member("trivial_multiplier",
             [&](const Solution& s) { json_.number(s.trivial_multiplier.value_or(no_value)); });
    }
    if (any_has(rows_, &Solution::winding)) write_winding();
    write_profiles();
  }

 private:
  template <class WriteCell>
  void member(std::string_view key, const WriteCell& write_cell) {
    if (columns_) json_.line();
    json_.key(key);
    if (columns_) json_.open('[');
    for (const Solution& row : rows_) write_cell(row);
    if (columns_) json_.close(']');
  }

  void by_name(const char* key, Names names, std::vector<double> Solution::*values) {
    json_.key(key).open('{');
    for (size_t i = 0; i < names.size(); ++i) {
      member(names[i], [&](const Solution& s) { json_.number(value_at(s.*values, i)); });
    }
    json_.close('}');
  }

  void write_criticality() {
    member("criticality", [&](const Solution& s) {
      const std::string_view word = criticality(s);
      word.empty() ? json_.null() : json_.string(word);
    });
  }

  void write_coefficients() {
    json_.key("coefficients").open('{');
    for (const std::string& name : coefficient_names(rows_)) {
      member(name, [&](const Solution& s) { json_.number(coefficient(s, name)); });
    }
    json_.close('}');
  }

  void write_winding() {
    json_.key("winding").open('{');
    for (size_t i = 0; i < result_.states.size(); ++i) {
      member(result_.states[i], [&](const Solution& s) { json_.number(turns_of(s, i)); });
    }
    json_.close('}');
  }

  void write_profiles() {
    const auto lacks_profile = [](const Solution& s) { return s.profile.t.empty(); };
    if (std::all_of(rows_.begin(), rows_.end(), lacks_profile)) return;
    member("profile", [&](const Solution& s) {
      if (lacks_profile(s)) {
        json_.null();
      } else {
        write_trajectory(json_.line(), result_, s.profile);
      }
    });
  }

  JsonWriter& json_;
  const Result& result_;
  Solutions rows_;
  bool columns_;
};

void write_model(JsonWriter& json, const Result& result) {
  json.key("name").string(result.model_name).key("source").string(result.source);
  json.line().key("form").string(result.form);
  json.key("states").strings(result.states).key("aux").strings(result.aux);
  json.key("parameters").open('{');
  for (const auto& [name, value] : result.parameters) json.key(name).number(value);
  json.close('}');
}

void write_object(JsonWriter& json, const Result& /*result*/, const Range& range) {
  json.key("name").string(range.name).key("low").number(range.low).key("high").number(range.high);
  json.key("logarithmic").boolean(range.logarithmic);
}

void write_object(JsonWriter& json, const Result& result, const Solution& solution) {
  SolutionWriter(json, result, solution).write();
}

void write_object(JsonWriter& json, const Result& result, const Branch& branch) {
  json.key("id").number(branch.id).key("kind").string(to_string(branch.kind));
  json.key("ends").open('[').string(to_string(branch.ends[0])).string(to_string(branch.ends[1])).close(']');
  SolutionWriter(json, result, branch).write();
}

void write_object(JsonWriter& json, const Result& result, const Point& point) {
  json.key("id").number(point.id).key("kind").string(to_string(point.kind));
  json.key("label").string(point.label);
  if (result.command == "diagram") json.key("threshold").boolean(point.threshold);
  if (point.type) json.key("type").string(to_string(*point.type));
  if (point.direction) json.key("direction").string(to_string(*point.direction));
  if (point.branch) json.key("branch").number(*point.branch);
  if (!point.watched.empty()) json.key("watched").string(point.watched);
  if (!point.characteristic.empty()) json.key("characteristic").string(point.characteristic);
  if (point.right_of) json.key("right_of").number(*point.right_of);
  write_object(json, result, point.solution);
  write_dispersion(json, point.dispersion);
  // An empty list is an answer where roots were asked for.
  if (result.command == "roots" && point.solution.roots.empty() && !is_map(result))
    json.key("roots").open('[').close(']');
}

void write_object(JsonWriter& json, const Result& result, const Attractor& attractor) {
  const auto by_name = [&](const char* key, Names names, const std::vector<double>& values) {
    json.key(key).open('{');
    for (size_t i = 0; i < names.size(); ++i) json.key(names[i]).number(value_at(values, i));
    json.close('}');
  };
  by_name("parameters", range_names(result), attractor.parameters);
  json.key("kind").string(to_string(attractor.kind));
  if (attractor.branch) json.key("branch").number(*attractor.branch);
  by_name("min", result.states, attractor.min);
  by_name("max", result.states, attractor.max);
  if (attractor.lyapunov) json.key("lyapunov").number(*attractor.lyapunov);
  if (attractor.lyapunov_error) json.key("lyapunov_error").number(*attractor.lyapunov_error);
  if (!attractor.peaks.empty()) write_columns(json, "peaks", result.states, attractor.peaks);
}

void write_object(JsonWriter& json, const Result& result, const Outline& outline) {
  for (size_t axis = 0; axis < 2; ++axis) {
    json.key(result.ranges.at(axis).name).open('[');
    for (const auto& vertex : outline) json.number(vertex[axis]);
    json.close(']');
  }
}

void write_object(JsonWriter& json, const Result& result, const Region& region);

template <class Item>
void write_list(JsonWriter& json, const char* key, const Result& result, const std::vector<Item>& items) {
  json.line().key(key).open('[');
  for (const Item& item : items) {
    write_object(json.line().open('{'), result, item);
    json.close('}');
  }
  json.close(']');
}

void write_object(JsonWriter& json, const Result& result, const Region& region) {
  json.key("label").string(region.label).key("sample").open('{');
  for (size_t axis = 0; axis < 2; ++axis) json.key(result.ranges.at(axis).name).number(region.sample[axis]);
  json.close('}');
  write_list(json, "equilibria", result, region.equilibria);
  if (!region.cycles.empty()) write_list(json, "cycles", result, region.cycles);
  write_object(json.line().key("boundary").open('{'), result, region.boundary);
  json.close('}');
  write_list(json, "holes", result, region.holes);
}

}  // namespace

void write_members(JsonWriter& json, const Result& result) { write_members(json, result, result); }

void write_members(JsonWriter& json, const Result& result, const Result& excerpt) {
  json.key("format").string(format_name).key("version").number(format_version);
  json.key("command").string(result.command);
  write_model(json.line().key("model").open('{'), excerpt);
  json.close('}');
  write_list(json, "ranges", result, result.ranges);
  write_list(json, "branches", excerpt, excerpt.branches);
  write_list(json, "points", excerpt, excerpt.points);
  if (result.command == "diagram" && result.ranges.size() == 2)
    write_list(json, "regions", excerpt, excerpt.regions);
  if (!excerpt.attractors.empty()) write_list(json, "attractors", excerpt, excerpt.attractors);
  if (!result.lyapunov.empty()) {
    json.line().key("lyapunov").numbers(result.lyapunov);
    json.key("lyapunov_error").numbers(result.lyapunov_error);
  }
  if (result.command == "simulate")
    write_trajectory(json.line().key("trajectory"), excerpt, excerpt.trajectory);
  json.line().key("notes").strings(excerpt.notes);
  json.line().key("warnings").strings(result.warnings);
}

}  // namespace taufold::output

namespace taufold {

void write_json(const Result& result, const TextSink& sink) {
  std::string text;
  output::JsonWriter json(text, sink);
  output::write_members(json.open('{'), result);
  output::write_field(json, result);
  output::write_portrait(json, result);
  json.close('}');
  sink(text + '\n');
}

std::string to_json(const Result& result) {
  std::string text;
  write_json(result, [&](std::string_view piece) { text += piece; });
  return text;
}

}  // namespace taufold

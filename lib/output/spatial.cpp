#include "output/spatial.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <limits>

namespace taufold::output {
namespace {

void write_mode(JsonWriter& json, const char* key, std::span<const int> mode) {
  if (mode.empty()) return;
  json.key(key);
  if (mode.size() > 1) json.open('[');
  for (const int number : mode) json.number(number);
  if (mode.size() > 1) json.close(']');
}

std::vector<int> read_mode(const JsonValue& value) {
  std::vector<int> mode;
  for (const JsonValue& number : value.is_list() ? value.items(2) : std::vector{value})
    mode.push_back(number.integer(0, std::numeric_limits<int>::max()));
  return mode;
}

}  // namespace

std::string mode_text(std::span<const int> mode) {
  const std::string numbers = fmt::format("{}", fmt::join(mode, ", "));
  return mode.size() > 1 ? "(" + numbers + ")" : numbers;
}

std::string modes_in_words(const Solution& solution) {
  if (solution.mode.empty()) return "";
  if (solution.second_mode.empty()) return "mode " + mode_text(solution.mode);
  return "modes " + mode_text(solution.mode) + " and " + mode_text(solution.second_mode);
}

void write_modes(JsonWriter& json, const Solution& solution) {
  write_mode(json, "mode", solution.mode);
  write_mode(json, "second_mode", solution.second_mode);
}

void read_modes(const JsonValue& object, Solution& solution) {
  if (const auto mode = object.find("mode")) solution.mode = read_mode(*mode);
  if (const auto mode = object.find("second_mode")) solution.second_mode = read_mode(*mode);
}

void write_dispersion(JsonWriter& json, const Dispersion& dispersion) {
  if (dispersion.modes.empty()) return;
  json.line().key("dispersion").open('{').key("wavenumber").numbers(dispersion.wavenumber);
  json.line().key("root").complex_numbers(dispersion.root);
  json.key("modes").open('[');
  for (const SpatialMode& each : dispersion.modes) {
    write_mode(json.line().open('{'), "mode", each.mode);
    json.key("wavenumber").number(each.wavenumber).key("multiplicity").number(each.multiplicity);
    json.key("roots").complex_numbers(each.roots).close('}');
  }
  json.close(']').close('}');
}

Dispersion read_dispersion(const JsonValue& point) {
  const std::optional<JsonValue> object = point.find("dispersion");
  if (!object) return {};
  Dispersion dispersion{object->at("wavenumber").finite_numbers()};
  dispersion.root = object->at("root").complex_numbers(dispersion.wavenumber.size());
  for (const JsonValue& each : object->at("modes").items()) {
    dispersion.modes.push_back({read_mode(each.at("mode")), each.at("wavenumber").finite_number(),
                                each.at("multiplicity").integer(1, std::numeric_limits<int>::max()),
                                each.at("roots").complex_numbers()});
  }
  return dispersion;
}

void write_field(JsonWriter& json, const Result& result) {
  const SpaceTime& field = result.field;
  const size_t points = field.position.size();
  if (points == 0 || field.state.empty()) return;
  json.line().key("field").open('{').key("coordinate").string(field.coordinate);
  json.key("position").numbers(field.position);
  const auto write = [&](const char* key, const std::vector<std::string>& names,
                         const std::vector<std::vector<double>>& columns) {
    json.line().key(key).open('{');
    for (size_t i = 0; i < std::min(names.size(), columns.size()); ++i) {
      json.key(names[i]).open('[');
      for (size_t first = 0; first + points <= columns[i].size(); first += points)
        json.line().numbers(std::span(columns[i]).subspan(first, points));
      json.close(']');
    }
    json.close('}');
  };
  write("state", result.states, field.state);
  if (!field.aux.empty()) write("aux", result.aux, field.aux);
  json.close('}');
}

SpaceTime read_field(const JsonValue& document, const Result& result) {
  const std::optional<JsonValue> object = document.find("field");
  if (!object) return {};
  SpaceTime field{object->at("coordinate").string(), object->at("position").finite_numbers()};
  if (field.position.size() < 2 || !(field.position.front() < field.position.back()))
    object->at("position").fail("a rising list of two numbers or more");
  const auto read = [&](const JsonValue& table, const std::vector<std::string>& names) {
    std::vector<std::vector<double>> columns(names.size());
    for (size_t i = 0; i < names.size(); ++i) {
      for (const JsonValue& row : table.at(names[i], i).items(result.trajectory.t.size()))
        std::ranges::copy(row.numbers(field.position.size()), std::back_inserter(columns[i]));
    }
    return columns;
  };
  field.state = read(object->at("state"), result.states);
  if (const auto aux = object->find("aux")) field.aux = read(*aux, result.aux);
  return field;
}

std::string dispersion_csv(const Result& result) {
  std::string rows;
  for (const Point& point : result.points) {
    const Dispersion& dispersion = point.dispersion;
    for (size_t k = 0; k < std::min(dispersion.wavenumber.size(), dispersion.root.size()); ++k) {
      rows += fmt::format("{},{},{},{}\n", point.id, dispersion.wavenumber[k], dispersion.root[k].real(),
                          dispersion.root[k].imag());
    }
  }
  return rows.empty() ? rows : "point,wavenumber,re,im\n" + rows;
}

std::string modes_csv(const Result& result) {
  std::string rows;
  bool rectangle = false;
  for (const Point& point : result.points) {
    for (const SpatialMode& each : point.dispersion.modes) {
      rectangle = each.mode.size() > 1;
      for (const auto z : each.roots) {
        rows += fmt::format("{},{},{},{},{},{}\n", point.id, fmt::join(each.mode, ","), each.wavenumber,
                            each.multiplicity, z.real(), z.imag());
      }
    }
  }
  if (rows.empty()) return rows;
  return fmt::format("point,{},wavenumber,multiplicity,re,im\n{}", rectangle ? "mode_1,mode_2" : "mode",
                     rows);
}

std::string modes_of_root(const Point& point, std::complex<double> root) {
  std::vector<std::string> modes;
  for (const SpatialMode& each : point.dispersion.modes) {
    if (std::ranges::count(each.roots, root) > 0) modes.push_back(mode_text(each.mode));
  }
  return fmt::format("{}", fmt::join(modes, ", "));
}

}  // namespace taufold::output

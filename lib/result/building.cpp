#include "result/building.hpp"

#include <algorithm>

namespace taufold::results {

std::vector<std::string> names_of(std::span<const model::Quantity> quantities) {
  std::vector<std::string> names;
  for (const model::Quantity& quantity : quantities) names.push_back(quantity.name);
  return names;
}

Result empty_result(const std::string& command, const Model& model, const model::System& system) {
  Result result;
  result.command = command;
  result.model_name = model.name();
  result.source = model.source();
  result.states = names_of(system.reported);
  result.aux = names_of(system.aux);
  result.parameters = system.parameters;
  result.notes = system.notes;
  result.form = system.form.name;
  return result;
}

int add_point(Result& result, Point point) {
  point.id = static_cast<int>(result.points.size()) + 1;
  result.points.push_back(std::move(point));
  return result.points.back().id;
}

void warn(Result& result, const std::string& warning) {
  if (std::ranges::count(result.warnings, warning) == 0) result.warnings.push_back(warning);
}

void note(Result& result, const std::string& text) {
  if (std::ranges::count(result.notes, text) == 0) result.notes.push_back(text);
}

}  // namespace taufold::results

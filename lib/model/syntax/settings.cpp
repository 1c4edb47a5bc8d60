#include "model/syntax/settings.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "model/syntax/definition.hpp"
#include "model/syntax/map_notation.hpp"
#include "model/syntax/names.hpp"
#include "model/syntax/text.hpp"

namespace taufold::model {
namespace {

using OptionItem = std::pair<std::string, std::string>;

using SettingsField = std::optional<double> Settings::*;

/// Null for an option that Settings does not hold.
SettingsField field_named(std::string_view key) {
  static constexpr std::array<std::pair<std::string_view, SettingsField>, 7> fields{
      {{"total", &Settings::total},
       {"dt", &Settings::dt},
       {"t0", &Settings::t0},
       {"trans", &Settings::trans},
       {"transient", &Settings::trans},
       {"parmin", &Settings::parmin},
       {"parmax", &Settings::parmax}}};
  const auto found = std::ranges::find(fields, key, &std::pair<std::string_view, SettingsField>::first);
  return found == fields.end() ? nullptr : found->second;
}

template <class Test>
bool has_option(std::span<const OptionList> lists, const Test& test) {
  return std::ranges::any_of(lists, [&](const OptionList& list) {
    return std::ranges::any_of(list.items, [&](const OptionItem& item) { return test(folded(item.first)); });
  });
}

double option_value(const OptionItem& item, SourceLocation place, const Source& source) {
  std::string_view text = item.second;
  if (text.starts_with('+')) text.remove_prefix(1);
  const double value = decimal_value(std::string(text)).value_or(NAN);
  if (!std::isfinite(value)) {
    const bool comma = text.find(',') != text.npos;
    source.fail(place, quote(item.first) + " needs a number, not " + quote(item.second) +
                           (comma ? "; write a decimal comma as a point" : ""));
  }
  return value;
}

void apply_option(const OptionItem& item, SourceLocation place, Definition& definition) {
  const std::string key = folded(item.first);
  if (is_discrete_method(item) && !definition.is_map) {
    definition.source.fail(place,
                           "a set cannot turn differential equations into a map; write '@ meth=discrete'");
  }
  if (const SettingsField field = field_named(key)) {
    definition.settings.*field = option_value(item, place, definition.source);
  }
}

/// Gives the value to the parameter or state whose name passes the test, if there is one.
template <class Test>
bool assign_named(const OptionItem& item, SourceLocation place, Definition& definition, const Test& matches) {
  const auto parameter =
      std::ranges::find_if(definition.parameters, matches, &NamedValues::value_type::first);
  const auto state = std::ranges::find_if(definition.states, matches);
  if (parameter == definition.parameters.end() && state == definition.states.end()) return false;
  const double value = option_value(item, place, definition.source);
  if (parameter != definition.parameters.end()) {
    const int index = static_cast<int>(parameter - definition.parameters.begin());
    if (value != parameter->second) check_may_change(definition, index);
    parameter->second = value;
  } else {
    const auto index = state - definition.states.begin();
    definition.inits[index] = {definition.graph.constant(value), place};
  }
  return true;
}

}  // namespace

const Settings& settings(const Model& model) { return Definition::of(model).settings; }

void apply_options(const OptionList& options, Definition& definition) {
  for (const OptionItem& item : options.items) apply_option(item, options.place, definition);
}

void apply_set(const OptionList& set, Definition& definition) {
  for (const OptionItem& item : set.items) {
    const std::string key = folded(item.first);
    if (!assign_named(item, set.place, definition,
                      [&](const std::string& name) { return name == item.first; }) &&
        !assign_named(item, set.place, definition,
                      [&](const std::string& name) { return folded(name) == key; })) {
      apply_option(item, set.place, definition);
    }
  }
}

bool has_foreign_option(std::span<const OptionList> lists) {
  return has_option(lists, [](const std::string& key) { return field_named(key) == nullptr; });
}

bool reserves_delay(std::span<const OptionList> lists) {
  return has_option(lists, [](const std::string& key) { return key == "delay"; });
}

int find_parameter(const Definition& definition, const std::string& name) {
  std::vector<std::string> names;
  for (const auto& parameter : definition.parameters) {
    if (parameter.first == name) return static_cast<int>(names.size());
    names.push_back(parameter.first);
  }
  for (const NamedFormula& constant : definition.constants) {
    if (constant.name != name) continue;
    const bool derived = definition.graph.uses_parameters(constant.formula.value);
    definition.source.fail(constant.formula.place,
                           quote(name) + " is not a parameter, so it cannot be set or varied; " +
                               (derived ? "change the parameters that it is made of"
                                        : "declare it as 'par " + name + "=VALUE'"));
  }
  if (std::ranges::count(definition.states, name) > 0)
    throw InputError("error: " + quote(name) + " is a state, not a parameter");
  return resolve_name(name, names, "parameter", "");
}

void require_finite(const std::string& name, double value) {
  if (!std::isfinite(value))
    throw InputError("error: the value of " + quote(name) + " is not a finite number");
}

NamedValues parameter_values(const Definition& definition, const NamedValues& overrides) {
  NamedValues values = definition.parameters;
  for (const auto& [name, value] : overrides) {
    const int index = find_parameter(definition, name);
    require_finite(name, value);
    if (value != values[index].second) check_may_change(definition, index);
    values[index].second = value;
  }
  return values;
}

void check_may_change(const Definition& definition, int parameter) {
  if (const std::optional<SourceLocation> place = definition.shaping_uses[parameter]) {
    definition.source.fail(*place, quote(definition.parameters[parameter].first) +
                                       " sets an index, a length or an order here, so it cannot be set or "
                                       "varied; change its value in the file");
  }
}

}  // namespace taufold::model

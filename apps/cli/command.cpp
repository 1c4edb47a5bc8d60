#include "apps/cli/command.hpp"

#include "apps/cli/values.hpp"

namespace taufold::app {

std::vector<std::string> Arguments::all(const std::string& name) const {
  return has(name) ? given.at(name) : std::vector<std::string>{};
}

std::vector<std::string> Arguments::list(const std::string& name) const {
  std::vector<std::string> items;
  for (const std::string& value : all(name)) {
    for (const std::string& item : split(value, ',')) items.push_back(item);
  }
  return items;
}

std::optional<std::string> Arguments::text(const std::string& name) const {
  if (!has(name)) return {};
  return given.at(name).back();
}

std::optional<double> Arguments::number(const std::string& name) const {
  const auto value = text(name);
  if (!value) return {};
  return parse_number(*value, name);
}

std::optional<double> Arguments::positive_number(const std::string& name) const {
  const auto value = number(name);
  if (value && *value <= 0) reject(name, "expected a number above zero, not " + given.at(name).back());
  return value;
}

std::optional<int> Arguments::integer(const std::string& name, int least, int most) const {
  const auto value = text(name);
  if (!value) return {};
  return parse_integer(*value, name, least, most);
}

}  // namespace taufold::app

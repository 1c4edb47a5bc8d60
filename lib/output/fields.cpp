#include "output/fields.hpp"

#include <cmath>

namespace taufold::output {

SplitMultipliers split_multipliers(const Result& result, const Solution& cycle) {
  SplitMultipliers split{.others = cycle.multipliers};
  if (split.others.empty() || is_stroboscopic(result) || is_map(result)) return split;
  const auto distance = [&](auto z) { return std::abs(z - cycle.trivial_multiplier.value_or(1)); };
  const auto nearest = std::ranges::min_element(split.others, {}, distance);
  split.trivial = *nearest;
  split.others.erase(nearest);
  return split;
}

bool is_connection(const Point& point) {
  return point.kind == Kind::snic || std::isfinite(coefficient(point.solution, "saddle_quantity"));
}

std::vector<std::string> range_names(const Result& result) {
  std::vector<std::string> names;
  names.reserve(result.ranges.size());
  for (const Range& range : result.ranges) names.push_back(range.name);
  return names;
}

std::vector<std::string> coefficient_names(Solutions solutions) {
  std::vector<std::string> names;
  for (const Solution& solution : solutions) {
    for (const auto& [name, value] : solution.coefficients) {
      if (std::find(names.begin(), names.end(), name) == names.end()) names.push_back(name);
    }
  }
  return names;
}

double coefficient(const Solution& solution, std::string_view name) {
  for (const auto& [known, value] : solution.coefficients) {
    if (known == name) return value;
  }
  return no_value;
}

std::optional<double> turing_coefficient(const Solution& solution) {
  if (std::ranges::none_of(solution.mode, std::identity())) return {};
  const double c = coefficient(solution, "c");
  return std::isnan(c) ? std::nullopt : std::optional(c);
}

bool any_criticality(Solutions solutions) {
  return std::ranges::any_of(solutions, [](const Solution& s) { return s.l1 || turing_coefficient(s); });
}

std::string_view criticality(const Solution& solution) {
  const double l1 = solution.l1.value_or(turing_coefficient(solution).value_or(0));
  if (l1 < 0) return "supercritical";
  return l1 > 0 ? "subcritical" : "";
}

}  // namespace taufold::output

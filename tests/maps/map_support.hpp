#pragma once

#include <doctest/doctest.h>

#include <cmath>
#include <numbers>

#include "tests/diagram/diagram_support.hpp"

namespace taufold::testing {

inline constexpr const char* logistic_map = "x(n+1) = r*x*(1 - x)\npar r=3\ninit x=0.3\ndomain 0 <= x <= 1";
inline constexpr const char* henon_map =
    "x(n+1) = 1 - a*x^2 + y\ny(n+1) = b*x\npar a=1.4, b=0.3\ninit x=0.1, y=0.1";

/// It must come with no warning.
inline Result map_diagram(const std::string& text, const DiagramSettings& settings,
                          const Options& options = {}) {
  Result result = compute_diagram(Model::from_text(text), settings, options);
  for (const std::string& warning : result.warnings) FAIL_CHECK(warning);
  return result;
}

/// The points of a kind on orbits of one period, in order of their parameters.
inline std::vector<Solution> of_period(const Result& result, Kind kind, int period) {
  std::vector<Solution> found = solutions_of_kind(result, kind);
  std::erase_if(found, [&](const Solution& each) { return each.period.value_or(1) != period; });
  return found;
}

/// There must be exactly one, at this value of the first parameter.
inline Solution only_point(const Result& result, Kind kind, int period, double value, double error = 1e-10) {
  INFO(std::string(to_string(kind)), " of period ", period);
  const std::vector<Solution> found = of_period(result, kind, period);
  REQUIRE(found.size() == 1);
  CHECK(std::abs(found[0].parameters[0] - value) < error);
  return found[0];
}

inline double coefficient_of(const Solution& solution, const std::string& name) {
  const auto found = std::ranges::find(solution.coefficients, name, &NamedValues::value_type::first);
  return found == solution.coefficients.end() ? NAN : found->second;
}

inline bool mentions(const std::vector<std::string>& texts, const std::string& part) {
  return std::ranges::any_of(texts,
                             [&](const std::string& text) { return text.find(part) != std::string::npos; });
}

inline doctest::Approx closely(double value, double error = 1e-9) {
  return doctest::Approx(value).epsilon(error);
}

}  // namespace taufold::testing

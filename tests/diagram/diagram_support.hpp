#pragma once

#include <doctest/doctest.h>

#include <algorithm>
#include <cmath>
#include <string>
#include <vector>

#include "taufold/diagram.hpp"

namespace taufold::testing {

/// A diagram without cycles, which must come with no warning.
inline Result complete_diagram(const Model& model, DiagramSettings settings, const Options& options = {}) {
  settings.cycles = false;
  Result result = compute_diagram(model, settings, options);
  for (const std::string& warning : result.warnings) FAIL_CHECK(warning);
  return result;
}

inline Result complete_diagram(const std::string& text, DiagramSettings settings,
                               const Options& options = {}) {
  return complete_diagram(Model::from_text(text), std::move(settings), options);
}

/// In increasing order of their parameters.
inline std::vector<Solution> solutions_of_kind(const Result& result, Kind kind) {
  std::vector<Solution> found;
  for (const Point& point : result.points) {
    if (point.kind == kind) found.push_back(point.solution);
  }
  std::ranges::sort(found, {}, &Solution::parameters);
  return found;
}

/// The points of this kind are exactly those at the given values of the first parameter.
inline void check_places(const Result& result, Kind kind, const std::vector<double>& expected,
                         double tolerance = 1e-10) {
  const std::vector<Solution> found = solutions_of_kind(result, kind);
  INFO(std::string(to_string(kind)));
  REQUIRE(found.size() == expected.size());
  for (std::size_t k = 0; k < found.size(); ++k) {
    CHECK(found[k].parameters[0] == doctest::Approx(expected[k]).epsilon(tolerance));
  }
}

/// The only point of this kind within 1e-8 of a place in two parameters.
inline Solution solution_near(const Result& result, Kind kind, double p, double q) {
  std::vector<Solution> found = solutions_of_kind(result, kind);
  std::erase_if(found, [&](const Solution& each) {
    return std::hypot(each.parameters[0] - p, each.parameters[1] - q) > 1e-8;
  });
  INFO(std::string(to_string(kind)), " at ", p, ", ", q);
  REQUIRE(found.size() == 1);
  return found.front();
}

inline auto count_branches(const Result& result, Kind kind) {
  return std::ranges::count(result.branches, kind, &Branch::kind);
}

inline std::vector<Branch> branches_of_kind(const Result& result, Kind kind) {
  std::vector<Branch> found = result.branches;
  std::erase_if(found, [kind](const Branch& branch) { return branch.kind != kind; });
  return found;
}

inline Branch only_branch(const Result& result, Kind kind = Kind::cycle) {
  REQUIRE(count_branches(result, kind) == 1);
  return branches_of_kind(result, kind).front();
}

/// Not a number if there is none.
inline double named_coefficient(const Solution& solution, const std::string& name) {
  const auto found = std::ranges::find(solution.coefficients, name, &NamedValues::value_type::first);
  return found == solution.coefficients.end() ? NAN : found->second;
}

inline bool has_note(const Result& result, std::string_view words) {
  return std::ranges::any_of(result.notes,
                             [&](const std::string& note) { return note.find(words) != note.npos; });
}

}  // namespace taufold::testing

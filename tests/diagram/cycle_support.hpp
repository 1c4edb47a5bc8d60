#pragma once

#include <complex>
#include <numbers>

#include "tests/diagram/diagram_support.hpp"

namespace taufold::testing {

inline constexpr double full_turn = 2 * std::numbers::pi;

/// r' = r * growth, theta' = 1, in the states x and y. The growth may use q = r^2.
inline std::string ring(const std::string& growth) {
  return "q = x^2 + y^2\ngrowth = " + growth + "\nx' = growth*x - y\ny' = growth*y + x\n";
}

/// With the ring's cycle of radius r, the plane (u, v) turns half a turn a period, and in a frame that turns
/// with it has the exponents -a + r and -a - r. So the cycle doubles at r = a, to one with u^2 + v^2 = r - a.
inline const std::string twisted_plane =
    "u' = (x - a - u^2 - v^2)*u + (y - 0.5)*v\nv' = (y + 0.5)*u - (x + a + u^2 + v^2)*v\n";

inline Model paper_model(const std::string& name) { return Model::from_file("data/models/" + name + ".ode"); }

/// A diagram with cycles, which must come with no warning.
inline Result cycle_diagram(const Model& model, DiagramSettings settings, const Options& options = {}) {
  settings.cycles = true;
  Result result = compute_diagram(model, settings, options);
  for (const std::string& warning : result.warnings) FAIL_CHECK(warning);
  return result;
}

inline Result cycle_diagram(const std::string& text, DiagramSettings settings, const Options& options = {}) {
  return cycle_diagram(Model::from_text(text), std::move(settings), options);
}

/// The marks on cycles at this value of the first parameter, shortest period first.
inline std::vector<Solution> cycles_at(const Result& result, double value) {
  std::vector<Solution> found = solutions_of_kind(result, Kind::mark);
  std::erase_if(found, [value](const Solution& mark) { return !mark.period || mark.parameters[0] != value; });
  std::ranges::sort(found, {}, &Solution::period);
  return found;
}

inline std::vector<Solution> stable_cycles_at(const Result& result, double value) {
  std::vector<Solution> cycles = cycles_at(result, value);
  std::erase_if(cycles, [](const Solution& each) { return each.unstable != 0; });
  return cycles;
}

inline Solution cycle_at(const Result& result, double value) {
  const std::vector<Solution> found = cycles_at(result, value);
  REQUIRE(found.size() == 1);
  return found.front();
}

inline doctest::Approx within(double expected, double relative = 1e-7) {
  return doctest::Approx(expected).epsilon(relative).scale(0);
}

inline double period_of(const Solution& cycle) { return cycle.period.value_or(0); }

inline bool has_multiplier(const Solution& cycle, std::complex<double> expected) {
  return std::ranges::any_of(
      cycle.multipliers, [&](auto value) { return std::abs(value - expected) < 1e-6 * std::abs(expected); });
}

inline void check_no_cycle_bifurcation(const Result& result) {
  for (const Kind kind : {Kind::cycle_fold, Kind::period_doubling, Kind::torus, Kind::cycle_branch}) {
    check_places(result, kind, {});
  }
}

}  // namespace taufold::testing

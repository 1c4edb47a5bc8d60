#include <doctest/doctest.h>

#include <cmath>

#include "taufold/diagram.hpp"

namespace taufold {
namespace {

TEST_CASE("running totals are left out, with what is made of them") {
  // The Brusselator rests at (2, b / 2), and has its Hopf point at b = 5. The second total adds up the first.
  const Model model = Model::from_text(
      "par b=1\n"
      "made' = x(t - 1)*y\n"
      "x' = 2 - (b + 1)*x + x^2*y\n"
      "area' = made\n"
      "y' = b*x - x^2*y\n"
      "aux yield = made/2\n"
      "aux both = x + y\n"
      "domain x >= 0, y >= 0, made >= 0");
  const Result rest = find_equilibria(model, {.start = {{"made", 3}, {"x", 1}, {"y", 1}}});
  CHECK(rest.states == std::vector<std::string>{"x", "y"});
  CHECK(rest.aux == std::vector<std::string>{"both"});
  CHECK(rest.notes.at(0).starts_with("made, area, yield are left out"));
  REQUIRE(rest.points.size() == 1);
  CHECK(rest.points[0].solution.state[1] == doctest::Approx(0.5));

  const Result diagram = compute_diagram(model, {.vary = {{"b", 4, 5.2}}});
  CHECK(diagram.warnings.empty());
  REQUIRE(diagram.points.size() == 1);
  CHECK(std::abs(diagram.points[0].solution.parameters[0] - 5) < 1e-9);
  CHECK(diagram.branches.size() == 2);
}

TEST_CASE("running totals: a count of cases beside a conserved population") {
  const Result result = find_equilibria(Model::from_text(
      "cases' = 4*S*I\nS' = -4*S*I + I\nI' = 4*S*I - I\ninit S=0.9, I=0.1\ndomain S >= 0, I >= 0"));
  CHECK(result.states == std::vector<std::string>{"S", "I"});
  REQUIRE(result.points.size() == 2);
  CHECK(result.points[0].solution.state[0] == doctest::Approx(1));
  CHECK(result.points[1].solution.state[0] == doctest::Approx(0.25));
}

TEST_CASE("running totals: one that rests at some equilibria hides none of them") {
  const Result result = find_equilibria(Model::from_text("x' = -x + y^2\ny' = -y + x*y\nphase' = x*(1 + y)"));
  CHECK(result.points.size() == 3);  // (0, 0) and (1, +-1).
  CHECK(result.notes.at(0).starts_with("phase is left out"));
  CHECK(result.warnings.empty());
}

TEST_CASE("running totals: equations that are nothing else stay whole") {
  const Result result = find_equilibria(Model::from_text("x' = v\nv' = -1"));
  CHECK(result.states.size() == 2);
  CHECK(result.points.empty());
}

}  // namespace
}  // namespace taufold

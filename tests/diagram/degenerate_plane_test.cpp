// Two-parameter diagrams with curves and points on the edge of the box, or with coefficients that vanish
// identically. Every value is from the closed form.
#include "tests/diagram/diagram_support.hpp"

namespace taufold::testing {
namespace {

constexpr const char* bautin_form =
    "par a=0, b=0\nr = x^2 + y^2\nx' = a*x - y + b*x*r - x*r^2\ny' = x + a*y + b*y*r - y*r^2";
constexpr const char* takens_form = "par a=0, b=0\nx' = y\ny' = a + b*x + x^2 - x*y";

// Exactly one curve of the kind has the parameter `held` at this value, and the other spans [low, high].
void check_line(const Result& result, Kind kind, int held, double value, double low, double high) {
  int lines = 0;
  for (const Branch& curve : result.branches) {
    const auto on_line = [&](const Solution& row) { return std::abs(row.parameters[held] - value) < 1e-10; };
    if (curve.kind != kind || !std::ranges::all_of(curve.solutions, on_line)) continue;
    ++lines;
    const double first = curve.solutions.front().parameters[1 - held];
    const double last = curve.solutions.back().parameters[1 - held];
    CHECK(std::min(first, last) == doctest::Approx(low));
    CHECK(std::max(first, last) == doctest::Approx(high));
  }
  CHECK(lines == 1);
}

void check_only_point(const Result& result, Kind kind, double p, double q) {
  CHECK(result.points.size() == 1);
  CHECK(!solution_near(result, kind, p, q).coefficients.empty());
}

TEST_CASE("a curve along an edge of the box is whole, and has its points") {
  const Result bautin = complete_diagram(bautin_form, {.vary = {{"a", -1, 0}, {"b", -1, 1}}});
  check_line(bautin, Kind::hopf, 0, 0, -1, 1);
  check_only_point(bautin, Kind::generalized_hopf, 0, 0);

  for (const double k : {0.5, 0.6, 0.8, 0.9}) {
    const Result delayed = complete_diagram("par k=0, tau=1\nx' = y\ny' = -x + k*x(t-tau)",
                                            {.vary = {{"tau", 0, 3}, {"k", -k, k}}});
    check_line(delayed, Kind::hopf, 0, 0, -k, k);
  }

  const Result pendulum =
      complete_diagram("par I=0.5, c=1\nx' = y\ny' = I - c*y - sin(x)", {.vary = {{"I", 0, 2}, {"c", 0, 2}}});
  check_line(pendulum, Kind::hopf, 1, 0, 0, 1);

  const Result takens = complete_diagram("par a=0, b=0\nx' = y\ny' = a + b*y + x^2 + x*y",
                                         {.vary = {{"a", -1, 0}, {"b", 0, 1}}});
  check_line(takens, Kind::fold, 0, 0, 0, 1);
  check_only_point(takens, Kind::bogdanov_takens, 0, 0);
}

TEST_CASE("a curve that comes within rounding of an edge is one curve") {
  const Result result = complete_diagram("par a=0, b=0\nx' = y\ny' = -x + (a - exp(-60*b))*y - x^2*y",
                                         {.vary = {{"a", 0, 2}, {"b", 0, 1}}});
  CHECK(result.branches.size() == 1);
}

TEST_CASE("a point of codimension two on an edge of the box is reported") {
  const DiagramSettings above{.vary = {{"a", -1, 1}, {"b", 0, 1}}};
  const DiagramSettings below{.vary = {{"a", -1, 1}, {"b", -1, 0}}};
  check_only_point(complete_diagram("par a=0, b=0\nx' = a + b*x - x^3", above), Kind::cusp, 0, 0);
  for (const DiagramSettings& box : {above, below}) {
    check_only_point(complete_diagram(takens_form, box), Kind::bogdanov_takens, 0, 0);
    check_only_point(complete_diagram(bautin_form, box), Kind::generalized_hopf, 0, 0);
    check_only_point(
        complete_diagram("par a=0, b=0\nz' = a - z^2 - x^2 - y^2\nx' = b*x - y + z*x\ny' = x + b*y + z*y",
                         box),
        Kind::zero_hopf, 0, 0);
    check_only_point(
        complete_diagram("par a=0, b=0\nx' = x*(a - x^2) - y\ny' = x\nu' = u*(b - u^2) - 2*v\nv' = u", box),
        Kind::double_hopf, 0, 0);
  }
  // The Hopf curve, a = 0 for b < 0, lies outside.
  CHECK(count_branches(complete_diagram(takens_form, above), Kind::hopf) == 0);
}

TEST_CASE("a rate that vanishes on an edge of the box makes no point there") {
  const DiagramSettings box{.vary = {{"a", -2, 2}, {"k", 0, 0.5}}};
  // The frequency, l1 and a real root, in turn, vanish with k.
  for (const std::string equations : {"x' = x - x^3/3 - y\ny' = k*(x - a)", "x' = y\ny' = -x + a*y - k*x^2*y",
                                      "x' = y\ny' = -x + a*y - x^2*y\nz' = k*(1 - z - z^3 + x^2)"}) {
    INFO(equations);
    CHECK(complete_diagram("par a=0, k=1\n" + equations, box).points.empty());
  }
}

TEST_CASE("where a system is conservative, l1 is zero and there is no generalized Hopf point") {
  for (const std::string equations : {"x' = y\ny' = a*x - b*y - x^3", "x' = y\ny' = a*x - b*y + x^3",
                                      "x' = y\ny' = -b*y + sin(x)*(3*a*cos(x) - 1)",
                                      "v = y - 0.7*x\nx' = v\ny' = a*x + (0.7 - b)*v - x^3"}) {
    INFO(equations);
    const Result result =
        complete_diagram("par a=0, b=0\n" + equations, {.vary = {{"a", -1, 1}, {"b", -1, 1}}});
    CHECK(count_branches(result, Kind::hopf) > 0);
    CHECK(solutions_of_kind(result, Kind::generalized_hopf).empty());
    for (const Branch& curve : result.branches) {
      CHECK(
          std::ranges::all_of(curve.solutions, [](const Solution& row) { return row.l1.value_or(0) == 0; }));
    }
  }
}

TEST_CASE("the folds of a quintic pitchfork meet its branch points at no cusp, wherever its origin lies") {
  for (const std::string origin : {"0", "2"}) {
    const Result result = complete_diagram("par a=0, b=0\nu = x - " + origin + "\nx' = a*u + b*u^3 - u^5",
                                           {.vary = {{"a", -1, 1}, {"b", -1, 1}}});
    check_only_point(result, Kind::branch, 0, 0);
  }
}

}  // namespace
}  // namespace taufold::testing

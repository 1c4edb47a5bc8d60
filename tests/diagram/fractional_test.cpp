#include <numbers>

#include "taufold/sweep.hpp"
#include "tests/diagram/diagram_support.hpp"
#include "tests/diagram/region_lookup.hpp"

namespace taufold::testing {
namespace {

const std::string fractional_logistic = "par q=0.8, tau=1\nD^q x = 2*x*(1 - x(t-tau))\ndomain x >= 0";
const std::string fractional_brusselator = "par q=0.9, b=3\nD^q u = 1 - (b+1)*u + u^2*v\nD^q v = b*u - u^2*v";

TEST_CASE("a fractional equation with a lag has its crossing, and a note in place of cycles") {
  const Result result = compute_diagram(Model::from_text(fractional_logistic), {.vary = {{"tau", 0, 2}}});
  CHECK(result.warnings.empty());
  CHECK(result.form == "fractional");
  check_places(result, Kind::hopf, {0.7925262001773});
  CHECK(result.points.at(0).solution.omega == doctest::Approx(2.378414230005).epsilon(1e-10));
  CHECK(count_branches(result, Kind::cycle) == 0);
  CHECK(std::ranges::count_if(result.notes, [](const std::string& note) {
          return note.find("no branches of cycles") != note.npos;
        }) == 1);
}

TEST_CASE("the curve of crossings in order and lag ends at the ordinary Hopf point") {
  // omega^q = 2, and omega tau = pi - q pi / 2.
  const Result result = complete_diagram(fractional_logistic, {.vary = {{"q", 0.6, 1}, {"tau", 0, 1}}});
  const std::vector<Solution> curve = only_branch(result, Kind::hopf).solutions;
  for (const Solution& row : curve) {
    const double q = row.parameters[0];
    CHECK(row.parameters[1] ==
          doctest::Approx(std::numbers::pi * (1 - q / 2) / std::pow(2, 1 / q)).epsilon(1e-9));
  }
  CHECK(std::ranges::max(curve, {}, &Solution::parameters).parameters[0] == 1);
  CHECK(result.regions.size() == 2);
}

TEST_CASE("the fractional Brusselator crosses in its order and in b") {
  check_places(complete_diagram(fractional_brusselator, {.vary = {{"q", 0.1, 1}}}), Kind::hopf, {2.0 / 3});
  check_places(complete_diagram(fractional_brusselator, {.vary = {{"b", 1, 6}}}), Kind::hopf,
               {2.31286893008});
  const Result plane = complete_diagram(fractional_brusselator, {.vary = {{"q", 0.1, 1}, {"b", 1, 5}}});
  for (const Solution& row : only_branch(plane, Kind::hopf).solutions) {
    CHECK(row.parameters[1] ==
          doctest::Approx(2 + 2 * std::cos(row.parameters[0] * std::numbers::pi / 2)).epsilon(1e-9));
  }
  CHECK(plane.regions.size() == 2);
}

TEST_CASE("a quasi-polynomial with fractional powers has its windows of stability") {
  const Result result =
      complete_diagram("par tau=1\ncharacteristic(s) = s^1.5 - 1.5*s + 4*s^0.5 + 8 - 1.5*s*exp(-tau*s)",
                       {.vary = {{"tau", 0.01, 1.7}}, .at = {{"tau", 0.4}, {"tau", 0.9}, {"tau", 1.3}}});
  check_places(result, Kind::hopf, {0.04986861716, std::numbers::pi / 4, 0.9983341227, std::numbers::pi / 2},
               1e-9);
  for (const Solution& mark : solutions_of_kind(result, Kind::mark))
    CHECK(mark.unstable == (mark.parameters[0] == 0.9 ? 2 : 0));
}

TEST_CASE("folds and branch points of fractional equations are those of the ordinary ones") {
  for (const std::string order : {"0.2", "0.7"}) {
    INFO(order);
    const Result fold = complete_diagram("par p=0\nD^" + order + " x = p + y - x^3\nD^0.9 y = x(t-0.1) - y",
                                         {.vary = {{"p", -1, 1}}});
    check_places(fold, Kind::fold, {-2 / std::sqrt(27.0), 2 / std::sqrt(27.0)});
    for (const Solution& row : fold.branches.at(0).solutions)
      CHECK(row.unstable == (3 * row.state[0] * row.state[0] < 1 - 1e-8 ? 1 : 0));
    const Result crossing =
        complete_diagram("par p=0\nD^" + order + " x = x*(p - x)", {.vary = {{"p", -1, 1.3}}});
    check_places(crossing, Kind::branch, {0});
    CHECK(crossing.branches.size() == 2);
  }
}

TEST_CASE("a fractional curve of crossings ends on the curve of folds") {
  // At x = -sqrt(-a) the trace is b + x and the determinant -2x, and Matignon's condition ties them.
  const Result result = complete_diagram("par a=-1, b=0\nD^0.8 x = y\nD^0.8 y = a + b*y + x^2 + x*y",
                                         {.vary = {{"a", -1, 0.5}, {"b", -1, 1}}});
  CHECK(solution_near(result, Kind::bogdanov_takens, 0, 0).unstable == 0);
  for (const Solution& row : only_branch(result, Kind::hopf).solutions) {
    const double x = row.state[0];
    CHECK(row.parameters[1] + x ==
          doctest::Approx(2 * std::sqrt(-2 * x) * std::cos(0.4 * std::numbers::pi)).epsilon(1e-6));
  }
  CHECK(result.regions.size() == 3);
}

TEST_CASE("a sweep over the order counts by Matignon's condition, and refuses orders beyond 1") {
  const Model model = Model::from_text(fractional_brusselator + "\ninit u=1.1, v=3");
  const SweepResult result = compute_sweep(model, {.grid = {{{"q", 0.5, 1}, 3}}, .simulate = 50});
  CHECK(result.column("unstable") == std::vector<double>{0, 2, 2});
  CHECK(result.column("max:u").at(0) < 1.05);
  CHECK(result.column("max:u").at(2) > 3);
  CHECK_THROWS_WITH_AS(compute_sweep(model, {.grid = {{{"q", 0.5, 1.5}, 3}}}), doctest::Contains("at most 1"),
                       InputError);
  CHECK_THROWS_WITH_AS(simulate(model, {.time = 1, .lyapunov = 1}), doctest::Contains("lyapunov"),
                       InputError);
}

}  // namespace
}  // namespace taufold::testing

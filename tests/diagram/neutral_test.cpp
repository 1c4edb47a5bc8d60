#include <numbers>

#include "taufold/output.hpp"
#include "taufold/sweep.hpp"
#include "tests/diagram/diagram_support.hpp"
#include "tests/diagram/region_lookup.hpp"

namespace taufold::testing {
namespace {

const std::string neutral_function = "par c=0.5, tau=1\ncharacteristic(s) = s + 1 + (c*s + 2)*exp(-s*tau)";
const std::string neutral_logistic =
    "par c=0.5, tau=1\nx' = x*(1 - x(t-tau) - c*x'(t-tau))\ndomain x >= 0\ninit x=0.8";

// Of the function above, whose pairs cross at omega^2 = 3 / (1 - c^2).
double first_neutral_lag(double c) {
  const double omega = std::sqrt(3 / (1 - c * c));
  return std::arg(-std::complex(2.0, c * omega) / std::complex(1.0, omega) * std::polar(1.0, -3.0)) / omega +
         3 / omega;
}

TEST_CASE("a neutral quasi-polynomial has its Hopf points, and then its essential point") {
  const Result in_lag = complete_diagram(neutral_function, {.vary = {{"tau", 0, 3}}});
  check_places(in_lag, Kind::hopf, {1.249045772398});
  CHECK(in_lag.points.at(0).solution.omega == doctest::Approx(2));
  CHECK(in_lag.points.at(0).solution.essential == 0.5);

  const Result result = complete_diagram(neutral_function, {.vary = {{"c", -1.5, 1.5}}});
  check_places(result, Kind::essential, {-1, 1});
  const Result read = from_json(to_json(result));
  for (const Solution& row : read.branches.at(0).solutions) {
    const double radius = std::abs(row.parameters[0]);
    CHECK(row.essential == doctest::Approx(radius));
    if (radius < 0.99 || radius > 1.001) CHECK(row.unstable.has_value() == (radius < 1));
  }
}

TEST_CASE("the plane of a neutral quasi-polynomial is bounded by Hopf curves and the essential curve") {
  const Result result = complete_diagram(neutral_function, {.vary = {{"c", 0, 1.5}, {"tau", 0, 3}}});
  for (const Solution& row : only_branch(result, Kind::essential).solutions) {
    CHECK(row.parameters[0] == doctest::Approx(1).epsilon(1e-10));
  }
  for (const double c : {0.1, 0.5, 0.9, 0.995}) {
    for (const double share : {0.95, 1.05}) {
      const Region* region = region_holding(result, c, share * first_neutral_lag(c));
      REQUIRE(region != nullptr);
      CHECK(region->equilibria.at(0).unstable == (share < 1 ? 0 : 2));
    }
  }
  const Region* beyond = region_holding(result, 1.2, 0.5);
  REQUIRE(beyond != nullptr);
  CHECK(beyond->label == "unstable");
}

// The essential radius solves r^2 = 0.2 r + c^2, so it is 0.99 at c = 0.8844.
constexpr const char* two_lags =
    "par c=0.3, tau=1\nx' = -x + c*y'(t-tau) + 0.2*x'(t-1.7) - 2*tanh(y(t-tau))\ny' = x - y - c*x'(t-tau)";

TEST_CASE("with derivatives at two lags, the Hopf curves beside the essential curve come to an end") {
  const Model model = Model::from_text(two_lags);
  const Result result = complete_diagram(model, {.vary = {{"tau", 0, 1}, {"c", 0, 1}}});
  CHECK(count_branches(result, Kind::hopf) < 100);
  for (const double tau : {0.03, 0.095, 0.35, 0.61, 0.74, 0.93}) {
    for (const double c : {0.5, 0.8, 0.86, 0.88}) {
      const Region* region = region_holding(result, tau, c);
      REQUIRE(region != nullptr);
      const Result counted = find_equilibria(model, {.set = {{"tau", tau}, {"c", c}}});
      CHECK(region->equilibria.at(0).unstable == counted.points.at(0).solution.unstable);
    }
  }
}

TEST_CASE("small Hopf curves that begin and end on the essential curve are found, though they meet no cut") {
  const Model model = Model::from_text(two_lags);
  const Result result = complete_diagram(model, {.vary = {{"tau", 1, 1.5}, {"c", 0, 1}}});
  for (int k = 0; k < 25; ++k) {
    const double tau = 1.011 + 0.02 * k;
    const Region* region = region_holding(result, tau, 0.882);
    REQUIRE(region != nullptr);
    const Result counted = find_equilibria(model, {.set = {{"tau", tau}, {"c", 0.882}}});
    CHECK(region->equilibria.at(0).unstable == counted.points.at(0).solution.unstable);
  }
}

TEST_CASE("stability may last up to the essential point, and folds are found beyond it") {
  const Result result =
      complete_diagram("par c=0\nx' + c*x'(t-1) = 2 - c - x^2 - 0.1*(x(t-1) - x)", {.vary = {{"c", 0, 3}}});
  check_places(result, Kind::fold, {2});
  check_places(result, Kind::hopf, {});
  for (const Solution& point : solutions_of_kind(result, Kind::essential)) {
    CHECK(point.unstable == (point.state[0] > 0 ? std::optional(0) : std::nullopt));
  }
  check_places(result, Kind::essential, {1, 1});
}

TEST_CASE("a neutral system with derivatives on the left is stable up to its known lag") {
  const Result result = complete_diagram(
      "par tau=1\nx' + 0.2*x'(t-tau) = -0.9*x + 0.2*y - 1.1*x(t-tau) - 0.2*y(t-tau)\n"
      "y' - 0.2*x'(t-tau) + 0.1*y'(t-tau) = 0.1*x - 0.9*y - 0.1*x(t-tau) - 1.1*y(t-tau)",
      {.vary = {{"tau", 0, 3}}});
  check_places(result, Kind::hopf, {2.225479036}, 1e-9);
  CHECK(result.branches.at(0).solutions.front().unstable == 0);
}

TEST_CASE(
    "the neutral logistic equation has its l1 and its cycle, which simulation approaches at the multiplier's "
    "rate") {
  const Model model = Model::from_text(neutral_logistic);
  const Result result = compute_diagram(model, {.vary = {{"tau", 0, 2}}, .at = {{"tau", 1.9}}});
  CHECK(result.warnings.empty());
  check_places(result, Kind::hopf, {1.813799364234});
  const Solution hopf = solutions_of_kind(result, Kind::hopf).at(0);
  CHECK(hopf.omega == doctest::Approx(1.154700538379).epsilon(1e-10));
  CHECK(hopf.l1 == doctest::Approx(-0.2899007341789).epsilon(1e-9));
  std::vector<Solution> marks = solutions_of_kind(result, Kind::mark);
  std::erase_if(marks, [](const Solution& mark) { return !mark.period; });
  REQUIRE(marks.size() == 1);
  const Solution& cycle = marks[0];
  CHECK(cycle.period == doctest::Approx(5.82518186382).epsilon(1e-7));
  CHECK(cycle.max.at(0) == doctest::Approx(1.6024249324).epsilon(1e-6));
  CHECK(cycle.unstable == 0);

  const double period = cycle.period.value_or(1);
  const std::vector<double> x =
      simulate(model, {.time = 50 * period, .step = period, .tolerance = 1e-11}, {.set = {{"tau", 1.9}}})
          .trajectory.state.at(0);
  CHECK(cycle.multipliers.at(1).real() == doctest::Approx((x[41] - x[40]) / (x[40] - x[39])).epsilon(2e-3));
}

TEST_CASE("a neutral cycle keeps its deep trough, as a simulation does") {
  const Model model = Model::from_text(neutral_logistic);
  const Result result = compute_diagram(model, {.vary = {{"tau", 1, 4}}});
  CHECK(result.warnings.empty());
  const Solution& cycle = result.branches.back().solutions.back();
  REQUIRE(cycle.parameters[0] == 4);
  const SweepResult run = compute_sweep(model, {.grid = {{{"tau", 3, 4}, 2}}, .simulate = 600});
  CHECK(cycle.min.at(0) / run.column("min:x").back() == doctest::Approx(1).epsilon(1e-2));
  CHECK(cycle.max.at(0) == doctest::Approx(run.column("max:x").back()).epsilon(1e-3));
}

TEST_CASE("as the neutral term vanishes, the Hopf curve and its l1 become those of the retarded equation") {
  const Result result = complete_diagram(neutral_logistic, {.vary = {{"c", 0, 0.5}, {"tau", 1, 2}}});
  const Solution end = std::ranges::min(only_branch(result, Kind::hopf).solutions, {}, &Solution::parameters);
  CHECK(end.parameters[0] == 0);
  CHECK(end.parameters[1] == doctest::Approx(std::numbers::pi / 2).epsilon(1e-10));
  CHECK(end.l1 == doctest::Approx(-0.2141309224418).epsilon(1e-9));
}

TEST_CASE("a sweep tells of infinitely many unstable roots without a warning") {
  const SweepResult result =
      compute_sweep(Model::from_text(neutral_function), {.grid = {{{"c", 0.4, 1.2}, 3}}});
  CHECK(result.header().warnings.empty());
  CHECK(result.status() == std::vector<std::string>{"ok", "ok", "infinitely many unstable roots"});
  CHECK(result.column("unstable").at(0) == (first_neutral_lag(0.4) < 1 ? 2 : 0));
  CHECK(result.column("unstable").at(1) == (first_neutral_lag(0.8) < 1 ? 2 : 0));
}

}  // namespace
}  // namespace taufold::testing

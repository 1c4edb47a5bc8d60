// How maps are written, and what `simulate`, `equilibria` and `roots` make of them.
#include "tests/maps/map_support.hpp"

namespace taufold::testing {
namespace {

std::string refusal_of(const std::string& text, const DiagramSettings& settings = {}) {
  try {
    const Model model = Model::from_text(text);
    settings.vary.empty() ? find_equilibria(model) : compute_diagram(model, settings);
  } catch (const InputError& error) {
    return error.what();
  }
  return "";
}

}  // namespace

TEST_CASE("every notation of a map gives the Fibonacci numbers") {
  for (const std::string equation :
       {"x(n+1) = x(n) + x(n-1)", "x(t+1) = x + x(t-1)", "x_{n+1} = x_n + x_{n-1}",
        "x_{k+1} = x_{k} + x_{k - 1}", "x' = x + y\ny' = x\ny(0)=1\n@ meth=discrete",
        "dx/dt = x + delay(x, 1)\n@ METHOD=Disc", "x(n+1) = x(n)^n + z(n-n0)\nz = x\npar n=1, n0=1",
        "x(i+1) = f(x(i), x(i-1))\nf(i, j) = i + j"}) {
    INFO(equation);
    const Result run = simulate(Model::from_text(equation + "\nx(0)=1"), {.time = 6});
    CHECK(run.form == "map");
    CHECK(run.trajectory.t == std::vector<double>{0, 1, 2, 3, 4, 5, 6});
    CHECK(run.trajectory.state[0] == std::vector<double>{1, 2, 3, 5, 8, 13, 21});
  }
}

TEST_CASE("the counter is the number of the step, in equations, histories and aux quantities") {
  const Model model = Model::from_text("x(n+1) = x(n-2) + n\nx(0) = 10*n\naux earlier = x(n-3)");
  const Trajectory rows = simulate(model, {.time = 5, .step = 2}).trajectory;
  CHECK(rows.t == std::vector<double>{0, 2, 4, 5});
  CHECK(rows.state[0] == std::vector<double>{0, -9, -17, -5});
  CHECK(rows.aux[0] == std::vector<double>{-30, -10, -20, -9});
}

TEST_CASE("what is no map gets an error with its place") {
  const auto check = [](const std::string& message, const char* place, const char* part) {
    INFO(message);
    CHECK(message.starts_with(place));
    CHECK(message.find(part) != std::string::npos);
  };
  check(refusal_of("x(n+1) = y\ny' = -x"), "model:2:1:", "either a map or differential equations");
  check(refusal_of("x(n+1) = y\ny(k+1) = x"), "model:2:1:", "use one name");
  check(refusal_of("x(n+1) = x(n-0.5)"), "model:1:12:", "whole number of steps, not 0.5");
  check(refusal_of("x(n+1) = x(n-x)"), "model:1:12:", "cannot depend on states");
  check(refusal_of("x(n+1) = 1\ny(n+1) = x(n+1)"), "model:2:12:", "later step");
  check(refusal_of("x(n+2) = x(n)"), "model:1:5:", "next step");
  check(refusal_of("x(n+1) = x(n-L)/2\npar L=1", {.vary = {{"L", 1, 3}}}), "model:1:12:", "cannot be varied");
  check(refusal_of("x(n+1) = a*x + cos(n)\npar a=0", {.vary = {{"a", 0, 1}}}), "model:1:20:", "time");
  CHECK_THROWS_AS(simulate(Model::from_text(logistic_map), {.time = 2.5}), InputError);
}

TEST_CASE("a next value far below the present one keeps its digits") {
  const Result run = simulate(Model::from_text("x(n+1) = x*exp(1 - x)\ninit x=100"), {.time = 1});
  CHECK(run.trajectory.state[0].back() / (100 * std::exp(-99.0)) == closely(1));
}

TEST_CASE("an orbit that overflows is unbounded") {
  const Result run = simulate(Model::from_text(henon_map), {.time = 1000}, {.start = {{"x", 5}}});
  CHECK(mentions(run.warnings, "unbounded"));
  CHECK(std::isfinite(run.trajectory.state[0].back()));
}

TEST_CASE("the Lyapunov exponents of maps") {
  // The first is from long runs of two neighbouring orbits. The determinant is -b everywhere.
  const Result henon =
      simulate(Model::from_text(henon_map), {.time = 2e5, .step = 1e4, .lyapunov = 2, .transient = 100});
  REQUIRE(henon.lyapunov.size() == 2);
  CHECK(std::abs(henon.lyapunov[0] - 0.4192) < 0.003);
  CHECK(henon.lyapunov[0] + henon.lyapunov[1] == closely(std::log(0.3)));
  const Result logistic =
      simulate(Model::from_text(logistic_map), {.time = 2000, .lyapunov = 1}, {.set = {{"r", 3.2}}});
  CHECK(logistic.lyapunov.at(0) == closely(std::log(4 + 2 * 3.2 - 3.2 * 3.2) / 2));
}

TEST_CASE("fixed points have the multipliers of their lags") {
  // At 1 - 1/r, mu^2 - mu + r - 1 = 0.
  const Result result = find_roots(Model::from_text("x(n+1) = r*x(n)*(1 - x(n-1))\npar r=2.25"), {});
  REQUIRE(result.points.size() == 2);
  CHECK(result.points[0].solution.unstable == 1);
  const Solution& inner = result.points[1].solution;
  CHECK(inner.state[0] == closely(1 - 1 / 2.25));
  CHECK(inner.unstable == 2);
  REQUIRE(inner.multipliers.size() == 2);
  CHECK(std::abs(inner.multipliers[0] - std::complex(0.5, 1.0)) < 1e-12);
}

TEST_CASE("a map's conserved total and running total are left out") {
  const Result result = find_equilibria(Model::from_text(
      "S(n+1) = S - S*I + I/4\nI(n+1) = I + S*I - I/4\nC(n+1) = C + S*I\ninit S=0.9, I=0.1"));
  REQUIRE(result.points.size() == 2);
  const auto stable =
      std::ranges::find_if(result.points, [](const Point& p) { return p.solution.unstable == 0; });
  REQUIRE(stable != result.points.end());
  CHECK(stable->solution.state[1] == closely(0.75));
  REQUIRE(stable->solution.multipliers.size() == 1);
  CHECK(stable->solution.multipliers[0].real() == closely(0.25));
}

}  // namespace taufold::testing

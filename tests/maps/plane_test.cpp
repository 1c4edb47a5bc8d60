// Maps in two parameters: curves, regions and sweeps.
#include "taufold/sweep.hpp"
#include "tests/maps/map_support.hpp"

namespace taufold::testing {

TEST_CASE("the curves of the Hénon map, and its four strong resonances") {
  const Result result = map_diagram(henon_map, {.vary = {{"a", -1.5, 3.5}, {"b", -1.2, 0.6}}});
  for (const Branch& curve : result.branches) {
    for (const Solution& row : curve.solutions) {
      const double a = row.parameters[0];
      const double b = row.parameters[1];
      if (curve.kind == Kind::torus) CHECK(b == closely(-1));
      if (curve.kind != Kind::torus)
        CHECK(a == closely((curve.kind == Kind::fold ? -0.25 : 0.75) * (1 - b) * (1 - b)));
    }
  }
  for (const Kind kind : {Kind::fold, Kind::period_doubling, Kind::torus})
    CHECK(count_branches(result, kind) == 1);
  // On b = -1 the trace is -2 a x = 2 - 2 sqrt(1 + a).
  const std::array places{-1.0, 3.0, 1.25, 0.0};
  for (int order = 1; order <= 4; ++order)
    CHECK(coefficient_of(solution_near(result, Kind::resonance, places[order - 1], -1), "order") == order);
  CHECK(result.points.size() == 4);
  CHECK(std::ranges::count(result.regions, "one stable equilibrium", &Region::label) == 1);
}

TEST_CASE("with cycles, the regions of the Hénon map tell of their periods") {
  const Result result = map_diagram(henon_map, {.vary = {{"a", 0.1, 1.2}, {"b", 0.1, 0.4}}, .cycles = true});
  int rows = 0;
  for (const Branch& curve : result.branches) {
    for (const Solution& row : curve.solutions) {
      if (row.period != 2) continue;
      const double b = row.parameters[1];
      CHECK(row.parameters[0] == closely((1 - b) * (1 - b) + (1 + b) * (1 + b) / 4));
      ++rows;
    }
  }
  CHECK(rows > 5);
  for (const char* label : {"one stable equilibrium", "stable period 2", "stable period 4"})
    CHECK(std::ranges::count(result.regions, label, &Region::label) == 1);
}

TEST_CASE("curves of branch points, across a face and within one") {
  // The predator invades where c (1 - 1/r) = 1.
  const Result prey =
      map_diagram("x(n+1) = r*x*(1 - x) - x*y\ny(n+1) = c*x*y\npar r=2, c=2\ndomain x >= 0, y >= 0",
                  {.vary = {{"r", 1.2, 2.8}, {"c", 1, 2.6}}});
  const Result shifted = map_diagram("u = x - q^2\nx(n+1) = x + u*(p - sin(q) - u)/2\npar p=0, q=0",
                                     {.vary = {{"p", -0.5, 1}, {"q", 0, 0.7}}});
  for (const Result* result : {&prey, &shifted}) {
    REQUIRE(count_branches(*result, Kind::branch) == 1);
    for (const Solution& row : std::ranges::find(result->branches, Kind::branch, &Branch::kind)->solutions) {
      const double p = row.parameters[0];
      const double q = row.parameters[1];
      CHECK((result == &prey ? q * (1 - 1 / p) - 1 : p - std::sin(q)) == closely(0));
    }
  }
}

TEST_CASE("a sweep of a map gives its stability, period and exponent") {
  const SweepResult result =
      compute_sweep(Model::from_text(logistic_map),
                    {.table = {{"r"}, {2.5, 3.2, 3.5, 3.83, 3.9, 4.5}}, .rightmost = true, .simulate = 2000});
  CHECK(result.header().warnings.empty());
  // The second row of each cell is the fixed point 1 - 1/r, with the multiplier 2 - r.
  const std::vector<double> periods = result.column("period");
  REQUIRE(periods.size() == 12);
  for (const auto& [row, period] : {std::pair{1, 1}, {3, 2}, {5, 4}, {7, 3}, {9, 0}})
    CHECK(periods[row] == period);
  CHECK(result.status()[11] == "unbounded");
  CHECK(result.column("unstable")[1] == 0);
  CHECK(result.column("unstable")[3] == 1);
  CHECK(result.column("rightmost:re")[3] == closely(std::log(1.2)));
  CHECK(result.column("lyapunov")[3] == closely(std::log(0.16) / 2));
}

TEST_CASE("a sweep of the circle map shows its Arnold tongues") {
  const SweepResult result =
      compute_sweep(Model::from_text("x(n+1) = x + w - K*sin(x)\npar w=0, K=0\ninit x=1"),
                    {.grid = {{{"w", 0.05, std::numbers::pi}, 20}, {{"K", 0.3, 0.9}, 3}}, .simulate = 2000});
  const std::vector<double> w = result.column("parameters:w");
  const std::vector<double> k = result.column("parameters:K");
  const std::vector<double> periods = result.column("period");
  for (std::size_t row = 0; row < w.size(); ++row) CHECK((periods[row] == 1) == (w[row] < k[row]));
  CHECK(periods.back() == 2);
  CHECK(draw_figures(result).at(0).name == "period.svg");
}

}  // namespace taufold::testing

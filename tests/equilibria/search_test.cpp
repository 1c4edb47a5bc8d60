#include "equilibria/search.hpp"

#include <doctest/doctest.h>

#include <algorithm>
#include <cmath>

namespace taufold::equilibria {
namespace {

// As hard as the command searches.
std::vector<Equilibrium> equilibria_of(const std::string& text) {
  const model::System system = make_system(Model::from_text(text), model::Purpose::analysis);
  return Search(system, {}).find_all({}, {}, 4).equilibria;
}

TEST_CASE("search: rates that oscillate but never vanish have no equilibrium, however far out") {
  // At rest the first two add up to cos(p) + cos(q) = 2.1.
  CHECK(equilibria_of("p' = 1.05 - cos(p) + 0.3*(q - p)\nq' = 1.05 - cos(q) + 0.3*(p - q)").empty());
  CHECK(equilibria_of("x' = 1.2 - sin(x) + 5*(y - x)\ny' = x - y\ninit x=40, y=40").empty());
  CHECK(equilibria_of("x' = y - x + 2.5 + sin(3*x) + sin(y)\ny' = x - y").empty());
  CHECK(equilibria_of("x' = 1.001 - sin(exp(x))").empty());
}

TEST_CASE("search: the equilibrium that an invader brings, beyond the hump of its recruitment") {
  // With y = 0, SciPy's bisection on the one remaining equation gives the value of x.
  for (const auto& [supply, x] : {std::pair("0.001", 1.0491389723), {"0.003", 1.0491233938}}) {
    const auto found =
        equilibria_of(std::string("par p=") + supply +
                      "\nx' = 0.806*(3.4*x/(1 + x^5) - 1.4*x - 0.881*u*x - 2.66*y*x/(1 + 1.62*x))\n"
                      "u' = 0.281*(0.881*u*x - 0.0902*u - 0.0706*u^2 + p - 0.539*v*u)\n"
                      "y' = 0.0053*(2.66*y*x/(1 + 1.62*x) - 0.304*y - 0.0248*y^2)\n"
                      "v' = 0.0761*(0.539*v*u - 0.0612*v + 0.00278)\ndomain x >= 0, u >= 0, y >= 0, v >= 0");
    REQUIRE(found.size() == 3);
    CHECK(found[1].state[0] == doctest::Approx(x).epsilon(1e-8));
  }
}

TEST_CASE("search: a slow manifold that runs off to infinity holds no equilibrium") {
  for (const std::string damping : {"0.1", "0.5", "1", "2", "-1"}) {
    CHECK(equilibria_of("x' = y\ny' = " + damping + "*(1 - x^2)*y - x").size() == 1);
  }
}

TEST_CASE("search: a true equilibrium is kept, however far out") {
  const std::vector<Equilibrium> found = equilibria_of("x' = ln(x) - 16\ndomain x >= 0");
  REQUIRE(found.size() == 1);
  CHECK(found[0].state[0] == doctest::Approx(std::exp(16)).epsilon(1e-12));
}

TEST_CASE("search: the axes of Euler's top are a continuum, not a list of points") {
  const model::System system =
      make_system(Model::from_text("x' = y*z\ny' = -2*x*z\nz' = x*y"), model::Purpose::analysis);
  const SearchResult result = Search(system, {}).find_all({}, {}, 4);
  CHECK(result.continuum.has_value());
  CHECK(result.exhausted);
  // Only where they meet is a point listed.
  REQUIRE(result.equilibria.size() == 1);
  CHECK(result.equilibria[0].state == std::vector<double>(3));
}

TEST_CASE("search: nullclines lead to every equilibrium of a crowd") {
  // In Thomas's labyrinth each equilibrium is a zero of g(g(g(x))) - x, with g(x) = sin(x) / 0.12.
  const auto g = [](double x) { return std::sin(x) / 0.12; };
  const auto positive = [&](double x) { return g(g(g(x))) > x; };
  int zeros = 0;
  for (int k = -90'000; k < 90'000; ++k)
    zeros += positive((k + 0.3) / 1e4) != positive((k + 1.3) / 1e4) ? 1 : 0;
  CHECK(std::ssize(equilibria_of("x' = sin(y) - 0.12*x\ny' = sin(z) - 0.12*y\nz' = sin(x) - 0.12*z")) ==
        zeros);
}

TEST_CASE("search: rates that are defined only in a sliver beside the initial values") {
  // At rest u - w = 1 / (1 + e^-v) and v = 4 tanh(v / 2), which has the roots 0 and +-3.83.
  const std::vector<Equilibrium> found = equilibria_of(
      "v' = 4*tanh(ln((u - w)/(1 - u + w))/2) - v\n"
      "u' = v - ln((u - w)/(1 - u + w))\n"
      "w' = ln((w - 9)/(11 - w))\n"
      "init v=-3, u=10, w=10.2");
  REQUIRE(found.size() == 3);
  for (const Equilibrium& point : found) {
    CHECK(point.state[0] == doctest::Approx(4 * std::tanh(point.state[0] / 2)));
    CHECK(point.state[1] == doctest::Approx(10 + 1 / (1 + std::exp(-point.state[0]))));
  }
}

}  // namespace
}  // namespace taufold::equilibria

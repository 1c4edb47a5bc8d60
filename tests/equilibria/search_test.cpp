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

TEST_CASE("search: a true equilibrium is kept, however far out") {
  const std::vector<Equilibrium> found = equilibria_of("x' = ln(x) - 16\ndomain x >= 0");
  REQUIRE(found.size() == 1);
  CHECK(found[0].state[0] == doctest::Approx(std::exp(16)).epsilon(1e-12));
}

}  // namespace
}  // namespace taufold::equilibria

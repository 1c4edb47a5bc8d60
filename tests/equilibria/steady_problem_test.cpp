// The Jacobian of each defining system against differences of its residual.
#include "equilibria/steady_problem.hpp"

#include <doctest/doctest.h>

#include <random>

namespace taufold::equilibria {
namespace {

using continuation::Vector;

// If the bordered Jacobian J solves J d = r, the residual changes at the rate r along d.
void check_jacobian(SteadyProblem& problem, std::mt19937& random) {
  std::uniform_real_distribution uniform(0.4, 1.2);
  const auto random_vector = [&] {
    return Vector(Vector::NullaryExpr(problem.unknowns(), [&] { return uniform(random); }));
  };
  const Vector u = random_vector();
  const Vector rate = random_vector();
  problem.prepare(u, 0);
  Vector here(u.size()), ahead(u.size()), behind(u.size());
  REQUIRE(problem.residual(u, here));
  REQUIRE(problem.factor(u, random_vector()));
  Vector direction = rate;
  problem.solve(direction);
  const double step = 1e-5 / direction.norm();
  REQUIRE(problem.residual(u + step * direction, ahead));
  REQUIRE(problem.residual(u - step * direction, behind));
  CHECK(((ahead - behind) / (2 * step) - rate).head(u.size() - 1).norm() < 1e-6 * (1 + direction.norm()));
}

TEST_CASE("defining systems have exact Jacobians, with lags that depend on parameters and states") {
  const Model model = Model::from_text(
      "par p=1, q=1\n"
      "x' = p*exp(-q*y)*x(t - q) - x^2 + sin(y(t - 1 - p*x))\n"
      "y' = q*x*y(t - q)/(1 + x) - p*y\n"
      "z' = x*y - z^2*q\n"
      "aux gap = p*x^2 - q*z(t - q)\n");
  const std::vector<model::FreeParameter> free{{"p", 0, 2}, {"q", 0, 2}};
  const model::System system = make_system(model, model::Purpose::analysis, {}, free);
  SteadyState steady(system);
  const Scaling scaling{{1, 1, 1}, {{0, 0}, {2, 2}}, [](int, double) { return 2.0; }};
  const Domain domain(steady, scaling.box);
  std::mt19937 random(11);
  const auto check = [&](std::unique_ptr<Condition> condition) {
    SteadyProblem problem(steady, domain, scaling, Pins(3), std::nullopt, std::move(condition));
    check_jacobian(problem, random);
  };
  for (int trial = 0; trial < 10; ++trial) {
    check(std::make_unique<ZeroRoot>(scaling.sizes, 0));
    check(std::make_unique<Crossing>(scaling.sizes));
    check(std::make_unique<ImaginaryPair>(scaling.sizes, 0));
    check(std::make_unique<DoubleRoot>(scaling.sizes, 0, 1));
    check(level_condition(system, {}));
  }
}

}  // namespace
}  // namespace taufold::equilibria

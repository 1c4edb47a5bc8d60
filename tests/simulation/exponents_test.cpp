#include <numbers>

#include "simulation/trajectory.hpp"
#include "tests/simulation/runs.hpp"

namespace taufold::simulation {
namespace {

Result with_exponents(const std::string& text, double time, int count, std::optional<double> transient = {}) {
  return compute_trajectory(Model::from_text(text),
                            {.time = time, .step = time / 4, .lyapunov = count, .transient = transient}, {});
}

void check_exponents(const Result& result, const std::vector<double>& exact, double error) {
  CHECK(result.warnings.empty());
  REQUIRE(result.lyapunov.size() == exact.size());
  for (std::size_t k = 0; k < exact.size(); ++k) {
    CAPTURE(k);
    CHECK(std::abs(result.lyapunov[k] - exact[k]) < error);
  }
}

}  // namespace

TEST_CASE("Lorenz's exponents are 0.906 and 0, and all three add up to the divergence") {
  const Result result = with_exponents("x'=10*(y-x)\ny'=x*(28-z)-y\nz'=x*y-8/3*z\ninit x=1,y=1", 2000, 3, 20);
  check_exponents(result, {0.906, 0, -14.573}, 0.027);
  CHECK(std::abs(result.lyapunov[0] - 0.906) < 4 * result.lyapunov_error[0]);
  CHECK(result.lyapunov_error[0] < 0.01);
  CHECK(std::abs(result.lyapunov[0] + result.lyapunov[1] + result.lyapunov[2] + 41.0 / 3) < 1e-3);
}

TEST_CASE("Mackey and Glass's exponent at the lag 30 is 0.0070") {
  // From long runs of two neighbouring orbits.
  const Result result = with_exponents("x'=0.2*x(t-30)/(1+x(t-30)^10)-0.1*x\ninit x=0.5", 3e5, 1, 2000);
  check_exponents(result, {0.0070}, 0.03 * 0.0070 + 2 * result.lyapunov_error.at(0));
  CHECK(result.lyapunov_error[0] < 0.03 * 0.0070);
}

TEST_CASE("at an equilibrium the exponents are the real parts of the roots") {
  SUBCASE("with a population that dies out, and a stiff state") {
    check_exponents(with_exponents("x'=x*(1-x-y)\ny'=y*(x-1.25)\nz'=300*(x-z)\ninit x=0.5,y=0.5", 200, 3),
                    {-0.25, -1, -300}, 0.01);
  }
  SUBCASE("with a lag") {
    // Lambert's W(-1) on its first two branches.
    check_exponents(with_exponents("x'=-x(t-1)\ninit x=1", 400, 4), {-0.31813, -0.31813, -2.06228, -2.06228},
                    0.01);
  }
  SUBCASE("with a lag that is far shorter than the steps") {
    // z = -exp(-z / 100) at z = -1.0102.
    check_exponents(with_exponents("x'=-x(t-0.01)\ninit x=1", 100, 1), {-1.010205}, 1e-3);
  }
}

TEST_CASE("the variation of a lag that depends on the state is taken into account") {
  // On the unit circle the lag is pi / 2 + sin(t) / 2, and the term that it is in vanishes. A shift along the
  // cycle keeps its size only if the tangent knows how the lag changes.
  const Result result = with_exponents(
      "g=1-x^2-y^2\nx'=g*x-y+0.3*(x(t-pi/2-y/2)-y*cos(y/2)+x*sin(y/2))\ny'=g*y+x\nx(0)=cos(t)\ny(0)=sin(t)",
      400 * std::numbers::pi, 1);
  check_exponents(result, {0}, 1e-4);
}

TEST_CASE("forcing acts on the tangents, in short pulses too") {
  check_exponents(with_exponents("x'=(sin(t)^2-1)*x\ninit x=1", 64 * std::numbers::pi, 1), {-0.5}, 1e-5);
  check_exponents(with_exponents("x'=-100*heav(0.001-mod(t+0.5,1))*x\ninit x=1", 64, 1), {-0.1}, 1e-4);
}

TEST_CASE("a kink in the rates is followed, and a jump is refused with a warning") {
  // x = sin t, and y decays at the mean of |x|.
  check_exponents(with_exponents("x'=v\nv'=-x\ny'=-abs(x)*y\ninit v=1,y=1", 200 * std::numbers::pi, 3),
                  {0, 0, -2 / std::numbers::pi}, 0.01);
  const Result relay = with_exponents("x'=-sign(x(t-1))\ninit x=1", 100, 1);
  CHECK(relay.lyapunov.empty());
  REQUIRE(relay.warnings.size() == 1);
  CHECK(relay.warnings[0].find("jump") != std::string::npos);
}

TEST_CASE("what cannot be measured is said") {
  CHECK_THROWS_WITH_AS(with_exponents("x'=-x", 10, 2), doctest::Contains("the number of states"), InputError);
  CHECK_THROWS_WITH_AS(with_exponents("x'=-x", 10, 1, 10), doctest::Contains("transient"), InputError);
  CHECK(with_exponents("x'=-x(t-20)\ninit x=1", 10, 1).warnings.at(0).find("shorter than its lags") !=
        std::string::npos);
}

}  // namespace taufold::simulation

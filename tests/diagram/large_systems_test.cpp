#include <numbers>

#include "tests/diagram/diagram_support.hpp"

namespace taufold::testing {
namespace {

// On 150 interior points: 300 states.
constexpr const char* brusselator_on_interval = R"(
par L=0.5, B=5.45
!diffusion = (151/L)^2
u0 = 2
v0 = B/2
u151 = 2
v151 = B/2
u[1..150]' = 0.008*diffusion*(u[j-1] - 2*u[j] + u[j+1]) + u[j]^2*v[j] - (B + 1)*u[j] + 2
v[1..150]' = 0.004*diffusion*(v[j-1] - 2*v[j] + v[j+1]) - u[j]^2*v[j] + B*u[j]
init u[1..150]=2
init v[1..150]=2.725
)";

constexpr const char* delayed_logistic_on_interval = R"(
par tau=1, r=1
u0 = u1
u301 = u300
u[1..300]' = 0.1*300^2*(u[j-1] - 2*u[j] + u[j+1]) + r*u[j]*(1 - delay(u[j], tau))
init u[1..300]=1
)";

// The trace of sine mode k vanishes where 0.012 (minus its eigenvalue of u_xx) / L^2 = B - 5.
double brusselator_hopf_length(int mode, double b) {
  return 302 * std::sin(mode * std::numbers::pi / 302) * std::sqrt(0.012 / (b - 5));
}

TEST_CASE("a model too large for the search for totals is warned of only if its equilibria are in doubt") {
  const std::string chain = "u[1..600]'=u[j-1]-2*u[j]+u[j+1]\ninit u[1..600]=[j]\nu601=u600\n";
  CHECK(find_equilibria(Model::from_text(chain + "u0=1")).warnings.empty());
  const Result closed = find_equilibria(Model::from_text(chain + "u0=u1"));
  REQUIRE(closed.warnings.size() == 1);
  CHECK(closed.warnings[0].find("conserved total") != std::string::npos);
}

TEST_CASE("a discretised Brusselator has the Hopf points of its sine modes") {
  const Result result = complete_diagram(brusselator_on_interval, {.vary = {{"L", 0.3, 1.5}}});
  check_places(result, Kind::hopf, {brusselator_hopf_length(1, 5.45), brusselator_hopf_length(2, 5.45)});
}

TEST_CASE("the Hopf curve of a discretised Brusselator") {
  const Result result =
      complete_diagram(brusselator_on_interval, {.vary = {{"L", 0.3, 0.7}, {"B", 5.1, 5.7}}});
  for (const Solution& solution : only_branch(result, Kind::hopf).solutions) {
    CHECK(std::abs(solution.parameters[0] - brusselator_hopf_length(1, solution.parameters[1])) < 1e-9);
  }
}

TEST_CASE("the delayed logistic equation with diffusion has the Hopf points of its cosine modes") {
  // Mode 1 obeys z + a + r e^(-z tau) = 0, and crosses at tau = acos(-a / r) / sqrt(r^2 - a^2).
  const double a = 0.1 * std::pow(600 * std::sin(std::numbers::pi / 600), 2);
  const Result result =
      complete_diagram(delayed_logistic_on_interval, {.vary = {{"tau", 0, 2}}}, {.set = {{"r", 2}}});
  check_places(result, Kind::hopf, {std::numbers::pi / 4, std::acos(-a / 2) / std::sqrt(4 - a * a)});
}

TEST_CASE("the Hopf curve of the delayed logistic equation with diffusion is r tau = pi/2") {
  const Result result =
      complete_diagram(delayed_logistic_on_interval, {.vary = {{"tau", 1, 3}, {"r", 0.5, 1.2}}});
  for (const Solution& solution : only_branch(result, Kind::hopf).solutions) {
    CHECK(std::abs(solution.parameters[0] * solution.parameters[1] - std::numbers::pi / 2) < 1e-9);
  }
}

}  // namespace
}  // namespace taufold::testing

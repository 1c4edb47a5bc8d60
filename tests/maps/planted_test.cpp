// Normal forms with chosen coefficients, disguised by changes of coordinates whose linear part keeps |q| = 1.
#include "tests/maps/map_support.hpp"

namespace taufold::testing {
namespace {

// u is the centre coordinate, and s decays.
std::string planted_line(const std::string& next_u) {
  return "s = y - 0.7*x^2 - 0.2*x^3\nu = x - 0.5*s - 0.3*s^2\nU = " + next_u +
         "\nS = 0.3*s + u^2\nX = U + 0.5*S + 0.3*S^2\nx(n+1) = X\ny(n+1) = S + 0.7*X^2 + 0.2*X^3\n"
         "domain -0.4 < u < 0.4, -0.4 < s < 0.4\npar p=0, q=0";
}

// z = u + i v goes to exp(i angle) z (1 + p + (q + i b) |z|^2 + d |z|^4). With |q| = 1, z is sqrt(2) w.
constexpr const char* planted_torus = R"(
u = x - 0.6*y^2
v = y - 0.4*u^2 + 0.3*u^3
s = z - x*y
m = u^2 + v^2
re = 1 + p + q*m + d*m^2
im = b*m
U = cos(angle)*(re*u - im*v) - sin(angle)*(re*v + im*u)
V = sin(angle)*(re*u - im*v) + cos(angle)*(re*v + im*u)
Y = V + 0.4*U^2 - 0.3*U^3
X = U + 0.6*Y^2
x(n+1) = X
y(n+1) = Y
z(n+1) = -0.4*s + u*v + X*Y
domain m < 0.1
par p=0, q=-0.3, b=0.8, d=-1.5, angle=1.1
)";

}  // namespace

TEST_CASE("a planted fold and cusp of a map") {
  const Result line =
      map_diagram(planted_line("u + p - 1.7*u^2"), {.vary = {{"p", -0.02, 0.03}}, .cycles = false});
  CHECK(coefficient_of(only_point(line, Kind::fold, 1, 0), "a") == closely(-1.7, 1e-8));
  const Result plane =
      map_diagram(planted_line("u + p + q*u - 2.5*u^3"), {.vary = {{"p", -0.01, 0.012}, {"q", -0.05, 0.1}}});
  CHECK(coefficient_of(solution_near(plane, Kind::cusp, 0, 0), "c") == closely(-2.5, 1e-6));
  CHECK(count_branches(plane, Kind::fold) == 1);
  REQUIRE(plane.regions.size() == 2);
  CHECK(plane.regions[0].label == "one stable equilibrium");
  CHECK(plane.regions[1].label == "two stable equilibria");
}

TEST_CASE("a planted doubling and generalized flip") {
  const std::string text = planted_line("-(1 + p)*u + q*u^3 + 4*u^5");
  for (const double c : {0.6, -0.6}) {
    const Result line =
        map_diagram(text, {.vary = {{"p", -0.01, 0.013}}, .attractors = 0}, {.set = {{"q", c}}});
    CHECK(only_point(line, Kind::period_doubling, 1, 0).l1 == closely(-c, 1e-8));
    // The cycle is stable, and lies where the fixed point is not, if l1 is negative.
    const Branch& doubled = line.branches.back();
    const auto near = std::ranges::find_if(doubled.solutions, [](const Solution& row) {
      return std::abs(row.parameters[0]) > 1e-4 && row.max[0] < 0.1;
    });
    REQUIRE(near != doubled.solutions.end());
    CHECK((near->unstable == 0) == (c > 0));
    CHECK(near->parameters[0] * c > 0);
  }
  const Result plane = map_diagram(text, {.vary = {{"p", -0.02, 0.013}, {"q", -0.4, 0.3}}, .cycles = true});
  CHECK(coefficient_of(solution_near(plane, Kind::generalized_flip, 0, 0), "l2") == closely(-4, 1e-6));
  // p = q u^2 + 4 u^4 folds on p = -q^2 / 16.
  const auto folds = std::ranges::find(plane.branches, Kind::cycle_fold, &Branch::kind);
  REQUIRE(folds != plane.branches.end());
  for (const Solution& row : folds->solutions)
    CHECK(row.parameters[0] == closely(-std::pow(row.parameters[1], 2) / 16, 1e-7));
  CHECK(std::ranges::count(plane.regions, "one stable equilibrium; stable period 2", &Region::label) == 1);
}

TEST_CASE("a planted torus point, Chenciner point and strong resonances") {
  const Result line = map_diagram(planted_torus, {.vary = {{"p", -0.01, 0.013}}, .cycles = false});
  const Solution torus = only_point(line, Kind::torus, 1, 0);
  CHECK(torus.l1 == closely(-0.6, 1e-8));
  const std::complex<double> c1(coefficient_of(torus, "c1_re"), coefficient_of(torus, "c1_im"));
  CHECK(std::abs(c1 - std::polar(2.0, 1.1) * std::complex(-0.3, 0.8)) < 1e-8);

  const Result plane =
      map_diagram(planted_torus, {.vary = {{"p", -0.01, 0.013}, {"q", -0.4, 0.3}}, .attractors = 0});
  CHECK(coefficient_of(solution_near(plane, Kind::chenciner, 0, 0), "l2") ==
        closely(4 * (-1.5 + 0.32), 1e-6));

  const Result turning =
      map_diagram(planted_torus, {.vary = {{"p", -0.01, 0.013}, {"angle", 1, 2.5}}, .attractors = 0});
  CHECK(coefficient_of(solution_near(turning, Kind::resonance, 0, std::numbers::pi / 2), "order") == 4);
  CHECK(coefficient_of(solution_near(turning, Kind::resonance, 0, 2 * std::numbers::pi / 3), "order") == 3);
  CHECK(solutions_of_kind(turning, Kind::chenciner).empty());
}

}  // namespace taufold::testing

#include "cycles/collocation/collocation.hpp"

#include <doctest/doctest.h>

#include <numbers>

#include "cycles/floquet/floquet.hpp"
#include "linalg/krylov.hpp"

namespace taufold::cycles {
namespace {

constexpr double turn = 2 * std::numbers::pi;

// A model with the free parameter m in [0, 2].
struct Case {
  explicit Case(const std::string& text)
      : system(model::make_system(Model::from_text(text), model::Purpose::analysis, {},
                                  std::vector<model::FreeParameter>{{"m", 0, 2}})),
        context(system, {{0, 2, [](double) { return 2.0; }}}) {}
  model::System system;
  CycleContext context;
};

// At m = 1, with period 2 pi and these coordinates at each angle.
Vector orbit_of(const OrbitLayout& layout, const std::function<double(int state, double angle)>& coordinate) {
  Vector u(layout.parameter_index(1));
  const std::vector<double> times = layout.mesh.node_times();
  for (int k = 0; k < layout.mesh.nodes(); ++k) {
    for (int s = 0; s < layout.states(); ++s) layout.nodal(u)(s, k) = coordinate(s, turn * times[k]);
  }
  u.tail(2) << std::log(turn), 1;
  return u;
}

double circle(int state, double angle) { return std::cos(angle - state * turn / 4); }

// The errors in the period and in the radius, for a system that the unit circle solves with period 2 pi.
std::array<double, 2> errors_on_circle(const Case& ring, int degree, int intervals) {
  const OrbitLayout layout{Mesh::uniform(intervals, degree), {{}, {}}};
  const Vector guess = orbit_of(layout, circle);
  CycleProblem problem(ring.context, layout, guess, guess, {});
  const auto corrected = continuation::correct_holding(problem, guess, problem.varied_index());
  if (!corrected) return {};
  const Vector& u = corrected->point.u;
  double radius_error = 0;
  for (int k = 0; k < 997; ++k) {
    radius_error = std::max(
        radius_error, std::abs(std::hypot(layout.value(u, 0, k / 997.0), layout.value(u, 1, k / 997.0)) - 1));
  }
  return {std::abs(layout.period(u) - turn), radius_error};
}

// Solves for a scattered right-hand side, and compares a central difference along the solution with it.
void check_jacobian(CycleProblem& problem, const Vector& u, double length = 1e-6) {
  const auto size = static_cast<int>(u.size());
  const Vector border = linalg::scattered(2 * size).tail(size);
  const Vector wanted = linalg::scattered(size);
  Vector above(size);
  Vector below(size);
  Vector x = wanted;
  REQUIRE((problem.residual(u, above) && problem.factor(u, border)));
  problem.solve(x);
  const double step = length / x.lpNorm<Eigen::Infinity>();
  REQUIRE((problem.residual(u + step * x, above) && problem.residual(u - step * x, below)));
  Vector got = (above - below) / (2 * step);
  got[size - 1] = border.dot(x);
  CHECK((got - wanted).lpNorm<Eigen::Infinity>() < 1e-7 * x.lpNorm<Eigen::Infinity>());
}

void check_jacobian(const std::string& text, int intervals, bool logarithmic) {
  INFO(text);
  const Case model(text);
  std::vector<int> pieces(intervals / 2, 1);
  pieces[1] = intervals / 2 + 1;
  const OrbitLayout layout{Mesh::uniform(intervals / 2, 5).subdivided(pieces),
                           std::vector<Coordinate>(model.system.size(), {0.7, logarithmic})};
  const Vector u = orbit_of(layout, [](int s, double angle) { return 0.4 * std::sin(angle + s) + 0.1; });
  CycleProblem problem(model.context, layout, u, u, {});
  check_jacobian(problem, u);
}

}  // namespace

TEST_CASE("collocation converges with order 2 degree in the period and degree + 1 in the profile") {
  const Case ring("par m=1\ng = m - x^2 - y^2\nx' = g*x - y\ny' = g*y + x");
  for (const int degree : {2, 3, 4}) {
    const auto coarse = errors_on_circle(ring, degree, 8);
    const auto fine = errors_on_circle(ring, degree, 16);
    CHECK(std::log2(coarse[0] / fine[0]) > 2 * degree - 0.3);
    CHECK(std::log2(coarse[1] / fine[1]) > degree + 0.7);
  }
}

TEST_CASE("with a delay, collocation converges with order degree + 1") {
  // On the circle, x(t - 1) = x cos 1 + y sin 1.
  const Case ring(
      "par m=1\ng = m - x^2 - y^2\nx' = g*x - y + (x(t-1) - x*cos(1) - y*sin(1))/2\ny' = g*y + x");
  for (const int degree : {2, 3, 4}) {
    const double order =
        std::log2(errors_on_circle(ring, degree, 8)[1] / errors_on_circle(ring, degree, 64)[1]) / 3;
    CHECK(order > degree + 0.7);
  }
}

TEST_CASE("the bordered Jacobian agrees with differences") {
  for (const bool logarithmic : {false, true}) {
    check_jacobian("par m=1\nx' = m*x - x*y\ny' = x^2 - y/m\nz' = x - z*y", 8, logarithmic);
    check_jacobian("par m=1\nx' = y(t-m)*x - x(t-0.01)\ny' = x(t-15*m) - y", 8, logarithmic);
    check_jacobian("par m=1\np = x(t-1-m*y^2)\nx' = p*y - x\ny' = x(t-2-p*m)*y(t-2-p*m) - y", 8, logarithmic);
  }
  // Growth by e^60 and decay by as much, which need several segments.
  check_jacobian("par m=1\nx' = 10*x + y(t-m)\ny' = x*m - 10*y", 40, false);
  // Enough states for band matrices, and enough past for GMRES.
  check_jacobian("par m=1\nu0 = 1\nu21 = 1\nu[1..20]' = u[j-1] - 2*u[j] + u[j+1] - u[j]*delay(u[j], 2*m)", 8,
                 true);
}

TEST_CASE("mean fields and states that drive many stay out of the band") {
  const std::string text =
      "par m=1\nmean = sum(0,23)of(shift(u1, i')^2)*m/24\ndrive = sin(sum(0,23)of(shift(u1, i')*i')/100)\n"
      "x' = mean - x(t-m)\nu[1..24]' = x*[j]/10 - u[j]*mean + drive*delay(u[j], 0.01)";
  const Case model(text);
  const Pattern& pattern = model.context.field.pattern();
  CHECK(pattern.means == 2);
  CHECK(pattern.banded == 24);
  CHECK(pattern.bandwidth == 0);
  for (const bool logarithmic : {false, true}) check_jacobian(text, 8, logarithmic);
}

TEST_CASE("rates and Jacobian are right where states lie below the range of a double") {
  const Case model("par m=1\nx' = x*(m - x)\ny' = tanh(x(t-m)) - y\nz' = x*y^1.5/(1 + x) - z");
  const OrbitLayout layout{Mesh::uniform(8, 5), std::vector<Coordinate>(3, {1, true})};
  const Vector u =
      orbit_of(layout, [](int s, double angle) { return (s == 2 ? -2500 : -1000) + std::sin(angle + s); });
  Field field = model.context.field;
  REQUIRE(field.evaluate(layout, u, std::array{0.5}));
  CHECK(field.rate(2, 0) ==
        doctest::Approx(turn * std::expm1(std::sin(2.0) - 1.5 * std::sin(1.0))).epsilon(1e-10));
  CycleProblem problem(model.context, layout, u, u, {});
  check_jacobian(problem, u, 1e-4);
}

TEST_CASE("the Jacobian includes the motion of the mesh") {
  const Case model("par m=1\nx' = y(t-m-x^2) - x\ny' = x*m - y");
  const OrbitLayout layout{Mesh::uniform(60, 5), {{}, {}}};
  const auto pulse = [&](double width) {
    return orbit_of(layout,
                    [=](int s, double angle) { return std::tanh(15 * (std::cos(angle) - width)) / (1 + s); });
  };
  Point point{pulse(0.5), (pulse(0.5001) - pulse(0.5)) / 1e-4};
  point.tangent.tail(2) << 0.3, 0.2;
  REQUIRE(MovingMesh::fit({layout, point}, Vector::Ones(4), {}).motion);
  CycleProblem problem(model.context, layout, point.u, point.u, {});
  REQUIRE(problem.adapt(point));
  check_jacobian(problem, point.u + 0.01 * point.tangent);
}

TEST_CASE("modes too fast for the mesh do not leave multipliers near the circle") {
  const Case stiff("par m=1\ng = m - x^2 - y^2\nx' = g*x/20 - y\ny' = g*y/20 + x\nz' = 1e7*(x - z)");
  const OrbitLayout layout{Mesh::uniform(20, 6), {{}, {}, {}}};
  const Vector u = orbit_of(layout, [](int s, double angle) { return circle(s % 2, angle); });
  CycleProblem problem(stiff.context, layout, u, u, {});
  const Multipliers multipliers = Floquet(stiff.context)(problem, u, Accuracy::fine);
  REQUIRE(multipliers.decisive());
  CHECK(multipliers.values[0].real() == doctest::Approx(std::exp(-turn / 10)).epsilon(1e-6));
  CHECK(std::abs(multipliers.values[1]) < 1e-20);
}

TEST_CASE("the equations tell which states cannot change sign") {
  const Case model(
      "par m=1\nprey' = prey*(1 - prey - adults)\nyoung' = m*prey*adults - young\nadults' = young(t-1) - "
      "adults\n"
      "fished' = fished*(1 - fished) - 0.001\nfollower' = fished - follower");
  CHECK(model.context.signs ==
        std::vector{Sign::proportional, Sign::positive, Sign::positive, Sign::any, Sign::any});
}

TEST_CASE("a state falls through zero only if its rate there is negative, however deep it dips") {
  const OrbitLayout layout{Mesh::uniform(8, 6), {{}, {}, {1, true}}};
  const Vector u = orbit_of(
      layout, [](int s, double angle) { return s < 2 ? circle(s, angle) : 30 * std::cos(angle) - 30; });
  const auto falls = [&](const std::string& rate) {
    return Case("par m=1\nx' = -y\ny' = x\nz' = " + rate).context.falls_through_zero({layout, {u}}, 2);
  };
  CHECK(!falls("(m + 0.5*x)*z(t-1) - z"));
  CHECK(falls("m + 1.5*x - z"));
}

}  // namespace taufold::cycles

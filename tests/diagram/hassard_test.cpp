#include "tests/diagram/point_lookup.hpp"

namespace taufold::testing {
namespace {

using std::numbers::pi;

struct Hassard {
  std::complex<double> c1;
  std::complex<double> speed;
  double mu2;
  double beta2;
  double T2;
};

Hassard hassard_of(const Solution& hopf) {
  const auto value = [&](const char* name) { return named_coefficient(hopf, name); };
  return {{value("c1_re"), value("c1_im")},
          {hopf.speed.value_or(NAN), value("speed_im")},
          value("mu2"),
          value("beta2"),
          value("T2")};
}

Hassard first_hassard(const std::string& text, const Range& range) {
  return hassard_of(labelled(complete_diagram(text, {.vary = {range}}), "H1").solution);
}

void check_hassard(const Hassard& found, const Hassard& expected) {
  CHECK(std::abs(found.c1 - expected.c1) < 1e-9);
  CHECK(std::abs(found.speed - expected.speed) < 1e-9);
  CHECK(found.mu2 == within(expected.mu2, 1e-8));
  CHECK(found.beta2 == within(expected.beta2, 1e-8));
  CHECK(found.T2 == within(expected.T2, 1e-8));
}

const std::string hutchinson = "par tau=1\nx' = x*(1 - x(t-tau))\n";

// By hand from D(z) = z + exp(-z tau) at z = i, tau = pi / 2.
Hassard hutchinson_by_hand() {
  const std::complex<double> slope(1, pi / 2);
  const std::complex<double> c1 = std::complex<double>(0.2, -0.6) / slope;
  return {c1, 1.0 / slope, (3 * pi - 2) / 10, 2 * c1.real(), 0.6};
}

}  // namespace

TEST_CASE("Hassard's quantities of Hutchinson's equation") {
  check_hassard(first_hassard(hutchinson, {"tau", 0, 2}), hutchinson_by_hand());
}

TEST_CASE("Hassard's quantities of a planted normal form, whichever way the parameter runs") {
  // z = x + i y has z' = (s p + i (2 + 3 p)) z + (a + i b) z |z|^2, and |z|^2 = 2 |w|^2 for a unit
  // eigenvector.
  for (const double s : {0.5, -0.5}) {
    const std::complex<double> c1(2 * 0.25, 2 * -0.75);
    const double mu2 = -c1.real() / s;
    check_hassard(first_hassard("par p=0, s=" + std::to_string(s) +
                                    "\nq = x^2 + y^2\ng = s*p + 0.25*q\nw = 2 + 3*p - 0.75*q\n"
                                    "x' = g*x - w*y\ny' = g*y + w*x",
                                {"p", -0.3, 0.4}),
                  {c1, {s, 3}, mu2, 1, (1.5 - 3 * mu2) / 2});
  }
}

TEST_CASE("mu2, beta2 and T2 foretell the size, exponent and period of the small cycles") {
  const std::vector<std::string> models{hutchinson, "par tau=1\nx' = x*(1 - x(t-tau) - 0.2*x'(t-tau))",
                                        "par tau=1\nx' = x*(1 - integral(s, tau - 0.5, tau + 0.5, x(t-s)))",
                                        "par tau=1\nx' = -x(t - tau - 0.3*x) - x^3"};
  for (const std::string& text : models) {
    INFO(text);
    const Solution hopf = labelled(complete_diagram(text, {.vary = {{"tau", 1, 2}}}), "H1").solution;
    const Hassard found = hassard_of(hopf);
    // The state swings by 2 epsilon, and the next terms are smaller by the order of epsilon^2.
    const double square = 1e-4;
    const double tau = hopf.parameters[0] + found.mu2 * square;
    const Solution cycle = cycle_at(
        cycle_diagram(text,
                      {.vary = {{"tau", tau - 0.01, tau + 0.01}}, .at = {{"tau", tau}}, .attractors = 0}),
        tau);
    CHECK(std::pow((cycle.max[0] - cycle.min[0]) / 4, 2) == within(square, 3e-3));
    CHECK(std::abs((period_of(cycle) * hopf.omega.value_or(0) / full_turn - 1) / square - found.T2) < 1e-3);
    CHECK(std::log(std::abs(cycle.multipliers.at(1))) / period_of(cycle) ==
          within(found.beta2 * square, 3e-3));
  }
}

TEST_CASE("the manual's conversion to a paper's time and eigenvector") {
  // y only follows x, with q = (1, 1 / (1 + i)). So the paper's values are those of x alone in scaled time.
  const Hassard ours = first_hassard(hutchinson + "y' = x - y", {"tau", 0, 2});
  const double tau = pi / 2;
  const double square = 1.5;
  const Hassard converted{square * tau * ours.c1, tau * ours.speed + std::complex<double>(0, 1),
                          square * ours.mu2, square * tau * ours.beta2, square * (ours.T2 - ours.mu2 / tau)};
  check_hassard(converted, first_hassard("par tau=1\nx' = tau*x*(1 - x(t-1))", {"tau", 1, 2}));
  CHECK(converted.c1.real() == within(-0.336356, 1e-5));
  CHECK(converted.T2 == within(0.127324, 1e-5));
}

TEST_CASE("the modes of a diffusing population have Hassard's quantities") {
  const Result result = complete_diagram(
      "par tau=1\nspace 0 < z < pi\nu' = 0.1*laplacian(u) + u*(1 - u(t-tau))", {.vary = {{"tau", 1, 2}}});
  check_hassard(hassard_of(labelled(result, "H1").solution), hutchinson_by_hand());
  // Mode 1 has D(z) = z + 0.1 + exp(-z tau).
  const Solution first = labelled(result, "H2").solution;
  const Hassard found = hassard_of(first);
  const std::complex<double> z(0, std::sqrt(0.99));
  CHECK(std::abs(found.speed + z * (z + 0.1) / (1.0 + first.parameters[0] * (z + 0.1))) < 1e-9);
  CHECK(found.c1.real() == within(first.l1.value_or(0) * z.imag()));
  CHECK(found.mu2 == within(-found.c1.real() / found.speed.real()));
}

TEST_CASE("every row of a Hopf curve has c1, and none has mu2") {
  // With time scaled by r, this is Hutchinson's equation.
  const Result result = complete_diagram("par tau=1, r=1\nx' = r*x*(1 - x(t-tau))\ndomain x >= 0",
                                         {.vary = {{"tau", 0.5, 2}, {"r", 1, 2}}});
  const Branch curve = only_branch(result, Kind::hopf);
  for (const Solution& row : curve.solutions) {
    CHECK(std::abs(hassard_of(row).c1 - row.parameters[1] * hutchinson_by_hand().c1) < 1e-8);
    CHECK(std::isnan(hassard_of(row).mu2));
  }
}

}  // namespace taufold::testing

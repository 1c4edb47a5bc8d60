#include <cmath>
#include <numbers>

#include "tests/model/helpers.hpp"

namespace taufold::model {
namespace {

double first_start(const std::string& text) {
  const System system = make_system(Model::from_text(text), Purpose::simulation);
  return system.graph.constant_value(system.initial[0]).value_or(NAN);
}

}  // namespace

TEST_CASE("integrals: one that reads no state is a number") {
  const auto check = [](const std::string& integral, double expected) {
    INFO(integral);
    CHECK(first_start("x'=0\nx(0)=" + integral) == doctest::Approx(expected).epsilon(1e-10));
  };
  const double root_pi = std::sqrt(std::numbers::pi);
  check("integral(s, 1, 3, 1/s)", std::log(3));
  check("integral(s, 3, 1, s)", -4);
  check("integral(s, 0, 4, s^(-0.5))", 4);
  check("integral(s, 0, 3, min(s, 1)*heav(2.5 - s))", 2);
  check("integral(s, 0, inf, s^(-0.5)*exp(-s))", root_pi);
  check("integral(s, -inf, inf, exp(-(s - 1)^2))", root_pi);
  check("integral(s, 0, ∞, (exp(-s) - exp(-2*s))/s)", std::log(2));
  check("integral(s, 0, inf, exp(-2*log(s)^2)/s)", root_pi / std::sqrt(2));
  check("integral(s, 0, 1, s/integral(u, 0, 2, u))", 0.25);
}

TEST_CASE("integrals: in an initial value, an earlier state is its history") {
  const std::string start = "y'=0\nx'=0\nx(0)=2*exp(t)\n";
  const double expected = 4 * (1 - std::exp(-3)) / 3;
  CHECK(first_start(start + "y(0)=integral(s, -1, 0, exp(s)*x(s)^2)") ==
        doctest::Approx(expected).epsilon(1e-12));
  CHECK(first_start(start + "y(0)=integral(s, 0, 1, exp(-s)*x(-s)^2)") ==
        doctest::Approx(expected).epsilon(1e-12));
  CHECK(first_start(start + "init y=integral(s, 0, inf, exp(-s)*x(t-s))") ==
        doctest::Approx(1).epsilon(1e-11));
}

TEST_CASE("integrals: what cannot be taken is refused at its place") {
  const auto check = [](const std::string& rate, const std::string& cause) {
    check_refused("y'=-y\nx'=" + rate, "2:", cause);
  };
  check("integral(s, 0, inf, x(t-s))", "not integrable");
  check("integral(s, 0, inf, exp(0.1*s)*x(t-s))", "not integrable");
  check("integral(s, 0, inf, x(t-s)/(1 + s))", "not integrable");
  check("integral(s, 0, inf, exp(-s)/s*x(t-s))", "not integrable");
  check("integral(s, 0, 1, x(t-s)/s)", "not integrable");
  check("integral(s, 0, inf, x(t-s)/(1 + s)^3)", "decays too slowly");
  check("integral(s, 0, 1, log(-s)*x(t-s))", "not finite");
  check("integral(s, 0, 1, x(t+s))", "future");
  check("integral(s, t-1, t+1, x(s))", "future");
  check("integral(s, t, inf, exp(t-s)*x(s))", "future");
  check("integral(s, 2, 1, x(t-s))", "reversed");
  check("integral(s, 0, 1, x(t-s)*x(t-2*s))", "one constant rate");
  check("integral(s, 0, 1, integral(u, 0, s, x(t-u)))", "outer variable");
  check("integral(s, 0, 1, x(t-s)*integral(u, 0, 1, x(t-u)))", "another integral");
  check("x(t - integral(s, 0, 1, x(t-s)))", "a lag");
  check("integral(0, 1, x(t-s))", "integral(s, LOW, HIGH, INTEGRAND)");
  check("integral(t, 0, 1, x(t))", "another variable");
  check("cos(t) - integral(s, 0, 1, x(t-s))", "the responses to a forcing are not followed");
  check("int{x#x}", "cannot use a state");
  check("int{exp(-t)*x}", "without '#'");
  check_refused("x(n+1) = integral(s, 0, 1, s*x)", "1:", "a map cannot hold an integral");
  check_refused("x'=u\nu(t)=1 - int{exp(-t)#u}", "2:", "Volterra");
  check_refused("y'=0\nx'=0\nx(0)=integral(s, 0, 1, y(s))", "3:", "future");
}

}  // namespace taufold::model

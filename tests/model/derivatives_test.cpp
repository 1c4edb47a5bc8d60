// Delayed derivatives and fractional orders in the model language.
#include "tests/model/helpers.hpp"

namespace taufold::model {
namespace {

TEST_CASE("a delayed derivative may stand on either side, in any notation") {
  for (const char* text :
       {"x' = -x - 0.5*x'(t-1)", "x' + 0.5*x'(t-1) = -x", "ẋ(t) + 0.5*ẋ(t-1) = -x(t)",
        "(x + 0.5*x(t-1))' = -x", "d/dt[x(t) + 0.5*x(t-1)] = -x", "q = x/2\ndx/dt = -x - q'(t-1)"}) {
    INFO(text);
    const System system = simulated(text);
    REQUIRE(system.lags.size() == 1);
    CHECK(system.is_derivative(0));
    CHECK(rates_of(text, {2, 3, 0})[0] == -3.5);
  }
  // The variables are x, x(t-1) and x'(t-1).
  CHECK(rates_of("(x - x(t-1)^2)' = 1", {0, 3, 5, 0})[0] == 31);
  CHECK(system_of("par c=0\nx' = -x(t-1) - c*x'(t-1)").derivative_orders.empty());
}

TEST_CASE("a conserved total carries over to the delayed derivatives") {
  const System system = system_of("x' = y - x + y'(t-1)/4\ny' = x - y - y'(t-1)/4\ninit x=1, y=2");
  REQUIRE(system.size() == 1);
  CHECK(values_of(system, system.rates, {1, 0, 8, 0})[0] == near(-1));
}

TEST_CASE("each state has its own order") {
  const System system =
      system_of("par q=0.6\nD^q x = y\nD^(q/2) y(t) = z\nz' = w\nD^0.9w = -x", {{"q", 0.1, 1}});
  CHECK(system.form.name == "fractional");
  CHECK(values_of(system, system.orders, {}, {0.8}) == Numbers{0.8, 0.4, 1, 0.9});
  CHECK(system_of("par q=1\nD^q x = -x").form.has_cycles);
  CHECK(system_of("D^0.5 x = y - x\nD^0.5 y = x - y").size() == 1);
  CHECK(system_of("D^0.5 x = y - x\nD^0.6 y = x - y").size() == 2);
}

TEST_CASE("derivatives that cannot be taken are refused by name and line") {
  check_refused("y'=1\nx' = -x'(t+1)", "2:", "advanced type");
  check_refused("y'=1\nx'(t-1) = -x", "2:", "advanced type");
  check_refused("y'=1\nx' = y' - x", "2:", "implicit");
  check_refused("y'=1\nx' + y'(t) = -x", "2:", "implicit");
  check_refused("y'=1\n(x + y)' = -x", "2:", "implicit");
  check_refused("y'=1\nx' = -x'(t-x)", "2:", "constant");
  check_refused("y'=-y(t-x)\nx' = -x'(t-1)", "1:", "constant");
  check_refused("D^0.5 y=1\nx' = -x'(t-1)", "2:", "fractional");
  check_refused("D^0.5 y=1\nx' = -integral(s,0,1,x(t-s))", "2:", "fractional");
  check_refused("y'=-y'(t-1)/2\nx' = -integral(s,0,1,x(t-s))", "2:", "delayed derivatives");
  check_refused("space 0 < z < 1\nD^0.5 u = laplacian(u) - u", "2:", "diffusion");
  check_refused("space 0 < z < 1\nu' = laplacian(u) - u'(t-1)/2", "2:", "diffusion");
  check_refused("y'=1\nD^1.5 x = -x", "2:3:", "at most 1");
  check_refused("par q=0.5\nD^q x = -x", "2:3:", "0 at q=0", {{"q", 0, 1}});
  check_refused("y'=1\nD^y x = -x", "2:3:", "cannot depend");
  check_refused("y'=1\nD^0.5 x + x = 0", "2:", "stand alone");
  check_refused("\ncharacteristic(s) = (s+1)^0.5 + 1", "2:", "whole number");
  check_refused("par q=1\ncharacteristic(s) = s^q + s + 1", "2:", "highest", {{"q", 0.5, 2}});
}

}  // namespace
}  // namespace taufold::model

#include "model/system/forcing.hpp"

#include <cmath>
#include <numbers>

#include "tests/model/helpers.hpp"

namespace taufold::model {
namespace {

constexpr double half_turn = std::numbers::pi;

System forced_system(const std::string& text, FreeParameter free = {"w", 1, 3}) {
  return make_system(Model::from_text("par w=2\n" + text, "m.ode"), Purpose::diagram, {}, {&free, 1});
}

void check_period(const std::string& text, double at_two) {
  INFO(text);
  const System system = forced_system(text);
  REQUIRE(system.forcing);
  CHECK(system.form.name == "forced");
  CHECK(system.forcing->period(std::array{2.0}) == doctest::Approx(at_two).epsilon(1e-14));
}

void check_no_period(const std::string& text, const std::string& place, const std::string& cause,
                     FreeParameter free = {"w", 1, 3}) {
  const std::string message = error_from([&] { forced_system(text, free); });
  INFO(message);
  CHECK(message.starts_with("m.ode:" + place));
  CHECK(message.find(cause) != std::string::npos);
}

}  // namespace

TEST_CASE("the least period is read from the equations") {
  check_period("x'=-x+cos(w*t+1)", half_turn);
  check_period("x'=-x+sin(2*pi*(3-t)/w)", 2);
  check_period("x'=-x+sin(w*t)^3", half_turn);
  check_period("x'=-x+sin(w*t)^2", half_turn / 2);
  check_period("x'=-x+abs(cos(t))", half_turn);
  check_period("x'=1-x*sin(t)*cos(t)", half_turn);
  check_period("x'=-x+sin(2*w*t)+cos(3*w*t)", half_turn);
  check_period("x'=y+sin(t/2)\ny'=-x+cos(t/3)", 12 * half_turn);
  check_period("x'=-x+heav(0.001-mod(t,w))", 2);
  check_period("x'=-x+sign(sin(pi*t))", 2);
  check_period("x'=-x+if(t<(floor(t)+0.3))then(w)else(0)", 1);
  check_period("x'=sin(w*t-x)", half_turn);
  check_period("x'=-x(t-1-0.5*sin(w*t))", half_turn);
}

TEST_CASE("the period's gradient is that of its formula") {
  CHECK(forced_system("x'=-x+cos(w*t)").forcing->period_gradient(std::array{2.5})[0] ==
        doctest::Approx(-1 / 2.5));
}

TEST_CASE("a period that cannot be read is given, and checked") {
  check_period("x'=-x+(-1)^floor(t/w)\nforcing period = 2*w", 4);
  check_period("x'=-x+cos(t)\nforcing period = 4*pi", 4 * half_turn);
  check_no_period("x'=-x+(-1)^floor(t/w)", "2:18:", "forcing period = ...");
  check_no_period("x'=-x+(-1)^floor(t/w)\nforcing period = w", "3:1:", "do not repeat");
  check_no_period("x'=-x+cos(6.2832*t)\nforcing period = 1", "3:1:", "do not repeat");
  check_no_period("x'=-x+heav(t-5000)\nforcing period = 1", "3:1:", "`hold_time`");
  check_no_period("x'=-x+cos(t)\nforcing period = x", "3:1:", "not on states");
}

TEST_CASE("a forcing without a period is refused where it is written") {
  check_no_period("x'=-x+sin(t)+heav(t-100)", "2:19:", "`hold_time`");
  check_no_period("x'=sin(t)+t-x", "2:11:", "not periodic");
  check_no_period("x'=-x+sin(t^2)", "2:11:", "not periodic");
  check_no_period("x'=-x+sin(t)+sin(sqrt(2)*t)", "2:26:", "incommensurate");
  check_no_period("x'=-x+sin(t)+sin(w*t)", "2:20:", "changes with the varied");
  check_no_period("x'=-x+sin(w*t)", "2:13:", "at w=0; narrow the range", {"w", 0, 2});
}

TEST_CASE("a forcing of no amplitude, or with time held, leaves a flow") {
  const Model model = Model::from_text("par a=0, b=1\nx'=-b*x(t-1)+a*heav(t-5)\nx(0)=t");
  const std::array free{FreeParameter{"b", 1, 2}};
  CHECK(make_system(model, Purpose::diagram, {}, free).form.name == "flow");
  for (const double time : {4.0, 6.0}) {
    const System held = make_system(model, Purpose::analysis, {{"a", 3}}, {}, {}, time);
    std::array<double, 2> values{};
    Tape tape(held.graph, std::array{held.rates[0], held.history[0]});
    tape.set_parameters({});
    tape.evaluate(std::array{0.0, 0.0, -0.5}, values);
    CHECK(values == std::array{time > 5 ? 3.0 : 0.0, -0.5});
  }
}

TEST_CASE("the switches of a narrow pulse and of a threshold are found") {
  const std::vector<double> pulse =
      forced_system("x'=-x+heav(1e-6-mod(t-0.5,w))").forcing->switches(std::array{2.0});
  REQUIRE(pulse.size() == 2);
  CHECK(pulse[0] == doctest::Approx(0.25).epsilon(1e-13));
  CHECK(pulse[1] == doctest::Approx(0.25 + 5e-7).epsilon(1e-13));
  const std::vector<double> cut = forced_system("x'=-x+max(sin(t),1/w)").forcing->switches(std::array{2.0});
  REQUIRE(cut.size() == 2);
  CHECK(cut[0] == doctest::Approx(1.0 / 12).epsilon(1e-13));
  CHECK(cut[1] == doctest::Approx(5.0 / 12).epsilon(1e-13));
}

}  // namespace taufold::model

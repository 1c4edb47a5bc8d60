// Neutral equations and fractional orders, against closed forms.
#include "tests/simulation/runs.hpp"

namespace taufold::simulation {
namespace {

TEST_CASE("the jumps of a neutral equation go on undamped") {
  // The slope is -1 and 1 in turn.
  const Run zigzag("x' = -x'(t-0.7)\nx(0) = 3 + t", 100);
  CHECK(zigzag.distance([](double t) { return 3 - std::abs(std::remainder(t, 1.4)); }) < 1e-10);
}

TEST_CASE("a neutral equation follows its own root, with lags of any ratio") {
  // sin t solves it, and so do its history and the forcing.
  const Run run(
      "x' = 0.4*x'(t-1) - 0.3*x'(t-sqrt(2)) - x + sin(t) + cos(t) - 0.4*cos(t-1) + 0.3*cos(t-sqrt(2))\nx(0) "
      "= sin(t)",
      60);
  CHECK(run.distance([](double t) { return std::sin(t); }) < 1e-8);
}

TEST_CASE("a neutral equation agrees with the method of steps") {
  // On [1, 2], x' = -x + x'(t-1)/2 has the forcing -e^(1-t)/2.
  const Run run("x' = -x + x'(t-1)/2\ninit x=1", 2);
  CHECK(run.distance([](double t) { return std::exp(-t) - std::max(t - 1, 0.0) * std::exp(1 - t) / 2; }) <
        1e-8);
}

TEST_CASE("a delayed derivative with a lag of zero is the present one") {
  const Run run("par tau=0\nx' = -x - 0.9*x'(t-tau)\ninit x=1", 10);
  CHECK(run.distance([](double t) { return std::exp(-t / 1.9); }) < 1e-8);
}

TEST_CASE("order one half relaxes as Mittag-Leffler's function, however stiff") {
  const Run run("D^0.5 x = -x\ninit x=1", 10);
  CHECK(run.distance([](double t) { return std::exp(t) * std::erfc(std::sqrt(t)); }) < 1e-8);
  CHECK(run.last() == doctest::Approx(0.170577718326).epsilon(1e-8));
  // e^(y^2) erfc(y) = (1 - 1 / 2y^2 + ...) / (y sqrt(pi)).
  const Run stiff("D^0.5 x = -1000*x\ninit x=1", 100);
  CHECK(std::abs(stiff.last() - (1 - 0.5e-8) / (1e4 * std::sqrt(std::acos(-1.0)))) < 1e-9);
  CHECK(stiff.summary.steps < 1000);
}

TEST_CASE("a fractional equation with a lag agrees with the method of steps") {
  for (const double order : {0.05, 0.15, 0.5, 0.8, 0.999}) {
    INFO(order);
    const auto exact = [order](double t) {
      double sum = 1;
      for (int k = 1; k - 1 < t; ++k)
        sum += std::pow(-1, k) * std::pow(t - k + 1, k * order) / std::tgamma(k * order + 1);
      return sum;
    };
    const Run run("D^" + std::to_string(order) + " x = -x(t-1)\ninit x=1", 4.53);
    CHECK(run.distance(exact) < 1e-8);
  }
  CHECK(Run("D^0.8 x = -x(t-1)\ninit x=1", 4.5).last() == doctest::Approx(0.05975366347338).epsilon(1e-8));
}

TEST_CASE("states of different orders, and a switch, are followed together") {
  // x = t^2 and y = 1 + t^0.7, and z is the integral of order 0.4 of a step at t = 1.
  const Run run(
      "D^0.3 x = 2*t^1.7/gamma(2.7) + (y - 1 - t^0.7)*x - w + 2*t\nD^0.7 y = gamma(1.7) + t^2 - x\n"
      "D^0.4 z = heav(x - 1)\nw' = 2\ninit y=1",
      1.9);
  CHECK(run.distance([](double t) { return t * t; }) < 1e-8);
  CHECK(run.distance([](double t) { return 1 + std::pow(t, 0.7); }, 1) < 1e-8);
  CHECK(run.distance([](double t) { return std::pow(std::max(t - 1, 0.0), 0.4) / std::tgamma(1.4); }, 2) <
        1e-7);
}

TEST_CASE("an order near 1 gives the ordinary solution, and a long run takes steps in proportion") {
  const std::string rotation = "D^0.999999999999 x = y\nD^0.999999999999 y = -x\ninit x=1";
  const Run run(rotation, 100);
  CHECK(run.distance([](double t) { return std::cos(t); }) < 1e-8);
  CHECK(Run(rotation, 1000).summary.steps < 11 * run.summary.steps);
}

TEST_CASE("a fractional solution that blows up is said to") {
  CHECK(Run("D^0.6 x = x^2\ninit x=1", 5).summary.stop == Stop::blow_up);
}

}  // namespace
}  // namespace taufold::simulation

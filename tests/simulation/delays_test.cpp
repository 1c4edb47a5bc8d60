#include <numbers>

#include "tests/simulation/runs.hpp"

namespace taufold::simulation {
namespace {

// By the method of steps, x' = -x(t - 1) with x(0) = 1 and zero history is sum_k (k - t)^k / k! over k <= t.
double fundamental_solution(double t) {
  long double sum = 0;
  for (int k = 0; k <= t; ++k) sum += std::pow(static_cast<long double>(k) - t, k) / std::tgamma(k + 1.0L);
  return static_cast<double>(sum);
}

// The real root of z = a + b exp(-z lag), by Newton's method.
double real_root(double a, double b, double lag) {
  double z = 0;
  for (int i = 0; i < 50; ++i) z -= (z - a - b * std::exp(-z * lag)) / (1 + b * lag * std::exp(-z * lag));
  return z;
}

}  // namespace

TEST_CASE("the discontinuities that a constant lag passes on are met exactly") {
  for (const bool implicit : {true, false}) {
    CAPTURE(implicit);
    // Explicit steps are shorter, and far cheaper.
    const long most_steps = implicit ? 40 : 50;
    const Run constant("x'=-x(t-1)\ninit x=1", {.end = 12, .implicit = implicit});
    CHECK(constant.distance([](double t) { return fundamental_solution(t + 1); }) < 1e-10);
    CHECK(constant.summary.steps < most_steps);
    const Run jump("x'=-x(t-1)\nx(0)=0*t\ninit x=1", {.end = 12, .implicit = implicit});
    CHECK(jump.distance(fundamental_solution) < 1e-10);
    CHECK(jump.summary.steps < most_steps);
  }
}

TEST_CASE("two lags pass on every sum of lags") {
  // Expanding 1 / (s - exp(-s) - exp(-s r)) gives the sum of (t - j - k r)^(j + k) / (j! k!).
  const auto exact = [](double t) {
    double sum = 0;
    for (int j = 0; j <= t; ++j) {
      for (int k = 0; j + k * std::numbers::sqrt2 <= t; ++k) {
        sum += std::pow(t - j - k * std::numbers::sqrt2, j + k) / std::tgamma(j + 1) / std::tgamma(k + 1);
      }
    }
    return sum;
  };
  CHECK(Run("x'=x(t-1)+x(t-sqrt(2))\nx(0)=0*t\ninit x=1", 6).distance(exact) < 1e-11);
}

TEST_CASE("with a lag the order is at least 8") {
  const auto error = [](double step) {
    const Run run("x'=-x(t-pi/2)\nx(0)=sin(t)",
                  {.end = 30 * std::numbers::pi, .tolerance = 1e-14, .fixed_step = step, .implicit = true});
    return run.distance([](double t) { return std::sin(t); });
  };
  CHECK(std::log2(error(1.2) / error(0.6)) > 7.7);
}

TEST_CASE("a tiny or zero lag needs no tiny steps, even in a stiff term") {
  for (const double lag : {0.0, 1e-12, 1e-6, 1e-3, 0.05}) {
    for (const double stiffness : {1.0, 1e4}) {
      CAPTURE(lag);
      CAPTURE(stiffness);
      // x = sin t is a solution, and a stable one.
      const std::string tau = lag == 0 ? "0" : "1e-12*" + std::to_string(std::llround(lag * 1e12));
      const Run run(
          "par k=" + std::to_string(stiffness) + "\n!tau=" + tau +
              "\nx'=c-k*(x-s)-0.8*k*(x(t-tau)-s*cos(tau)+c*sin(tau))\ns'=c\nc'=-s\nx(0)=sin(t)\ninit c=1",
          50);
      CHECK(run.distance([](double t) { return std::sin(t); }) < 1e-8);
      CHECK(run.summary.steps < 400);
    }
  }
}

TEST_CASE("a stiff equation with a long lag decays at its leading root") {
  const std::string text = "x'=-1000*x+900*x(t-1)\nx(0)=exp(z*t)\npar z=";
  const double root = real_root(-1000, 900, 1);
  const Run run(text + "-0." + std::to_string(std::llround(-root * 1e17)), 50);
  CHECK(relative_error(run.last(), std::exp(50 * root)) < 1e-8);
  CHECK(run.summary.steps < 200);
}

TEST_CASE("lags that vary") {
  SUBCASE("one that vanishes at the start: the pantograph equation") {
    const auto series = [](double t) {
      double term = 1;
      double sum = 1;
      for (int k = 0; k < 40; ++k) sum += term *= -t / std::pow(2, k) / (k + 1);
      return sum;
    };
    const Run run("x'=-x(t-t/2)\ninit x=1", 10);
    CHECK(run.distance(series) < 1e-9);
  }
  SUBCASE("one that depends on the state and vanishes again and again") {
    const Run run("x'=c+s*cos(x^2)-c*sin(x^2)-x(t-x^2)\ns'=c\nc'=-s\nx(0)=sin(t)\ninit c=1", 7);
    CHECK(run.distance([](double t) { return std::sin(t); }) < 1e-7);
    CHECK(run.summary.steps < 200);
  }
  SUBCASE("a jump in the history reaches a lag that depends on the state") {
    // x' = x(2 x - 4) after a history of 1/2 with x(0) = 1: x = 1 + t / 2 up to t = 2, then 2 x - 4 = s obeys
    // s' = 2 + s, so x = 1 + exp(t - 2) until s = 2.
    const Run run("x'=x(t-(t+4-2*x))\nx(0)=0.5+0*t\ninit x=1", 2.6);
    CHECK(run.distance([](double t) { return t < 2 ? 1 + t / 2 : 1 + std::exp(t - 2); }) < 1e-10);
  }
  SUBCASE("one that uses a delayed state") {
    const Run run("x'=y(t-1-y(t-1)/2)\ny'=1\ny(0)=t", 9);
    // y(t) = t, so x' = t / 2 - 1 / 2.
    CHECK(run.distance([](double t) { return t * t / 4 - t / 2; }) < Settings().tolerance);
  }
  SUBCASE("one in a stiff term") {
    const Run run("x'=c-1e6*(x-s+0.9*(x(t-2-x)-sin(u-2-s)))\ns'=c\nc'=-s\nu'=1\nx(0)=sin(t)\ninit c=1", 1);
    CHECK(run.distance([](double t) { return std::sin(t); }) < 1e-8);
    CHECK(run.summary.steps < 60);
  }
  SUBCASE("one that turns negative stops the run") {
    const Run run("x'=-x(t-y)\ny'=-1\ninit x=1,y=2", 5);
    CHECK(run.summary.stop == Stop::negative_lag);
    CHECK(run.summary.time == doctest::Approx(2).epsilon(1e-7));
  }
}

TEST_CASE("a cascade that rests at zero is woken late in a run") {
  // x = (t - 100)^5 / 5 and y = (t - 200)^21 / (21 5^4).
  const Run powers("u'=1\nx'=u(t-100)^4\ny'=x(t-100)^4", 203);
  CHECK(powers.summary.stop == Stop::finished);
  CHECK(relative_error(powers.last(2), std::pow(3, 21) / 21 / 625) < 1e-7);
  // With s = t - 2925, x = s - 1 + exp(-s) and y is its integral.
  const Run pulse("u'=heav(t-2900)-u\nx'=u(t-25)\ny'=x", 2927);
  CHECK(pulse.summary.stop == Stop::finished);
  CHECK(relative_error(pulse.last(2), 1 - std::exp(-2)) < 1e-8);
}

TEST_CASE("a delayed relay makes a triangle wave") {
  const Run run("x'=-sign(x(t-1))\ninit x=1", 100);
  CHECK(run.distance([](double t) { return std::abs(std::fmod(t, 4) - 2) - 1; }) < 1e-10);
}

TEST_CASE("a history with a jump of its own") {
  const Run run("x'=y(t-1)\ny'=0\ny(0)=heav(t+0.3)", 2);
  CHECK(run.distance([](double t) { return std::max(t - 0.7, 0.0); }) < 1e-9);
}

TEST_CASE("only the past within reach of the lag is kept") {
  const auto system =
      model::make_system(Model::from_text("x'=-x(t-pi/2)\nx(0)=sin(t)"), model::Purpose::simulation);
  double longest_memory = 0;
  Integrator(system).run({}, {.end = 2000}, [&](Field& field, const Segment&, double end) {
    longest_memory = std::max(longest_memory, end - field.horizon());
    return true;
  });
  CHECK(longest_memory < 6);
}

}  // namespace taufold::simulation

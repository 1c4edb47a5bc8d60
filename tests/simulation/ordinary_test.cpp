#include <array>
#include <boost/numeric/odeint/integrate/integrate_const.hpp>
#include <boost/numeric/odeint/stepper/runge_kutta_fehlberg78.hpp>
#include <numbers>

#include "model/syntax/source.hpp"
#include "simulation/extrema.hpp"
#include "simulation/trajectory.hpp"
#include "tests/simulation/runs.hpp"

namespace taufold::simulation {

TEST_CASE("the tableau integrates polynomials of degree 12, and its modes rebuild it") {
  for (int degree = 0; degree <= 2 * stages - 2; ++degree) {
    double sum = 0;
    for (int j = 0; j < stages; ++j) sum += tableau().integration(stages - 1, j) * std::pow(nodes[j], degree);
    CHECK(relative_error(sum, 1.0 / (degree + 1)) < 1e-14);
  }
  for (int i = 0; i < stages; ++i) {
    for (int j = 0; j < stages; ++j) {
      double sum = 0;
      for (const Mode& mode : tableau().modes) sum += (mode.value * mode.right[i] * mode.left[j]).real();
      CHECK(std::abs(sum - tableau().differentiation(i, j)) < 1e-8);
    }
  }
}

TEST_CASE("Radau's order is 13 at the ends of the steps and 8 inside them") {
  const std::string oscillator = "x'=y\ny'=-x\ninit x=0,y=1";
  const auto at_end = [&](double step) {
    const Run run(oscillator, {.end = 48, .tolerance = 1e-14, .fixed_step = step, .implicit = true});
    return std::hypot(run.last(0) - std::sin(48.0), run.last(1) - std::cos(48.0));
  };
  CHECK(std::log2(at_end(3) / at_end(1.5)) == doctest::Approx(13).epsilon(0.03));
  const auto inside = [&](double step) {
    return Run(oscillator, {.end = 47, .tolerance = 1e-14, .fixed_step = step, .implicit = true})
        .distance([](double t) { return std::sin(t); });
  };
  CHECK(std::log2(inside(1) / inside(0.5)) == doctest::Approx(8).epsilon(0.03));
}

TEST_CASE("the explicit method has order 8, inside its steps too") {
  const auto error = [](double step) {
    const Run run("x'=x*(1-x)+y-sin(t)\ny'=cos(t)+(y-sin(t))*x\ninit x=0.1", {.end = 6, .fixed_step = step});
    CHECK(run.summary.explicit_steps == run.summary.steps);
    return run.distance([](double t) { return 1 / (1 + 9 * std::exp(-t)); });
  };
  CHECK(std::log2(error(0.5) / error(0.25)) > 7.5);
}

TEST_CASE("each stretch of a run gets the method that suits it") {
  const Run smooth("x'=y\ny'=-sin(x)\ninit x=2", 100);
  CHECK(smooth.summary.explicit_steps == smooth.summary.steps);
  // x follows cos t, stiffly while s < 0, which is up to t = 50.
  const Run both("x'=-(1+1e6/(1+exp(5*s)))*(x-c)+v\nc'=v\nv'=-c\ns'=1\ninit x=1,c=1,s=-50", 300);
  CHECK(both.distance([](double t) { return std::cos(t); }) < 1e-7);
  CHECK(both.summary.explicit_steps > 500);
  CHECK(both.summary.steps < 2500);
}

TEST_CASE("a chaotic solution does not depend on which steps are observed") {
  const auto system = model::make_system(
      Model::from_text("x'=10*(y-x)\ny'=x*(28-z)-y\nz'=x*y-8/3*z\ninit x=1,y=1"), model::Purpose::simulation);
  const auto last_value = [&](double skipped_until) {
    double value = 0;
    Integrator integrator(system);
    integrator.run({}, {.end = 100}, [&](Field&, const Segment& step, double end) {
      value = step.value(0, step.weights_at(end));
      integrator.skip_until(skipped_until);
      return true;
    });
    return value;
  };
  CHECK(last_value(0) == last_value(100));
}

TEST_CASE("the error follows the tolerance, between the steps too") {
  for (const double tolerance : {1e-4, 1e-7, 1e-10, 1e-13}) {
    const Run run("x'=x*(1-x)\ninit x=0.001", {.end = 20, .tolerance = tolerance});
    CHECK(run.distance([](double t) { return 1 / (1 + 999 * std::exp(-t)); }) < 2 * tolerance);
    CHECK(run.summary.steps < 150);
  }
}

TEST_CASE("the Lorenz equations agree with Boost.Odeint's Fehlberg method") {
  using State = std::array<double, 3>;
  State x{1, 2, 20};
  const auto rates = [](const State& u, State& rate, double) {
    rate = {10 * (u[1] - u[0]), u[0] * (28 - u[2]) - u[1], u[0] * u[1] - 8.0 / 3 * u[2]};
  };
  boost::numeric::odeint::integrate_const(boost::numeric::odeint::runge_kutta_fehlberg78<State>(), rates, x,
                                          0.0, 5.0, 1.0 / 1024);
  const Run run("x'=10*(y-x)\ny'=x*(28-z)-y\nz'=x*y-8/3*z\ninit x=1,y=2,z=20", 5);
  for (int i = 0; i < 3; ++i) CHECK(std::abs(run.last(i) - x[i]) < 1e-7);
}

TEST_CASE("stiff equations take few steps") {
  SUBCASE("a stiff state that follows its forcing is right between the steps") {
    const Run run("x'=-1e8*(x-c)+s\nc'=s\ns'=-c\ninit x=1,c=1", 30);
    CHECK(run.distance([](double t) { return std::cos(t); }) < 5e-9);
    CHECK(run.summary.steps < 200);
  }
  SUBCASE("van der Pol has the period of Dorodnitsyn's expansion") {
    // (3 - 2 ln 2) mu + 3 a mu^(-1/3) - (2/3) ln(mu) / mu - 1.3232 / mu, where -a is the first zero of Airy's
    // Ai.
    const double period =
        (3 - 2 * std::numbers::ln2) * 1000 + 0.3 * 2.338107410 - (2 * std::log(1000) / 3 + 1.3232) / 1000;
    const std::string text = "x'=y\ny'=1000*(1-x^2)*y-x\ninit x=2,y=0";
    const Run run(text, 2000 + 3 * period);
    // There x moves by 1e-3 in a unit of time.
    CHECK(std::abs(run.last() - Run(text, 2000).last()) < 3e-6);
    CHECK(run.summary.steps < 3000);
  }
  SUBCASE("the Oregonator agrees with the reference solution of the Test Set for IVP Solvers") {
    const Run run("x'=77.27*(y+x*(1-8.375e-6*x-y))\ny'=(z-(1+x)*y)/77.27\nz'=0.161*(x-z)\ninit x=1,y=2,z=3",
                  360);
    CHECK(relative_error(run.last(0), 1.000814870318523) < 1e-8);
    CHECK(relative_error(run.last(1), 1228.178521549917) < 1e-8);
    CHECK(relative_error(run.last(2), 132.0554942846706) < 1e-8);
    CHECK(run.summary.steps < 1500);
  }
  SUBCASE("so do Robertson's kinetics, over eleven decades") {
    const Run run("a'=-0.04*a+1e4*b*c\nb'=0.04*a-1e4*b*c-3e7*b^2\nc'=3e7*b^2\ninit a=1", 1e11);
    CHECK(relative_error(run.last(0), 0.2083340149701255e-7) < 1e-7);
    CHECK(relative_error(run.last(1), 0.8333360770334713e-13) < 1e-7);
    CHECK(run.summary.steps < 1000);
  }
  SUBCASE("a mode of the discrete heat equation decays at its eigenvalue") {
    const Run run("u0=0\nu101=0\nu[1..100]'=101^2*(u[j-1]-2*u[j]+u[j+1])\nu[1..100](0)=sin(pi*[j]/101)", 1);
    const double rate = std::pow(202 * std::sin(std::numbers::pi / 202), 2);
    CHECK(relative_error(run.last(49), std::exp(-rate) * std::sin(std::numbers::pi * 50 / 101)) < 1e-8);
    CHECK(run.summary.steps < 100);
  }
}

TEST_CASE("units do not matter") {
  const Run plain("x'=x-x*y\ny'=x*y-y\ninit x=3,y=1", 30);
  const Run scaled("x'=1e6*(x-1e-12*x*y)\ny'=1e6*(1e15*x*y-y)\ninit x=3e-15,y=1e12", 30e-6);
  CHECK(relative_error(scaled.last(0), 1e-15 * plain.last(0)) < 1e-9);
  CHECK(relative_error(scaled.last(1), 1e12 * plain.last(1)) < 1e-9);
  CHECK(std::abs(scaled.summary.steps - plain.summary.steps) <= 2);
}

TEST_CASE("a population comes back from a deep trough") {
  // x = exp(t^2 / 2 - 10 t), which falls to 2e-22.
  CHECK(relative_error(Run("x'=x*(s-10)\ns'=1\ninit x=1", 20).last(), 1) < 1e-8);
}

TEST_CASE("rounding in the equations does not shorten the steps") {
  const Run run("x'=1-exp(x)\ninit x=1", 1000);
  CHECK(run.distance([](double t) { return -std::log(1 - (1 - std::exp(-1)) * std::exp(-t)); }) < 1e-9);
  CHECK(run.summary.steps < 200);
}

TEST_CASE("a start at which a rate is 0/0 is left behind") {
  // With v = t - 40, the rate of x is sin(t) / t. Si(1) is from Abramowitz and Stegun, table 5.1.
  const Run run("x'=sin(v+40)/(v+40)\nv'=1\ninit v=-40", 1);
  CHECK(run.summary.stop == Stop::finished);
  CHECK(run.columns[2].front() == -40);
  CHECK(relative_error(run.last(), 0.9460830704) < 1e-9);
}

TEST_CASE("a switch that lands on 0/0 is left behind, but a pole is not") {
  CHECK(relative_error(Run("x'=heav(t-1)*sin(t-1)/(t-1)\ninit x=1", 2).last(), 1.9460830704) < 1e-9);
  CHECK(relative_error(Run("x'=sin(t)/t\ninit x=1", 1).last(), 1.9460830704) < 1e-9);
  // By DOP853 and Radau in SciPy.
  const Run gate("v'=-1-0.1*w*v/(exp(v/13)-1)\nw'=(0.5-w)/(12-heav(-v)*v)\ninit v=20,w=1", 100);
  CHECK(relative_error(gate.last(), -3781.5090695) < 1e-9);
  CHECK(Run("x'=1/t", 2).summary.stop == Stop::singular);
}

TEST_CASE("switches") {
  SUBCASE("those that have no effect cut no steps") {
    // A hundred pulses of width 0.004, in the one unit of time in which the gate is open.
    for (const char* rate : {"heav(0.004-mod(t,0.01))*heav(t-100)*heav(101-t)",
                             "heav(t-100)*heav(101-t)*heav(0.004-mod(t,0.01))",
                             "if(abs(t-100.5)<0.5)then(heav(0.004-mod(t,0.01)))else(0)"}) {
      INFO(rate);
      const Run run(std::string("x'=") + rate, 1000);
      CHECK(relative_error(run.last(), 0.4) < 1e-8);
      CHECK(run.summary.steps < 1500);
    }
    // The old value of one that sleeps would make the root undefined.
    CHECK(relative_error(Run("x'=heav(t-5)*sqrt(1.5-mod(t,1))", 6).last(),
                         (std::pow(1.5, 1.5) - std::pow(0.5, 1.5)) * 2 / 3) < 1e-8);
  }
  SUBCASE("a short pulse is not stepped over") {
    CHECK(relative_error(Run("x'=heav(t-500)*heav(500.001-t)", 1000).last(), 0.001) < 1e-8);
    CHECK(relative_error(Run("x'=if(abs(t-500.3)<0.001)then(1)else(0)", 1000).last(), 0.002) < 1e-8);
    CHECK(relative_error(Run("x'=exp(-(t-500)^2)", 1000).last(), std::sqrt(std::numbers::pi)) < 1e-8);
  }
  SUBCASE("nor is any of a train of pulses") {
    CHECK(relative_error(Run("x'=heav(0.01-mod(t,1))", 3000).last(), 30) < 1e-8);
    const double width = std::acos(0.999) / std::numbers::pi;
    CHECK(relative_error(Run("x'=heav(sin(2*pi*t)-0.999)", 2000).last(), 2000 * width) < 1e-8);
  }
  SUBCASE("one that depends on the state is located") {
    // Parabolic arcs of period 4 sqrt(2).
    const Run run("x'=y\ny'=-sign(x)\ninit x=1", 40 * std::numbers::sqrt2);
    CHECK(std::abs(run.last(0) - 1) < 1e-10);
    CHECK(std::abs(run.last(1)) < 1e-10);
    CHECK(run.summary.steps < 100);
  }
  SUBCASE("a branch that is undefined beyond its switch is left in time") {
    const Run run("x'=if(t<1)then(sqrt(1-t))else(0)", 2);
    CHECK(run.distance([](double t) { return (1 - std::pow(std::max(1 - t, 0.0), 1.5)) * 2 / 3; }) < 1e-8);
  }
  SUBCASE("sliding along one is reported") {
    const Run run("x'=0.5-sign(x)\ninit x=1", 3);
    CHECK(run.distance([](double t) { return std::max(1 - t / 2, 0.0); }) < 1e-3);
    CHECK(run.summary.chatter.value_or(0) == doctest::Approx(2));
  }
}

TEST_CASE("a solution that cannot go on stops with its time") {
  const auto stops = [](const std::string& text, Stop stop, double time) {
    INFO(text);
    const Run run(text, 1000);
    CHECK(run.summary.stop == stop);
    CHECK(run.summary.time == doctest::Approx(time).epsilon(1e-7));
    CHECK(run.columns[0].back() == run.summary.time);
  };
  stops("x'=x^2\ninit x=0.01", Stop::blow_up, 100);
  stops("x'=exp(x)", Stop::blow_up, 1);
  stops("x'=1+x^2", Stop::blow_up, std::numbers::pi / 2);
  stops("x'=-1/x\ninit x=2", Stop::singular, 2);
  stops("x'=sqrt(3-t)", Stop::singular, 3);
  stops("x'=ln(x)\ninit x=-1", Stop::singular, 0);
  CHECK(Run("x'=x\ninit x=1", 1000).summary.stop == Stop::blow_up);
}

TEST_CASE("a run is cancelled among the rows of one long step, and says where they end") {
  // At rest each step is ten times the last, so the ten steps alone would never poll so often.
  int polls = 0;
  const Result run = compute_trajectory(Model::from_text("x'=0\ninit x=1"), {.time = 1, .step = 1e-6},
                                        {.cancelled = [&] { return ++polls > 100; }});
  CHECK(run.trajectory.t.back() < 0.5);
  CHECK(run.warnings == std::vector{"the simulation stops at t = " +
                                    model::number_text(run.trajectory.t.back()) + ": it was cancelled"});
}

TEST_CASE("extrema are those of the solution, not of its steps") {
  const auto system =
      model::make_system(Model::from_text("x'=y\ny'=-x-0.2*y\ninit x=1"), model::Purpose::simulation);
  Extrema extrema(2, 5);
  Integrator(system).run({}, {.end = 40}, [&](Field&, const Segment& step, double end) {
    extrema.observe(step, end);
    return true;
  });
  // x turns at multiples of pi / sqrt(0.99), where |x| = exp(-t / 10).
  const double half_period = std::numbers::pi / std::sqrt(0.99);
  CHECK(relative_error(extrema.max[0], std::exp(-0.2 * half_period)) < 1e-9);
  CHECK(relative_error(extrema.min[0], -std::exp(-0.3 * half_period)) < 1e-9);
}

}  // namespace taufold::simulation

// Cycles that start from samples, and those on which an angle keeps turning.
#include <doctest/doctest.h>
#include <fmt/format.h>

#include <cmath>

#include "cycles/floquet/floquet.hpp"
#include "cycles/sampler.hpp"
#include "cycles/start.hpp"

namespace taufold::cycles {
namespace {

// A model with the free parameter m.
struct Rotor {
  explicit Rotor(const std::string& text)
      : system(model::make_system(Model::from_text("par m=1\n" + text), model::Purpose::analysis, {},
                                  std::vector<model::FreeParameter>{{"m", 0, 3}})),
        context(system, {{0, 3, [](double) { return 3.0; }}}) {}

  // Each state is a function of the share of the period.
  Start start(double m, double period, const std::vector<double (*)(double)>& states,
              std::vector<int> winding, std::vector<bool> logarithmic = {}) const {
    SampledPeriod samples{.states = std::vector<std::vector<double>>(states.size()),
                          .logarithmic = std::move(logarithmic),
                          .winding = std::move(winding)};
    for (int row = 0; row <= 100; ++row) {
      samples.times.push_back(50 + period * row / 100);
      for (std::size_t s = 0; s < states.size(); ++s) samples.states[s].push_back(states[s](row / 100.0));
    }
    std::optional<Start> found = start_from_period(context, samples, std::array{m});
    REQUIRE(found.has_value());
    return std::move(found).value_or(Start{});
  }

  std::pair<Cycle, Multipliers> solve(const Start& from) const {
    CycleProblem problem = problem_from(context, from);
    Point point = from.orbit.point;
    REQUIRE(problem.refine({&point, 1}, context.fine_tolerance(), 0));
    return {CycleSampler(context).describe(problem.layout(), point.u, special_rows),
            Floquet(context)(problem, point.u, Accuracy::fine)};
  }

  model::System system;
  CycleContext context;
};

double forwards(double share) { return 100 + full_turn * share; }
double backwards(double share) { return -full_turn * share; }
doctest::Approx exactly(double value) { return doctest::Approx(value).epsilon(1e-7); }

}  // namespace

TEST_CASE("Adler's equation turns in the period 2 pi / sqrt(m^2 - 1)") {
  const Rotor adler("a' = m - sin(a)");
  const Start start = adler.start(2, 3.5, {forwards}, {1});
  CHECK(start.orbit.point.tangent.tail(2)[0] / start.orbit.point.tangent.tail(2)[1] ==
        doctest::Approx(-2.0 / 3).epsilon(1e-4));
  const auto [cycle, multipliers] = adler.solve(start);
  CHECK(cycle.period == exactly(full_turn / std::sqrt(3)));
  CHECK(cycle.winding == std::vector{1});
  CHECK(cycle.states[0].back() - cycle.states[0].front() == exactly(full_turn));
  CHECK(cycle.mean[0] == exactly(full_turn / 4));
  CHECK(multipliers.decisive());
  CHECK(multipliers.values.empty());
}

TEST_CASE("a rotation with a lag of several periods has the speed and multiplier of its closed form") {
  // a = -w t, where w = m + k sin(w tau); here w tau = 14. Perturbations have s = c (1 - exp(-s tau)) with
  // c = k cos(w tau) > 0, and c tau is chosen for the root s tau = 1.
  const double k = 1 / (1 - std::exp(-1.0)) / 7 / std::cos(14.0);
  const Rotor loop(fmt::format("a' = -m + {} * sin(a - a(t-7))", k));
  const auto [cycle, multipliers] = loop.solve(loop.start(2 - k * std::sin(14.0), 3.141, {backwards}, {-1}));
  CHECK(cycle.period == exactly(full_turn / 2));
  CHECK(cycle.winding == std::vector{-1});
  REQUIRE(multipliers.decisive());
  CHECK(multipliers.outside() == 1);
  CHECK(multipliers.values[0].real() == exactly(std::exp(cycle.period / 7)));
}

TEST_CASE("a rotation run through twice, and halved again, is the same") {
  // Under quadratic drag v^2 is linear in the angle: v^2 = m + (cos(a) - sin(a)) / 2.
  const Rotor pendulum("a' = v\nv' = m/2 - sin(a)/2 - v^2/2");
  Start start = pendulum.start(2, 4.5, {backwards, [](double) { return -1.4; }}, {-1, 0});
  const auto [once, multipliers] = pendulum.solve(start);
  CHECK(once.min[1] == exactly(-std::sqrt(2 + std::sqrt(0.5))));
  CHECK(multipliers.values.at(0).real() == exactly(std::exp(full_turn)));

  start.orbit = doubled(start.orbit);
  const Cycle twice = pendulum.solve(start).first;
  CHECK(twice.winding == std::vector{-2, 0});
  CHECK(same_cycle(pendulum.context, twice, once, 2));
  CHECK(same_cycle(pendulum.context,
                   pendulum.solve(start_at_halving(pendulum.context, start.orbit).at(0)).first, once));
}

TEST_CASE("samples may hold logarithms beyond the range of a double, and a state in a face") {
  // ln p = -1000 (1 - sin(a)) + constant, the constant being set by the mean of p; z stays at zero.
  const Rotor driven("a' = m\np' = p*(1000*cos(a) + 0.01 - p)\nz' = -z*(1 + p)");
  const auto logarithm = [](double share) { return 1000 * (std::sin(forwards(share)) - 1); };
  const Cycle cycle = driven
                          .solve(driven.start(1, full_turn, {forwards, logarithm, [](double) { return 0.0; }},
                                              {1, 0, 0}, {false, true, false}))
                          .first;
  CHECK(cycle.mean[1] == doctest::Approx(0.01).epsilon(1e-6).scale(0));
  CHECK(cycle.max[2] == 0);
}

TEST_CASE("samples of a spiral into an equilibrium give no cycle") {
  const Rotor damped("x' = -m*x/100 - y - x^3\ny' = x");
  SampledPeriod samples{.states = {{}, {}}};
  for (int row = 0; row <= 100; ++row) {
    samples.times.push_back(full_turn * row / 100);
    samples.states[0].push_back(0.1 * std::cos(samples.times.back()));
    samples.states[1].push_back(0.1 * std::sin(samples.times.back()));
  }
  CHECK(!start_from_period(damped.context, samples, std::array{1.0}));
}

}  // namespace taufold::cycles

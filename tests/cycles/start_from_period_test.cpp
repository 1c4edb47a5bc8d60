#include <doctest/doctest.h>

#include "cycles/start.hpp"
#include "linalg/work.hpp"

namespace taufold::cycles {

TEST_CASE("samples that run through a cycle twice start the cycle itself") {
  const model::System system =
      make_system(Model::from_text("par p=1\nx' = (p - x^2 - y^2)*x - y\ny' = (p - x^2 - y^2)*y + x"),
                  model::Purpose::analysis, {}, std::array{model::FreeParameter{"p", 0.5, 2}});
  const CycleContext context(system, {{0.5, 2, [](double) { return 1.5; }}});
  SampledPeriod samples{.states = {{}, {}}};
  for (int row = 0; row <= 200; ++row) {
    const double time = samples.times.emplace_back(2 * full_turn * row / 200);
    const double radius = 1 + 0.01 * std::cos(time / 2);
    samples.states[0].push_back(radius * std::cos(time));
    samples.states[1].push_back(radius * std::sin(time));
  }
  const std::optional<Start> start = start_from_period(context, samples, std::array{1.0});
  REQUIRE(start.has_value());
  if (start)
    CHECK(start->orbit.layout.period(start->orbit.point.u) == doctest::Approx(full_turn).epsilon(1e-5));
}

TEST_CASE("a cycle is solved for though Newton's first update overshoots it") {
  // The cycles have r^2 = 1 and 1 +- p. The samples are near where the growth between them is fastest.
  const model::System system = make_system(
      Model::from_text("par p=0.01\nd = x^2 + y^2 - 1\ng = d*(p^2 - d^2)\nx' = g*x - y\ny' = g*y + x"),
      model::Purpose::analysis, {}, std::array{model::FreeParameter{"p", 0, 1}});
  const CycleContext context(system, {{0, 1, [](double) { return 1.0; }}});
  SampledPeriod samples{.states = {{}, {}}};
  for (int row = 0; row <= 2000; ++row) {
    const double time = samples.times.emplace_back(full_turn * row / 2000);
    samples.states[0].push_back(std::sqrt(1.0065) * std::cos(time));
    samples.states[1].push_back(std::sqrt(1.0065) * std::sin(time));
  }
  const std::optional<Start> start = start_from_period(context, samples, std::array{0.01});
  REQUIRE(start.has_value());
  if (!start) return;
  const auto& [layout, point] = start->orbit;
  const double radius =
      std::hypot(layout.coordinates[0].state(point.u[0]), layout.coordinates[1].state(point.u[1]));
  CHECK(radius == doctest::Approx(std::sqrt(1.01)).epsilon(1e-7));
}

TEST_CASE("a start from samples is abandoned at the limit on work") {
  // Each z follows x, and is (cos t + sin t) / 2 on the cycle.
  constexpr int followers = 12;
  std::string text = "par p=1\nx' = (p - x^2 - y^2)*x - y\ny' = (p - x^2 - y^2)*y + x";
  for (int k = 0; k < followers; ++k) text += "\nz" + std::to_string(k) + "' = x - z" + std::to_string(k);
  const model::System system = make_system(Model::from_text(text), model::Purpose::analysis, {},
                                           std::array{model::FreeParameter{"p", 0.5, 2}});
  CycleContext context(system, {{0.5, 2, [](double) { return 1.5; }}});
  SampledPeriod samples{.states = std::vector<std::vector<double>>(2 + followers)};
  for (int row = 0; row <= 1600; ++row) {
    const double time = samples.times.emplace_back(full_turn * row / 1600);
    samples.states[0].push_back(1.1 * std::cos(time));
    samples.states[1].push_back(1.1 * std::sin(time));
    for (int k = 0; k < followers; ++k)
      samples.states[2 + k].push_back((std::cos(time) + std::sin(time)) / 2);
  }
  const linalg::WorkMeter whole;
  CHECK(start_from_period(context, samples, std::array{1.0}).has_value());
  const std::int64_t needed = whole.spent();
  context.most_work = needed / 10;
  const linalg::WorkMeter limited;
  CHECK(!start_from_period(context, samples, std::array{1.0}).has_value());
  CHECK(limited.spent() < needed);
}

}  // namespace taufold::cycles

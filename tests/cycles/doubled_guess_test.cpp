#include <doctest/doctest.h>

#include "cycles/start.hpp"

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

}  // namespace taufold::cycles

// A sweep's document, read back through the public functions.
#include <doctest/doctest.h>

#include "taufold/sweep.hpp"

namespace taufold {
namespace {

std::string whole_document(const SweepResult& sweep) {
  std::string text;
  write_json(sweep, [&](std::string_view piece) { text += piece; });
  return text;
}

Model growth_model() { return Model::from_text("par r=1, tau=1\nx' = r*x*(1 - x(t-tau))\ninit x=0.5"); }

TEST_CASE("a grid and a table read back as they were") {
  const SweepSettings grid{
      .grid = {{{"tau", 0.1, 2, true}, 4}, {{"r", 1, 2}, 3}}, .rightmost = true, .simulate = 5};
  const SweepSettings table{.table = {{"tau"}, {2, 0.5, 0.5, 1}}};
  for (const SweepSettings& settings : {grid, table}) {
    const SweepResult sweep = compute_sweep(growth_model(), settings);
    const SweepResult again = sweep_from_json(whole_document(sweep));
    CHECK(whole_document(again) == whole_document(sweep));
    CHECK(again.shape() == sweep.shape());
    CHECK(again.column("parameters:tau") == sweep.column("parameters:tau"));
    CHECK(to_table(again) == to_table(sweep));
    CHECK(describe_figures(again) == describe_figures(sweep));
    CHECK(figure_names(again).size() == draw_figures(sweep).size());
    CHECK_FALSE(again.cancelled());
  }
}

TEST_CASE("a sweep that was cancelled before its first cell reads back without rows") {
  const SweepResult sweep =
      compute_sweep(growth_model(), {.table = {{"tau"}, {2, 0.5, 1}}}, {.cancelled = [] { return true; }});
  const SweepResult again = sweep_from_json(whole_document(sweep));
  CHECK(again.cancelled());
  CHECK(again.column("state:x").empty());
  CHECK(again.header().warnings == sweep.header().warnings);
}

TEST_CASE("a document with a cell beyond its shape is refused") {
  std::string text = whole_document(compute_sweep(growth_model(), {.grid = {{{"tau", 0, 2}, 3}}}));
  const std::string shape = R"("shape":[3])";
  text.replace(text.find(shape), shape.size(), R"("shape":[2])");
  CHECK_THROWS_WITH_AS(sweep_from_json(text), doctest::Contains("grid.cell should be"), InputError);
}

TEST_CASE("a model with other values sweeps as the option does") {
  const SweepSettings settings{.grid = {{{"tau", 0, 2}, 3}}};
  const Model model = growth_model();
  CHECK(whole_document(compute_sweep(model.with_values({{"R", 2}}), settings)) ==
        whole_document(compute_sweep(model, settings, {.set = {{"r", 2}}})));
  CHECK(model.parameters()[0].second == 1);
  CHECK_THROWS_WITH_AS(model.with_values({{"x", 2}}), doctest::Contains("is a state"), InputError);
}

}  // namespace
}  // namespace taufold

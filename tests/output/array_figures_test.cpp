#include <doctest/doctest.h>

#include <cmath>

#include "output/figures/array_charts.hpp"
#include "output/report/report.hpp"
#include "taufold/diagram.hpp"

namespace taufold::output::figures {
namespace {

TEST_CASE("a simulated array is drawn over its index and time") {
  // u[j] = j t and v[j] = 1, with their states interleaved.
  const Result result =
      simulate(Model::from_text("%[3..12]\nu[j]' = [j]\nv[j]' = 0\n%\nw1' = 1\nw2' = 1\ninit v[3..12]=1"),
               {.time = 2});
  std::string names;
  for (const FigureFile& file : draw_figures(result)) names += file.name + " ";
  CHECK(names == "space-time.svg space-time-2.svg profile.svg time-series.svg phase.svg ");

  const StateArray u = simulated_arrays(result).at(0);
  const Raster raster = array_figure(result, u).panels.at(0).raster.value_or(Raster());
  REQUIRE(raster.columns == 10);
  CHECK(raster.low.x == 2.5);
  const std::size_t rows = raster.cells.size() / 10;
  for (std::size_t cell = 0; cell < raster.cells.size(); ++cell) {
    const std::size_t row = cell / 10;
    const double exact = (3.0 + cell % 10) * 2 * row / (rows - 1);
    CHECK(std::abs((raster.cells[cell] + 0.5) / raster.inks.size() * 24 - exact) < 0.5);
  }
  const Chart profile = array_profile_chart(result, u);
  for (const Vec point : profile.lines.at(0).points) CHECK(point.y == doctest::Approx(2 * point.x));

  CHECK(draw_figures(result, {.y = {"v"}}).at(0).name == "space-time.svg");
  CHECK(draw_figures(result, {.y = {"u5"}}).at(0).name == "time-series.svg");
  CHECK(make_report(result).find("<title>t against index j</title>") != std::string::npos);
}

}  // namespace
}  // namespace taufold::output::figures

#include <doctest/doctest.h>

#include <cmath>
#include <set>

#include "output/figures/diagram_chart.hpp"
#include "output/figures/regions.hpp"
#include "output/report/report.hpp"
#include "output/sweep/picture.hpp"

namespace taufold::output::figures {
namespace {

/// Upright strips of width 1, from p = 0.
Result strips(const std::vector<std::string>& labels) {
  Result result{.command = "diagram",
                .states = {"x", "y", "z"},
                .ranges = {{"p", 0, static_cast<double>(labels.size())}, {"q", 0, 1}}};
  for (const std::string& label : labels) {
    const auto p = static_cast<double>(result.regions.size());
    result.regions.push_back({.boundary = {{p, 0}, {p + 1, 0}, {p + 1, 1}, {p, 1}, {p, 0}},
                              .sample = {p + 0.5, 0.5},
                              .label = label});
  }
  return result;
}

int occurrences(const std::string& text, std::string_view part) {
  int count = 0;
  for (std::size_t at = text.find(part); at != std::string::npos; at = text.find(part, at + 1)) ++count;
  return count;
}

TEST_CASE("a region's colour tells what is stable there, whatever else the figure has") {
  // Each row means one thing.
  const std::vector<std::vector<std::string>> meanings{
      {"stable", "one stable equilibrium", "stable: x, y, z > 0", "stable focus: x, y, z > 0",
       "response of period 1"},
      {"stable node: x, y, z > 0", "one stable node"},
      {"stable: y, z > 0; x = 0"},
      {"stable: x, z > 0; y = 0", "one stable equilibrium: y = 0", "response of period 1 (y = 0)"},
      {"stable: x, y > 0; z = 0"},
      {"stable: x > 0; y, z = 0"},
      {"stable node: x > 0; y, z = 0"},
      {"stable: y > 0; x, z = 0"},
      {"stable: z > 0; x, y = 0"},
      {"stable: x, y, z = 0"},
      {"two stable equilibria", "responses of periods 1 and 1"},
      {"three stable equilibria"},
      {"no stable equilibrium", "unstable", "no stable period up to 4"},
      {"stable cycle", "stable period 2", "response of period 2"},
      {"stable period 3"},
      {"stable period 4", "response of period 4"},
      {"two stable cycles"},
      {"equilibrium and cycle"},
      {"two equilibria and cycle"},
      {"equilibrium and two cycles"},
      {"heteroclinic cycle"},
      {"torus", "no stable period up to 4; torus found"},
      {"chaos", "chaos or long cycles", "no stable period up to 8; chaos found"},
      {"cycle and chaos", "response of period 2 and chaos"},
      {"two equilibria and chaos"},
      {"escape"},
      {"stability unknown", "attractor unknown", "no stable solution known"}};
  std::set<std::string_view> colours;
  for (const std::vector<std::string>& labels : meanings) {
    const std::string_view colour = shades(strips({labels[0]})).at(0).colour;
    CHECK_MESSAGE(colours.insert(colour).second, labels[0]);
    for (const std::string& label : labels) {
      for (const Shade& shade : shades(strips({"stable: x, y > 0; z = 0", label, "two stable equilibria"}))) {
        if (shade.label == label) CHECK_MESSAGE(shade.colour == colour, label);
      }
    }
  }
  const Result result = strips({"chaos", "three stable equilibria"});
  const std::string report = make_report(result);
  for (const Area& area : diagram_chart(result, "p", "q").areas) CHECK(occurrences(report, area.colour) == 1);
}

TEST_CASE("a sweep's outcome has its colour whatever other outcomes there are") {
  // Each cell of a 2 by 2 grid has one equilibrium.
  const auto last_colour = [](const std::vector<double>& unstable) {
    Picture picture({.ranges = {{"a", 0, 1}, {"b", 0, 1}}}, {2, 2}, {});
    picture.columns = {{"cell", {0, 1, 2, 3}}, {"unstable", unstable}, {"status", {0, 0, 0, 0}}};
    return picture.all_figures({}).at(0).figure.panels[0].raster.value_or(Raster()).inks.back().colour;
  };
  CHECK(last_colour({0, 0, 0, 0}) == region_colour("one stable equilibrium"));
  CHECK(last_colour({0, 2, 2, 2}) == region_colour("no stable equilibrium"));
  CHECK(last_colour({4, 4, 4, 4}) == last_colour({0, 2, 4, 4}));
  CHECK(last_colour({4, 4, 4, 4}) != last_colour({2, 2, 2, 2}));
}

TEST_CASE("a sweep's dots do not call an equilibrium unstable whose roots were not counted") {
  Picture picture({.states = {"x"}, .ranges = {{"a", 0, 2}}}, {3}, {});
  picture.columns = {{"cell", {0, 1, 2}},
                     {"parameters:a", {0, 1, 2}},
                     {"state:x", {5, 5, 5}},
                     {"unstable", {0, NAN, NAN}},
                     {"status", {0, sweep::endless_roots, 0}}};
  const Chart chart = picture.all_figures({}).at(0).figure.panels.at(0);
  std::string keys;
  for (const Line& line : chart.lines)
    keys += line.key.unicode() + std::to_string(std::lround(line.points.at(0).x)) + " ";
  CHECK(keys == "stable0 unstable1 stability unknown2 ");
}

TEST_CASE("neighbours with one label are lettered once, and regions apart each") {
  const std::string svg =
      draw_figures(strips({"unstable", "stable", "stable", "stable", "unstable", "unstable"})).at(0).content;
  // Once more in the legend.
  CHECK(occurrences(svg, ">A<") == 2);
  CHECK(occurrences(svg, ">B<") == 3);
}

TEST_CASE("a border of chaos on which no curve lies is drawn as a crisis") {
  Result result = strips({"one stable equilibrium", "equilibrium and chaos", "chaos", "stable cycle"});
  result.branches = {{.id = 1, .kind = Kind::cycle_fold, .solutions = {{{3, 0}}, {{3, 1}}}}};
  CHECK(crisis_lines(result).empty());
  result.notes = {"chaos ends on a line that has no curve, as at a crisis"};
  const std::vector<Line> lines = crisis_lines(result);
  REQUIRE(lines.size() == 1);
  CHECK(lines[0].points == Polyline{{1, 1}, {1, 0}});
  CHECK(diagram_chart(result, "q", "p").lines.at(0).points == Polyline{{1, 1}, {0, 1}});
  CHECK(occurrences(draw_figures(result).at(0).content, ">crisis, by simulation<") == 1);
  CHECK(occurrences(make_report(result), "crisis, by simulation") == 1);
}

}  // namespace
}  // namespace taufold::output::figures

#include "taufold/figures.hpp"
#include "tests/portrait/portraits.hpp"
#include "tests/scratch.hpp"

namespace taufold::testing {
namespace {

bool holds_words(const std::string& text, std::string_view words) {
  return text.find(words) != std::string::npos;
}

TEST_CASE("a portrait reaches the table, the document, the CSV files, the figure and the report") {
  // The unit disc is the basin of the origin.
  const Result result =
      portrait_of("g = x^2 + y^2 - 1\nx' = g*x - y\ny' = g*y + x", {.window = {{"x", -2, 2}, {"y", -2, 2}}});
  const std::string table = to_table(result);
  for (const char* words :
       {"stable focus", "unstable", "6.2831853", "escape", "19.6% of the window", "80.4% of the window"})
    CHECK(holds_words(table, words));

  const Result read = from_json(to_json(result));
  CHECK(to_json(read) == to_json(result));
  CHECK(to_table(read) == table);
  const std::vector<FigureFile> figures = draw_figures(read);
  REQUIRE(figures.size() == 1);
  CHECK(figures[0].name == "portrait.svg");
  for (const char* words : {"basin of ", "escape", "unstable cycle", "stable focus"})
    CHECK(holds_words(figures[0].content, words));
  CHECK_THROWS_WITH_AS(draw_figures(read, {.x = "y"}), doctest::Contains("when it is computed"), InputError);

  const Scratch folder;
  write_result(result, folder.path());
  CHECK(folder.read("portrait.svg") == figures[0].content);
  CHECK(folder.read("equilibria.csv") == "point,type,attractor,x,y\n1,stable-focus,1,0,0\n");
  CHECK(
      folder.read("curves.csv").starts_with("curve,kind,state,point,attractor,discrete,x,y\n1,cycle,,2,,0,"));
  CHECK(folder.read("arrows.csv").starts_with("x,y,rate_x,rate_y\n"));
  CHECK(folder.read("basins.csv").starts_with("attractor,outline,x,y\n1,1,"));
  CHECK(holds_words(folder.read("report.html"), figures[0].content));
}

TEST_CASE("a portrait with three axes is saved and drawn") {
  const Result result = portrait_of("alpha' = -alpha + 5*beta\nbeta' = -5*alpha - beta\nheight' = -height",
                                    {.axes = {"", "", "height"}});
  const Result read = from_json(to_json(result));
  CHECK(to_json(read) == to_json(result));
  for (const char* title : {"α", "β", ">height<"})
    CHECK(holds_words(draw_figures(read).at(0).content, title));
  CHECK_THROWS_AS(draw_figures(read, {.appearance = {.x = {.low = 0}}}), InputError);
}

TEST_CASE("a portrait opens again where an axis is undefined at an equilibrium") {
  const Result result = portrait_of(
      "x' = x*(1 - x - y)\ny' = y*(x - 0.3)\naux share = x/(x + y)\ninit x=1, y=1", {.axes = {"x", "share"}});
  const Result read = from_json(to_json(result));
  REQUIRE(read.points.size() == 3);
  for (const PortraitEquilibrium& each : read.portrait.equilibria)
    CHECK(each.positions.size() == (read.points[each.point - 1].solution.state[0] == 0 ? 0 : 1));
  CHECK(draw_figures(read).size() == 1);
}

TEST_CASE("a damaged portrait is refused") {
  const std::string document = to_json(portrait_of("x' = x - x^3\ny' = -y"));
  for (const auto& [from, to] :
       std::vector<std::pair<std::string, std::string>>{{"\"attractor\":1", "\"attractor\":9"},
                                                        {"\"point\":1", "\"point\":0"},
                                                        {"\"nullcline\"", "\"isocline\""},
                                                        {"\"values\":{\"x\":[", "\"values\":{\"x\":[1,"}}) {
    std::string damaged = document;
    damaged.replace(damaged.find(from), from.size(), to);
    CHECK_THROWS_AS(from_json(damaged), InputError);
  }
}

}  // namespace
}  // namespace taufold::testing

#include "output/attractors.hpp"

#include <doctest/doctest.h>

#include <cmath>
#include <nlohmann/json.hpp>
#include <random>
#include <sstream>

#include "output/figures/attractor_chart.hpp"
#include "output/figures/axis.hpp"
#include "output/figures/canvas.hpp"
#include "output/figures/diagram_chart.hpp"
#include "taufold/figures.hpp"
#include "tests/scratch.hpp"

namespace taufold::testing {
namespace {

using output::figures::Vec;

Attractor chaos_at(double p) {
  return {.parameters = {p},
          .kind = AttractorKind::chaos,
          .min = {-1, -2},
          .max = {7, 2},
          .lyapunov = p / 10,
          .lyapunov_error = 0.01,
          .peaks = {{5, 7, 6}, {2}}};
}

Attractor escape_at(double p) { return {.parameters = {p}, .kind = AttractorKind::unbounded}; }

/// The equilibrium x = p has the root p - 2. Beyond p = 2 there is chaos, then extinction, then escape.
Result searched_diagram() {
  Result result{.command = "diagram", .states = {"x", "y"}, .ranges = {{"p", 0, 10}}};
  result.branches = {{1, Kind::equilibrium, {End::range, End::effort}}};
  for (const double p : {0, 2, 10}) {
    result.branches[0].solutions.push_back(
        {.parameters = {p}, .state = {p, 0}, .unstable = p > 2 ? 1 : 0, .roots = {p - 2}});
  }
  result.attractors = {{{1.5}, AttractorKind::equilibrium, {1.5, 0}, {1.5, 0}, 1},
                       chaos_at(1.5),
                       chaos_at(3),
                       chaos_at(4),
                       escape_at(4),
                       {{6}, AttractorKind::equilibrium, {0, 0.5}, {0, 0.5}},
                       {{7}, AttractorKind::equilibrium, {0, 0.75}, {0, 0.75}},
                       escape_at(9)};
  return result;
}

/// Chaos at 200 values, but for every fourth, which has a cycle of a branch.
Result windowed_diagram() {
  Result result = searched_diagram();
  result.branches.push_back({2, Kind::cycle, {End::range, End::range}});
  result.attractors.clear();
  for (int i = 0; i < 200; ++i) {
    const double p = 2 + i / 25.0;
    result.attractors.push_back(
        i % 4 == 3 ? Attractor{{p}, AttractorKind::cycle, {0, 0}, {6, 1}, 2, {}, {}, {{5.5, 6}, {1}}}
                   : chaos_at(p));
  }
  return result;
}

/// The rows below the heading, with single spaces.
std::vector<std::string> attractor_rows(const Result& result) {
  std::istringstream table(output::attractors_listing(result));
  std::vector<std::string> rows;
  for (std::string line; std::getline(table, line);) {
    std::istringstream words(line);
    std::string row;
    for (std::string word; words >> word;) row += (row.empty() ? "" : " ") + word;
    if (!row.empty() && !row.starts_with("off the")) rows.push_back(row);
  }
  return rows;
}

std::string bands_in_words(const Result& result) {
  std::ostringstream words;
  for (const auto& band : output::figures::attractor_bands(result))
    words << band.name << ' ' << band.low << ':' << band.high << "; ";
  return words.str();
}

std::vector<Vec> dots_with_key(const output::figures::Chart& chart, std::string_view key) {
  for (const auto& line : chart.lines) {
    if (line.join == output::figures::Line::Join::none && line.key.unicode() == key) return line.points;
  }
  return {};
}

}  // namespace

TEST_CASE("attractors are written by name, and read back as they were") {
  const Result result = searched_diagram();
  const auto document = nlohmann::json::parse(to_json(result));
  CHECK(
      document["attractors"][0].dump() ==
      R"({"branch":1,"kind":"equilibrium","max":{"x":1.5,"y":0},"min":{"x":1.5,"y":0},"parameters":{"p":1.5}})");
  CHECK(document["attractors"][2]["peaks"].dump() == R"({"x":[5,7,6],"y":[2]})");
  CHECK(document["attractors"][2]["lyapunov"] == 0.3);
  CHECK(document["attractors"][4]["kind"] == "unbounded");
  CHECK(document["branches"][0]["ends"][1] == "effort");

  const auto plain = [](const Attractor& a) {
    return std::tie(a.parameters, a.kind, a.min, a.max, a.branch, a.lyapunov, a.lyapunov_error, a.peaks);
  };
  CHECK(std::ranges::equal(from_json(to_json(result)).attractors, result.attractors, {}, plain, plain));
}

TEST_CASE("an attractor needs only its place and its kind, and a damaged one is refused") {
  auto document = nlohmann::json::parse(to_json(searched_diagram()));
  document["attractors"] =
      nlohmann::json::parse(R"([{"parameters": {"p": 8}, "kind": "torus", "peaks": {"y": [1]}},
                                                     {"parameters": {"p": 3}, "kind": "equilibrium"}])");
  const Result thin = from_json(document.dump());
  CHECK(thin.attractors.at(0).peaks == std::vector<std::vector<double>>{{}, {1}});
  CHECK(attractor_rows(thin) == std::vector<std::string>{"equilibrium 3 3 1", "torus 8 8 1"});
  CHECK(mentions(draw_figures(thin).at(0).content, "torus, peaks"));

  for (const char* key : {"kind", "branch", "parameters", "min", "peaks", "lyapunov"}) {
    auto damaged = document;
    damaged["attractors"][1][key] = "strange";
    CHECK_THROWS_WITH_AS(from_json(damaged.dump()),
                         doctest::Contains(("attractors[1]." + std::string(key)).c_str()), InputError);
  }
}

TEST_CASE("attractors and their peaks have a table each") {
  const Scratch scratch;
  Result result = searched_diagram();
  result.attractors = {result.attractors[0], chaos_at(3), escape_at(9)};
  write_result(result, scratch.path());
  CHECK(scratch.read("attractors.csv") ==
        "id,kind,p,branch,lyapunov,lyapunov_error,min_x,min_y,max_x,max_y\n"
        "1,equilibrium,1.5,1,,,1.5,0,1.5,0\n2,chaos,3,,0.3,0.01,-1,-2,7,2\n3,unbounded,9,,,,,,,\n");
  CHECK(scratch.read("peaks.csv") == "attractor,kind,p,x,y\n2,chaos,3,5,2\n2,chaos,3,7,\n2,chaos,3,6,\n");
}

TEST_CASE("the table has a row for each stretch off the branches, and joins those that would flood it") {
  CHECK(attractor_rows(searched_diagram()) ==
        std::vector<std::string>{"chaos 1.5 4 3 0.15 to 0.4", "escape 4 4 1",
                                 "equilibrium 6 7 2 x = 0, y = 0.5..0.75", "escape 9 9 1"});
  CHECK(mentions(to_table(searched_diagram()), "off the branches"));
  CHECK(attractor_rows(windowed_diagram()) ==
        std::vector<std::string>{"chaos 2 9.92 150 of 199, in 50 stretches 0.2 to 0.992"});
}

TEST_CASE("bands cover exactly the values at which no branch is stable") {
  Result result = searched_diagram();
  CHECK(bands_in_words(result) == "chaos 2:5; equilibrium 5:8; escape 8:10; ");
  CHECK(mentions(draw_figures(result).at(0).content, "no stable branch: escape"));

  // A stable cycle cuts the chaos short. Nothing was tried between it and the next one.
  for (const auto& [from, to] : {std::pair{4.5, 5.0}, {5.75, 5.5}}) {
    result.branches.push_back(
        {.kind = Kind::cycle,
         .solutions = {{.parameters = {from}, .unstable = 0}, {.parameters = {to}, .unstable = 0}}});
  }
  CHECK(bands_in_words(result) == "chaos 2:4.5; unknown 5:5.5; equilibrium 5.75:8; escape 8:10; ");

  result.branches.clear();
  result.ranges[0] = {"p", 1, 1000, true};
  result.attractors = {chaos_at(1), escape_at(100)};
  CHECK(bands_in_words(result) == "chaos 1:10; escape 10:1000; ");
  result.attractors.clear();
  CHECK(bands_in_words(result).empty());
}

TEST_CASE("a state's panel has the peaks of what lies on no branch") {
  const auto chart = output::figures::diagram_chart(searched_diagram(), "p", "y");
  CHECK(dots_with_key(chart, "chaos, peaks") == std::vector<Vec>{{1.5, 2}, {3, 2}, {4, 2}});
  CHECK(dots_with_key(chart, "equilibrium on no branch") == std::vector<Vec>{{6, 0.5}, {7, 0.75}});
  CHECK(output::figures::fit(chart).y.high > 2);
}

TEST_CASE("the exponent on a branch is that of the stable sheet on which the attractor lies") {
  // x' = p + x - x^3 / 3 has the root 1 - x^2, and at p = 0 is stable at x^2 = 3.
  Result result{.command = "diagram", .states = {"x"}, .ranges = {{"p", -6, 6}}, .branches = {{1}}};
  for (int i = -300; i <= 300; ++i) {
    const double x = i / 100.0;
    result.branches[0].solutions.push_back(
        {.parameters = {x * x * x / 3 - x}, .state = {x}, .unstable = x * x < 1, .roots = {1 - x * x}});
  }
  for (const double x : {-1.205, 1.505, 1.955}) {
    const Attractor attractor{{x * x * x / 3 - x}, AttractorKind::equilibrium, {x}, {x}, 1};
    CHECK(output::figures::largest_exponent(result, attractor).value_or(0) ==
          doctest::Approx(1 - x * x).epsilon(1e-3));
  }
}

TEST_CASE("many values give the orbit diagram, with the exponent below") {
  using namespace output::figures;
  CHECK(diagram_quantities(searched_diagram()) == std::vector<std::string>{"x", "y"});
  const Result result = windowed_diagram();
  CHECK(diagram_quantities(result) == std::vector<std::string>{"peaks:x", "lyapunov"});
  Result turning = result;
  for (Attractor& attractor : turning.attractors) attractor.peaks[0].clear();
  CHECK(diagram_quantities(turning).at(0) == "peaks:y");

  const Chart peaks = diagram_chart(result, "p", "peaks:x");
  CHECK(dots_with_key(peaks, "chaos").size() == 450);
  CHECK(dots_with_key(peaks, "stable cycle").size() == 100);
  // The unstable equilibrium goes on to 10.
  CHECK(fit(peaks).y.high < 8);
  const Chart exponents = diagram_chart(result, "p", "lyapunov");
  CHECK(dots_with_key(exponents, "chaos").at(0) == Vec{2, 0.2});
  CHECK(dots_with_key(exponents, "stable cycle").at(0).y == 0);
  CHECK(mentions(draw_figures(result).at(0).content, "peaks of x, largest exponent against p"));
  // Limits that suit the peaks leave the exponent's axis, which reaches 1, as it was.
  CHECK(mentions(draw_figures(result, {.appearance = {.y = {4, 8}}}).at(0).content, ">0.5<"));
}

TEST_CASE("an orbit diagram leaves out values between the even ones, and the points of narrow windows") {
  using namespace output::figures;
  Result result = windowed_diagram();
  for (const double p : {2.01, 2.03, 6.05}) result.attractors.push_back(chaos_at(p));
  const auto cycle = [](double p) {
    return Solution{.parameters = {p}, .unstable = 0, .period = 1, .max = {6, 1}};
  };
  result.branches[1].solutions = {cycle(5), cycle(5.1)};
  result.points = {{1, Kind::fold, 1, result.branches[0].solutions[1]}, {2, Kind::cycle_fold, 2, cycle(5)}};
  const Chart peaks = diagram_chart(result, "p", "peaks:x");
  CHECK(dots_with_key(peaks, "chaos").size() == 450);
  REQUIRE(peaks.markers.size() == 1);
  CHECK(peaks.markers[0].id == 1);
  const Chart plain = diagram_chart(result, "p", "x");
  CHECK(dots_with_key(plain, "chaos, peaks").size() == 459);
  CHECK(plain.markers.size() == 2);
}

TEST_CASE("a cloud of dots takes no more room than the page can show") {
  std::mt19937_64 bits(1);
  output::figures::Polyline cloud;
  for (int i = 0; i < 20000; ++i)
    cloud.push_back({1.25 * (i % 4), 10 + static_cast<double>(bits() % 5001) / 100});
  cloud.push_back({0, 70});
  output::figures::Canvas canvas;
  canvas.dots(cloud, {});
  CHECK(mentions(canvas.document({100, 100}, 1, ""),
                 R"(d="m0 10v50m0 10v0.1m1.25 -60.1v50m1.25 -50v50m1.25 -50v50")"));
}

}  // namespace taufold::testing

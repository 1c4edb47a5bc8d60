#include "taufold/figures.hpp"

#include <doctest/doctest.h>

#include <algorithm>
#include <cmath>
#include <numbers>
#include <regex>
#include <set>

#include "output/figures/axis.hpp"
#include "output/figures/callouts.hpp"
#include "output/figures/diagram_chart.hpp"
#include "output/figures/layout.hpp"
#include "output/figures/orbit_charts.hpp"
#include "output/figures/quantity.hpp"
#include "output/figures/styles.hpp"
#include "output/figures/sweep_charts.hpp"
#include "output/report/report.hpp"
#include "taufold/output.hpp"

namespace taufold::output::figures {
namespace {

bool mentions(const std::string& text, std::string_view part) { return text.find(part) != std::string::npos; }

std::string file_names(const std::vector<FigureFile>& files) {
  std::string names;
  for (const FigureFile& file : files) names += (names.empty() ? "" : " ") + file.name;
  return names;
}

/// Of the Hopf normal form: a circle of radius sqrt(mu), run through in time 2 pi.
Solution circular_cycle(double mu) {
  const double radius = std::sqrt(mu);
  Solution cycle{.parameters = {mu},
                 .state = {0, 0},
                 .unstable = 0,
                 .period = 2 * std::numbers::pi,
                 .min = {-radius, -radius},
                 .max = {radius, radius},
                 .multipliers = {1, std::exp(-4 * std::numbers::pi * mu)},
                 .profile = {.state = {{}, {}}}};
  for (int i = 0; i <= 200; ++i) {
    cycle.profile.t.push_back(i * std::numbers::pi / 100);
    cycle.profile.state[0].push_back(radius * std::cos(cycle.profile.t.back()));
    cycle.profile.state[1].push_back(radius * std::sin(cycle.profile.t.back()));
  }
  return cycle;
}

Result normal_form_diagram() {
  Result result{
      .command = "diagram", .states = {"x", "y"}, .parameters = {{"mu", 0}}, .ranges = {{"mu", -1, 1}}};
  result.branches = {{1, Kind::equilibrium, {End::range, End::range}},
                     {2, Kind::cycle, {End::joined, End::range}}};
  for (int i = -4; i <= 4; ++i) {
    const double mu = i / 4.0;
    result.branches[0].solutions.push_back(
        {.parameters = {mu}, .state = {0, 0}, .unstable = i > 0 ? 2 : 0, .roots = {{mu, 1}, {mu, -1}}});
    if (i >= 0) result.branches[1].solutions.push_back(circular_cycle(mu));
  }
  result.points = {{1, Kind::hopf, 1, result.branches[0].solutions[4]},
                   {2, Kind::mark, 2, circular_cycle(0.25)}};
  result.points[0].solution.l1 = -1;
  result.points[0].solution.omega = 1;
  return result;
}

std::string draw_heat_map(const HeatMap& map, const Appearance& appearance = {}) {
  return to_svg(heat_figure(map), appearance);
}

std::vector<FigureFile> draw_with(const Result& result, const PlotSettings& settings) {
  return draw_figures({&result, 1}, settings);
}

TEST_CASE("a diagram with a marked cycle gives all its figures") {
  const std::vector<FigureFile> files = draw_figures(normal_form_diagram());
  CHECK(file_names(files) == "diagram.svg period.svg profile-2.svg phase-2.svg multipliers-2.svg");
  for (const char* words : {">stable equilibrium", ">unstable equilibrium", ">stable cycle",
                            "H: Hopf, supercritical", ">μ<", "stroke-dasharray"}) {
    CHECK(mentions(files[0].content, words));
  }
  CHECK_FALSE(mentions(files[0].content, "unstable cycle"));
}

TEST_CASE("a branch is solid up to its Hopf point and dashed beyond, and cycles give an envelope") {
  const Chart chart = diagram_chart(normal_form_diagram(), "mu", "x");
  REQUIRE(chart.lines.size() == 4);
  CHECK(chart.lines[0].stroke.dashes.empty());
  CHECK(chart.lines[0].points.back() == Vec{0, 0});
  CHECK_FALSE(chart.lines[1].stroke.dashes.empty());
  CHECK(chart.lines[1].points.front() == Vec{0, 0});
  CHECK(chart.lines[2].points.back() == Vec{1, 1});
  CHECK(chart.lines[3].points.back() == Vec{1, -1});
  CHECK(diagram_chart(normal_form_diagram(), "mu", "period").markers.at(0).at ==
        Vec{0, 2 * std::numbers::pi});
}

TEST_CASE("a Hopf curve tells where stability is lost, and how") {
  Branch curve{.kind = Kind::hopf};
  for (const auto& [unstable, l1] : {std::pair{0, -1.0}, {0, 0.0}, {0, 1.0}, {0, 2.0}, {2, 3.0}}) {
    curve.solutions.push_back({.unstable = unstable, .l1 = l1});
  }
  curve.solutions.resize(7);
  std::string found;
  for (const Stretch& stretch : stretches(curve, {}))
    found += stretch.key.unicode() + " to " + std::to_string(stretch.last) + "; ";
  CHECK(found ==
        "Hopf, supercritical to 1; Hopf, subcritical to 3; Hopf, already unstable to 5; Hopf, stability "
        "unknown to 6; ");
}

TEST_CASE("a stable stretch of any kind lies over an unstable one of any other") {
  for (int kind = 0; !to_string(static_cast<Kind>(kind)).empty(); ++kind) {
    const Branch branch{.kind = static_cast<Kind>(kind),
                        .solutions = {{.unstable = 0}, {.unstable = 0}, {.unstable = 1}}};
    if (branch.kind == Kind::watch) continue;
    CHECK(stretches(branch, {}).at(0).layer > lone_dots_layer);
    CHECK(stretches(branch, {}).at(1).layer < lone_dots_layer);
  }
}

TEST_CASE("the curve of a watched quantity is one line, named after it") {
  const Branch curve{.kind = Kind::watch,
                     .solutions = {{.aux = {3, 1e-12}, .unstable = 0}, {.aux = {0, 0}, .unstable = 2}}};
  const std::vector<Stretch> found = stretches(curve, std::vector<std::string>{"H1", "H2"});
  REQUIRE(found.size() == 1);
  CHECK(found[0].key.unicode() == "H₂ = 0");
}

TEST_CASE("regions with one label share a shade and a line of the legend") {
  const auto square = [](double a, double b) { return Outline{{a, a}, {b, a}, {b, b}, {a, b}, {a, a}}; };
  const Result result{
      .command = "diagram",
      .states = {"y1"},
      .ranges = {{"p", 0, 9}, {"q", 0, 9}},
      .regions = {{.boundary = square(0, 9), .holes = {square(2, 7)}, .label = "stable: y1 > 0"},
                  {.boundary = square(2, 7), .holes = {square(4, 5)}, .label = "no stable equilibrium"},
                  {.boundary = square(4, 5), .label = "stable: y1 > 0"}}};
  const std::vector<Area> areas = diagram_chart(result, "p", "q").areas;
  REQUIRE(areas.size() == 3);
  CHECK(areas[0].rings.size() == 2);
  CHECK(areas[0].colour == areas[1].colour);
  CHECK(areas[0].colour != areas[2].colour);
  const std::string svg = draw_figures(result).at(0).content;
  CHECK(mentions(svg, "no stable equilibrium"));
  CHECK(svg.find(">stable: ") == svg.rfind(">stable: "));
}

TEST_CASE("the letter of a narrow region points at it") {
  const Result result{
      .command = "diagram",
      .ranges = {{"p", 0, 9}, {"q", 0, 9}},
      .regions = {{{{4, 0}, {4.01, 0}, {4.01, 9}, {4, 9}, {4, 0}}, {}, {4.005, 5}, {}, "stable"}}};
  const std::string svg = draw_figures(result).at(0).content;
  CHECK(svg.find(">A<") != svg.rfind(">A<"));  // In the panel, and in the legend.
}

TEST_CASE("however crowded, each point is named in a label or counted in the footnote") {
  const std::vector<Marker> some{{.label = "H", .id = 7}, {.label = "LP", .id = 4}, {.label = "H", .id = 5},
                                 {.label = "H", .id = 6}, {.label = "H", .id = 1},  {.label = "H", .id = 2}};
  std::vector<const Marker*> pointers(some.size());
  std::ranges::transform(some, pointers.begin(), [](const Marker& marker) { return &marker; });
  CHECK(joint_label(pointers).runs().at(1).characters == "1,2,5–7");
  CHECK(joint_label(pointers).runs().at(2).characters == ", LP");

  const auto crowd = [](int across, int up) {
    Chart chart;
    for (int i = 0; i < across * up; ++i)
      chart.markers.push_back(
          {.at = {1.0 * (i % across), std::floor(1.0 * i / across)}, .label = "H", .id = i + 1});
    return to_svg({.panels = {chart}}, {});
  };
  const std::string row = crowd(200, 1);
  std::set<int> named;
  const std::regex run(R"((?:">|,)(\d+)(?:–(\d+))?(?=,|</tspan))");
  for (std::sregex_iterator match(row.begin(), row.end(), run), end; match != end; ++match) {
    const int first = std::stoi(match->str(1));
    for (int id = first; id <= (match->length(2) > 0 ? std::stoi(match->str(2)) : first); ++id)
      named.insert(id);
  }
  CHECK(named.size() == 200);
  CHECK_FALSE(mentions(row, "No room"));
  CHECK(mentions(crowd(40, 30), "No room to label"));
}

TEST_CASE("quantities have their closed-form values") {
  const Result result = normal_form_diagram();
  const Solution cycle = circular_cycle(0.25);
  CHECK(find_quantity(result, "norm").value(cycle, 0) == doctest::Approx(0.5));
  CHECK(find_quantity(result, "min:y").value(cycle, 0) == -0.5);
  const std::vector<std::string> derivative{"x'"};
  const Chart chart = orbit_chart(result, std::vector<Orbit>{{&cycle.profile}}, "y", derivative);
  for (const Vec point : chart.lines.at(0).points) CHECK(std::abs(point.y + point.x) < 1e-3);  // x' = -y
}

TEST_CASE("of two long arrays, the liveliest member of each is shown") {
  Result result;
  Solution low;
  Solution high;
  for (int i = 0; i < 2000; ++i) {
    result.states.push_back((i < 1000 ? "u" : "v") + std::to_string(i % 1000));
    low.state.push_back(1);
    high.state.push_back(1 + std::sin(std::numbers::pi * (i % 1000) / 1000));
  }
  result.branches.push_back({.solutions = {low, high}});
  CHECK(telling_states(result) == std::vector<std::string>{"u500", "v500"});
}

TEST_CASE("of many states, those that tell the equilibria apart are shown") {
  const Solution cycle{.period = 1, .min = {1, -9, 1, -9, 1, -9}, .max = {2, 9, 2, 9, 2, 9}};
  const Result result{
      .states = {"x", "u", "y", "v", "z", "w"},
      .branches = {{.solutions = {{.state = {1, 0, 1, 0, 1, 0}}, {.state = {2, 0, 2, 0, 2, 0}}}},
                   {.kind = Kind::cycle, .solutions = {cycle}}}};
  CHECK(telling_states(result) == std::vector<std::string>{"x", "y", "z"});
}

TEST_CASE("a state that never changes gets no panel") {
  const Result result{.states = {"a", "b", "c"}, .trajectory = {{0, 1}, {{0, 0}, {1e-9, 2e-9}, {7, 7}}}};
  CHECK(telling_states(result) == std::vector<std::string>{"b"});
}

TEST_CASE("an incomplete simulation is cut off only where it blows up") {
  Result result{.states = {"spike", "pole"}, .trajectory = {.state = {{}, {}}}};
  for (int i = 0; i < 1000; ++i) {
    result.trajectory.t.push_back(i);
    result.trajectory.state[0].push_back(i == 500 ? 100 : std::sin(i));
    result.trajectory.state[1].push_back(1e3 / (1000 - i));
  }
  const std::vector<Orbit> orbit{{.trajectory = &result.trajectory, .incomplete = true}};
  CHECK(fit(orbit_chart(result, orbit, "t", {&result.states[0], 1})).y.high > 100);
  CHECK(fit(orbit_chart(result, orbit, "t", {&result.states[1], 1})).y.high < 100);
}

TEST_CASE("a bare quasi-polynomial is drawn by its roots") {
  Result result = normal_form_diagram();
  result.states.clear();
  CHECK(diagram_quantities(result) == std::vector<std::string>{"roots", "unstable"});
  const Chart counts = diagram_chart(result, "mu", "unstable");
  for (const Vec point : counts.lines.at(1).points) CHECK((point.y == 2 || point == Vec{0, 0}));
}

TEST_CASE("a repeated root is one marker with its multiplicity") {
  const Chart chart = roots_chart({.solution = {.roots = {0.5, -1, -1}}, .right_of = -3});
  REQUIRE(chart.markers.size() == 2);
  CHECK(chart.markers[0].key.unicode() == "unstable");
  CHECK(chart.markers[1].label.unicode() == "×2");
  CHECK(fit(chart).x.low <= -3);
}

TEST_CASE("settings choose the quantity, the limits, the size and the title") {
  const Result result = normal_form_diagram();
  const std::vector<FigureFile> files = draw_with(
      result, {.y = {"max:y"},
               .appearance = {.x = {-1, -0.5}, .width = 300, .height = 200, .title = "Below mu = 0"}});
  REQUIRE(files.size() == 1);
  CHECK(mentions(files[0].content, R"(width="300" height="200")"));
  CHECK(mentions(files[0].content, "<title>Below μ = 0</title>"));
  CHECK_FALSE(mentions(files[0].content, "cycle"));  // The legend lists only what is in view.

  CHECK_THROWS_WITH_AS(draw_with(result, {.y = {"z"}}),
                       doctest::Contains("unknown quantity 'z'; choose from mu"), InputError);
  CHECK_THROWS_WITH_AS(draw_with(result, {.figure = "phase-1"}), doctest::Contains("phase-2"), InputError);
  CHECK_THROWS_AS(draw_with(result, {.figure = "multipliers-2", .x = "x"}), InputError);
  CHECK_THROWS_AS(draw_figures(std::vector{result, result}, {}), InputError);
}

TEST_CASE("extreme values and sizes leave no trace in the coordinates") {
  for (const double value : {0.0, 1e-320, 1e-200, 1e299, 1.7e308, -1.7e308, std::nan(""), HUGE_VAL}) {
    Result result = normal_form_diagram();
    result.branches[0].solutions[2].state = {value, -value};
    result.points[0].solution.state = {value, value};
    for (const PlotSettings& settings :
         {PlotSettings(),
          PlotSettings{.appearance = {.y = {.logarithmic = true}, .width = 96, .height = 96}}}) {
      for (const FigureFile& file : draw_with(result, settings)) {
        CHECK_FALSE(mentions(file.content, "nan"));
        CHECK_FALSE(mentions(file.content, "inf"));
        CHECK_FALSE(mentions(file.content, "width=\"-"));
        CHECK(file.content.size() < 50000);
      }
    }
  }
}

TEST_CASE("the user's names stay plain text in figures and in the report") {
  Result result = normal_form_diagram();
  result.model_name = "<b>{{result}}";
  result.states[0] = "<b>x";
  result.source = "# </script><b>";
  result.warnings = {"<!-- <b>"};
  for (const FigureFile& file : draw_with(result, {.appearance = {.title = "<b>"}}))
    CHECK_FALSE(mentions(file.content, "<b>"));
  const std::string page = make_report(result);
  CHECK_FALSE(mentions(page, "<b>"));
  CHECK(mentions(page, "<h1>&lt;b&gt;{{result}}</h1>"));
  CHECK(mentions(page, R"(# \u003c/script>)"));
}

TEST_CASE("a heat map places its cells from the lowest row, and stays small") {
  const std::string small = draw_heat_map({.x = {"a", 0, 1},
                                           .y = Range{"b", 0, 1},
                                           .columns = 3,
                                           .values = {0, 0, 1, 1, 1, std::nan("")},
                                           .categories = {{"calm"}, {"wild"}}});
  for (const char* part : {R"(d="m0 0h2")", R"(d="m2 0h1m-3 1h2")", R"(d="m2 1h1")", ">wild<", ">no value<"})
    CHECK(mentions(small, part));

  HeatMap large{.x = {"a", 1, 100, true},
                .y = Range{"b", 0, 1},
                .columns = 400,
                .quantity = "growth",
                .diverging = true};
  for (int row = 0; row < 400; ++row) {
    for (int column = 0; column < 400; ++column)
      large.values.push_back(std::hypot(row - 100, column - 150) - 120);
  }
  CHECK(draw_heat_map(large).size() < 150000);
  CHECK_THROWS_AS(draw_heat_map(large, {.x = {.logarithmic = false}}), InputError);
}

}  // namespace
}  // namespace taufold::output::figures

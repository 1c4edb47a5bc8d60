// What the user chooses of a figure: labels, branches, titles and colours.
#include <doctest/doctest.h>

#include <cmath>
#include <regex>
#include <set>

#include "output/figures/diagram_chart.hpp"
#include "taufold/diagram.hpp"
#include "taufold/figures.hpp"

namespace taufold::output::figures {
namespace {

using Words = std::set<std::string>;

/// Hopf points at tau = pi/2 + 2 pi n, of which only the first is a threshold.
Result delayed_feedback(double longest) {
  return compute_diagram(Model::from_text("par tau=1\nx' = -x(t-tau)"),
                         {.vary = {{"tau", 0, longest}}, .cycles = false});
}

/// Branch 1 is the origin. Unstable cycles leave it at mu = 0, and turn stable at mu = -1.
const Result& hard_oscillator() {
  static const Result result = compute_diagram(
      Model::from_text("par mu=-2\nq = x^2 + y^2\ng = mu + 2*q - q^2\nx' = g*x - y\ny' = g*y + x"),
      {.vary = {{"mu", -2, 1}}, .at = {{"mu", -0.5}}});
  return result;
}

std::string main_figure(const Result& result, const PlotSettings& settings = {}) {
  return draw_figures(result, settings).at(0).content;
}

Words matches_in(const std::string& svg, const char* pattern) {
  Words found;
  const std::regex regex(pattern);
  for (std::sregex_iterator match(svg.begin(), svg.end(), regex), end; match != end; ++match)
    found.insert(match->str(1) + match->str(2));
  return found;
}

Words labels_in(const std::string& svg) { return matches_in(svg, R"(>([A-Z]+)<tspan[^>]*>([^<]+)<)"); }

bool has_text(const std::string& svg, std::string_view part) { return svg.find(part) != std::string::npos; }

TEST_CASE("labels are numbered within their kind, and a crowd has only those of its thresholds") {
  CHECK(labels_in(main_figure(hard_oscillator(), {.labels = {"thresholds"}})) == Words{"H1", "LPC1"});
  CHECK(labels_in(main_figure(delayed_feedback(15))) == Words{"H1", "H2", "H3"});
  const Result crowded = delayed_feedback(60);
  CHECK(labels_in(main_figure(crowded)) == Words{"H1"});
  CHECK(labels_in(main_figure(crowded, {.appearance = {.x = {5, 15}}})) == Words{"H2", "H3"});
  // The origin is stable where sin(p) > 0.9999, and for p < -1.
  const Result windows = compute_diagram(
      Model::from_text("par p=0\ng = (0.9999 - sin(p))*(p + 1)/40\nx' = g*x - y\ny' = g*y + x"),
      {.vary = {{"p", -3, 30}}, .cycles = false});
  CHECK(labels_in(main_figure(windows, {.labels = {"thresholds"}})).size() > 2);
  CHECK(labels_in(main_figure(windows)) == Words{"H1"});
  CHECK(labels_in(main_figure(crowded, {.labels = {"all"}})).size() == 10);
  CHECK(labels_in(main_figure(crowded, {.labels = {"hopf"}})).size() == 10);
  CHECK(labels_in(main_figure(crowded, {.labels = {"thresholds", "h7"}})) == Words{"H1", "H7"});
  CHECK(labels_in(main_figure(crowded, {.labels = {"none"}})).empty());
  CHECK(labels_in(main_figure(hard_oscillator(), {.labels = {"LPC", "torus"}})) == Words{"LPC1"});
  CHECK_THROWS_WITH_AS(main_figure(crowded, {.labels = {"H11"}}),
                       doctest::Contains("unknown label 'H11'; choose from none, thresholds, all, hopf, H1"),
                       InputError);
  CHECK_THROWS_AS(main_figure(crowded, {.labels = {"none", "H1"}}), InputError);
}

TEST_CASE("branches are chosen by id, kind and stability, and keep the points that lie on them") {
  const Result& result = hard_oscillator();
  const auto drawn = [&](const std::vector<std::string>& branches) {
    const Chart chart = diagram_chart(result, "mu", "max:x", Selection(result, {.branches = branches}));
    std::multiset<std::string> keys;
    for (const Line& line : chart.lines) keys.insert(line.key.unicode());
    for (const Marker& marker : chart.markers) keys.insert(marker.label.unicode());
    std::string listed;
    for (const std::string& key : keys) listed += key + "; ";
    return listed;
  };
  CHECK(drawn({"1"}) == "H; M; stable equilibrium; unstable equilibrium; ");
  CHECK(drawn({"cycle"}) == "H; LPC; M; M; stable cycle; unstable cycle; ");
  CHECK(drawn({"stable"}) == "H; LPC; M; M; stable cycle; stable equilibrium; ");
  CHECK(drawn({"cycle", "stable"}) == "LPC; M; stable cycle; ");
  CHECK(drawn({"all", "unstable"}) == "H; LPC; M; unstable cycle; unstable equilibrium; ");
  CHECK(draw_figures(result, {.branches = {"equilibrium"}}).size() == 1);
  CHECK_THROWS_WITH_AS(drawn({"3"}), doctest::Contains("unknown branch '3'"), InputError);
  CHECK_THROWS_WITH_AS(drawn({"fold"}), doctest::Contains("nothing to draw"), InputError);
  CHECK_THROWS_WITH_AS(main_figure(find_roots(Model::from_text("x' = -x")), {.branches = {"1"}}),
                       doctest::Contains("only a diagram"), InputError);
}

TEST_CASE("axes take the user's titles, one for each panel") {
  const std::vector<FigureFile> files = draw_figures(
      hard_oscillator(), {.appearance = {.xlabel = "gain mu", .ylabels = {"position", "speed"}}});
  REQUIRE(files.size() == 1);
  CHECK(has_text(files[0].content, "<title>position, speed against gain μ</title>"));
  CHECK_THROWS_WITH_AS(main_figure(hard_oscillator(), {.appearance = {.ylabels = {"position"}}}),
                       doctest::Contains("2 panels, but 1 title"), InputError);
}

TEST_CASE("colours go to what they name, or to the lines in order, or turn grey") {
  const auto coloured = [](const std::vector<std::string>& colours) {
    return main_figure(hard_oscillator(), {.appearance = {.colours = colours}});
  };
  const auto wide_lines = [&](const std::vector<std::string>& colours) {
    return matches_in(coloured(colours), R"re(stroke="(#\w+)" stroke-width="(2\.4|1\.9)")re");
  };
  // Stable cycles are 2.4 wide, and unstable ones 1.9.
  CHECK(wide_lines({"cycle=#123"}) == Words{"#1232.4", "#1231.9"});
  CHECK(wide_lines({"2=#123", "Unstable Cycle=#ABCDEF"}) == Words{"#1232.4", "#abcdef1.9"});
  CHECK(wide_lines({"red", "black"}) == Words{"#0002.4", "#0001.9"});
  CHECK(has_text(coloured({"2=red"}), "stable cycle, branch 2"));
  CHECK(has_text(coloured({"hopf=#456"}), R"(fill="#fff" stroke="#456")"));
  for (const std::string& colour : matches_in(coloured({"grey"}), R"re(="(#)(\w+)")re"))
    CHECK_MESSAGE(std::regex_match(colour, std::regex(R"(#(\w\w?)\1\1)")), colour);

  const Result run = simulate(Model::from_text("u' = v\nv' = -u\ninit u=1"), {.time = 7});
  const std::string series = main_figure(run, {.one_panel = true, .appearance = {.colours = {"v=#123"}}});
  CHECK(has_text(series, R"(stroke="#123" stroke-width="1.4" stroke-dasharray)"));

  for (const char* bad : {"cycle=rouge", "cycle=#12", "cycle=#123\"", "=red", "cycles=red", "9=red", ""})
    CHECK_THROWS_AS(coloured({bad}), InputError);
}

}  // namespace
}  // namespace taufold::output::figures

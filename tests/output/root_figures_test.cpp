#include <doctest/doctest.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <numbers>

#include "output/figures/axis.hpp"
#include "output/figures/diagram_chart.hpp"
#include "output/figures/orbit_charts.hpp"
#include "taufold/diagram.hpp"

namespace taufold::output::figures {
namespace {

TEST_CASE("each line of real parts follows one root, where the list of roots grows and shrinks") {
  // Besides -0.3, the roots solve z = -a exp(-z tau). So |z| = |a| exp(-tau Re z), and the kth pair has
  // 0 < tau Im z - 2 pi k < pi, or pi less if a < 0. On the edge of the domain the steps are long.
  const std::string equations = "x' = -a*x(t-tau)\ny' = -0.3*y\n";
  for (const auto& [fixed, domain, varied] : {std::tuple{1, "", Range{"tau", 0.5, 30}},
                                              {1, "", {"a", 0.5, 60}},
                                              {-15, "domain x >= 0", {"tau", 0.05, 12}}}) {
    const Range range = varied;
    const int strength = fixed;
    const Model model = Model::from_text("par tau=1, a=" + std::to_string(fixed) + "\n" + equations + domain);
    const Result result = compute_diagram(model, {.vary = {range}, .cycles = false});
    const auto root_at = [&](Vec point) {
      if (std::abs(point.y + 0.3) < 1e-9) return -1;
      const double a = range.name == "a" ? point.x : strength;
      const double tau = range.name == "tau" ? point.x : 1;
      const double omega = std::sqrt(std::abs(std::pow(a * std::exp(-tau * point.y), 2) - point.y * point.y));
      return static_cast<int>(omega * tau / (2 * std::numbers::pi) + (a < 0 ? 0.75 : 0.25));
    };
    std::map<int, double> drawn_length;
    for (const Line& line : diagram_chart(result, range.name, "roots").lines) {
      for (const Vec point : line.points) CHECK(root_at(point) == root_at(line.points[0]));
      drawn_length[root_at(line.points[0])] += line.points.back().x - line.points[0].x;
    }
    // Nor is a line broken while its root is listed.
    const std::vector<Solution>& rows = result.branches.at(0).solutions;
    for (const int root : {-1, 0, 1, 2, 3, 4, 5}) {
      const auto lists = [&](const Solution& s) {
        return std::ranges::any_of(s.roots, [&](auto z) {
          return root_at({s.parameters[0], z.real()}) == root;
        });
      };
      double listed = 0;
      for (std::size_t i = 1; i < rows.size(); ++i) {
        if (lists(rows[i - 1]) && lists(rows[i])) listed += rows[i].parameters[0] - rows[i - 1].parameters[0];
      }
      CHECK(drawn_length[root] == doctest::Approx(listed));
    }
    CHECK(drawn_length[2] > 0.4 * range.high);
  }
}

TEST_CASE("the line of a pair forks where it becomes two real roots") {
  // The roots are -1 +- sqrt(p).
  const Result result =
      compute_diagram(Model::from_text("par p=0\nx' = -x + y\ny' = p*x - y"), {.vary = {{"p", -1, 0.25}}});
  const Chart chart = diagram_chart(result, "p", "roots");
  REQUIRE(chart.lines.size() == 2);
  CHECK(chart.lines[0].points.front().x == -1);
  CHECK(chart.lines[1].points.front().y == doctest::Approx(-1));
  const auto [low, high] = std::minmax(chart.lines[0].points.back().y, chart.lines[1].points.back().y);
  CHECK(std::hypot(low + 1.5, high + 0.5) < 1e-9);
}

TEST_CASE("the spectrum keeps the leading pair apart, and all roots that are not stable") {
  Result result{.command = "roots", .points = {{.solution = {.roots = {{-0.08, 0.4}, {-0.08, -0.4}}}}}};
  std::vector<std::complex<double>>& roots = result.points[0].solution.roots;
  for (int k = 1; k < 10; ++k) roots.insert(roots.end(), {{-10.0 - k, 20.0 * k}, {-10.0 - k, -20.0 * k}});
  const PlotArea frame = fit(roots_chart(result.points[0]));
  CHECK(frame.y.fraction(0.4) - frame.y.fraction(-0.4) > 0.07);
  CHECK(frame.x.fraction(0) - frame.x.fraction(-0.08) > 0.07);
  CHECK(draw_figures(result).at(0).content.find("out of view") != std::string::npos);
  const std::string whole = draw_figures(result, {.appearance = {.x = {-20, 1}}}).at(0).content;
  CHECK(whole.find("out of view") == std::string::npos);
  CHECK(whole.find(">100<") != std::string::npos);

  roots.insert(roots.begin(), {{2, 0.1}, {2, -0.1}, {1, 30}, {1, -30}});
  CHECK(fit(roots_chart(result.points[0])).y.high > 30);
}

}  // namespace
}  // namespace taufold::output::figures

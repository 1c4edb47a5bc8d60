#include <doctest/doctest.h>

#include <cmath>
#include <nlohmann/json.hpp>
#include <numbers>

#include "output/figures/orbit_charts.hpp"
#include "output/report/excerpt.hpp"
#include "output/report/report.hpp"
#include "taufold/output.hpp"

namespace taufold::output {
namespace {

/// The unit circle, with a spike of one row in x.
Result long_simulation(int rows, int spike) {
  Result result{.command = "simulate", .states = {"x", "y"}, .trajectory = {.state = {{}, {}}}};
  for (int row = 0; row < rows; ++row) {
    const double t = row / 1000.0;
    result.trajectory.t.push_back(t);
    result.trajectory.state[0].push_back(row == spike ? 1.5 : std::cos(t));
    result.trajectory.state[1].push_back(std::sin(t));
  }
  return result;
}

/// A branch of cycles with a mark at every other row. It loses stability after row 50.
Result wide_diagram(int states, int rows, int times) {
  Result result{.command = "diagram", .ranges = {{"p", 0, 1}}, .branches = {{.id = 1, .kind = Kind::cycle}}};
  Solution cycle{.period = 2 * std::numbers::pi, .profile = long_simulation(times, -1).trajectory};
  cycle.profile.state.resize(states, std::vector(cycle.profile.state[0]));
  for (int i = 0; i < states; ++i) result.states.push_back("u" + std::to_string(i));
  for (int row = 0; row < rows; ++row) {
    cycle.parameters = {row / (rows - 1.0)};
    cycle.state = cycle.min = cycle.max = std::vector(states, std::sqrt(row));
    cycle.unstable = row > 50 ? 1 : 0;
    result.branches[0].solutions.push_back(cycle);
    if (row % 2 == 0) result.points.push_back({row / 2 + 1, Kind::mark, 1, cycle});
  }
  return result;
}

nlohmann::json document_in_report(const Result& result) {
  const std::string page = make_report(result);
  CHECK(page.size() < 5'000'000);
  const std::string opening = "id=\"result\">";
  const std::size_t first = page.find(opening) + opening.size();
  auto document = nlohmann::json::parse(page.substr(first, page.find("</script>", first) - first));
  CHECK(document["notes"].size() == 1);
  return document;
}

}  // namespace

TEST_CASE("a long simulation is written in pieces, and its report and figures keep every extreme") {
  const Result result = long_simulation(300'000, 123'457);
  std::size_t longest = 0;
  write_json(result, [&](std::string_view piece) { longest = std::max(longest, piece.size()); });
  CHECK(longest < 2'000'000);

  const auto trajectory = document_in_report(result)["trajectory"];
  CHECK(std::ranges::max(trajectory["state"]["x"].get<std::vector<double>>()) == 1.5);
  CHECK(trajectory["t"].back() == 299.999);

  figures::Orbit orbit{&result.trajectory};
  const auto points_against = [&](const std::string& x, const std::string& y) {
    return figures::orbit_chart(result, {&orbit, 1}, x, {&y, 1}).lines.at(0).points;
  };
  for (const std::string x : {"t", "y"}) {
    const figures::Polyline points = points_against(x, "x");
    CHECK(points.size() < 40'000);
    CHECK(std::ranges::max(points, {}, &figures::Vec::y).y == doctest::Approx(1.5));
  }
  // No chord cuts into the circle by as much as a fifth of a pixel.
  const Result plain = long_simulation(300'000, -1);
  orbit.trajectory = &plain.trajectory;
  const figures::Polyline circle = points_against("x", "y");
  double nearest = 1;
  for (std::size_t i = 1; i < circle.size(); ++i)
    nearest = std::min(nearest, figures::distance_to_segment({0, 0}, circle[i - 1], circle[i]));
  CHECK(nearest > 0.999);
}

TEST_CASE("the report of a diagram with many states keeps every row and point") {
  const auto document = document_in_report(wide_diagram(100, 100, 100));
  CHECK(document["branches"][0]["unstable"].size() == 100);
  CHECK(document["points"].size() == 50);
  CHECK(document["points"][7]["profile"]["state"]["u0"].size() == 100);
}

TEST_CASE("the shortest excerpt of a branch keeps its ends and its changes of stability") {
  const Result result = wide_diagram(1, 101, 3);
  const Result excerpt = make_excerpt(result, result.states, last_excerpt_level);
  std::vector<double> kept;
  for (const Solution& row : excerpt.branches.at(0).solutions) kept.push_back(row.parameters[0]);
  CHECK(kept == std::vector{0.0, 0.5, 0.51, 1.0});
}

}  // namespace taufold::output

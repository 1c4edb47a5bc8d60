// Whole diagrams of models whose cycles are dear to follow. The periods are those of LSODA runs.
#include "tests/diagram/cycle_support.hpp"

namespace taufold::testing {

TEST_CASE("a burster's spiking is reached, whatever its unstable cycles cost") {
  const Result result = cycle_diagram(paper_model("hindmarsh-rose"),
                                      {.vary = {{"I", 0, 6}}, .at = {{"I", 4.02}, {"I", 4.5}, {"I", 5.7}}});
  for (const auto& [value, period] : {std::pair(4.02, 19.81091), {4.5, 14.153038}, {5.7, 8.078438}}) {
    const std::vector<Solution> cycles = stable_cycles_at(result, value);
    REQUIRE(cycles.size() == 1);
    CHECK(period_of(cycles[0]) == within(period, 1e-6));
  }
}

TEST_CASE("each turn of a branch through its canards has a fold") {
  // After Wilson, Spikes, Decisions and Actions (1999), chapter 10.
  const Result result = cycle_diagram(
      "par I=0.6\nv' = -(17.8 + 47.6*v + 33.8*v^2)*(v - 0.5) - (26*r + 4*h)*(v + 0.95) - 0.1*c*(v - 1.2) + "
      "I\n"
      "r' = (1.24 + 3.7*v + 3.2*v^2 - r)/4.2\nc' = (8*(v + 0.725)^2 - c)/14\nh' = (3*c - h)/45\n"
      "init v=-0.7, r=0.24, c=0.15, h=0.37",
      {.vary = {{"I", 0, 2}}});
  const std::vector<Solution> folds = solutions_of_kind(result, Kind::cycle_fold);
  REQUIRE(!folds.empty());
  for (const Branch& branch : branches_of_kind(result, Kind::cycle)) {
    const std::vector<Solution>& rows = branch.solutions;
    CHECK(rows.size() > 1);
    const double least = std::ranges::min_element(rows, {}, &Solution::parameters)->parameters[0];
    if (least > std::min(rows.front().parameters[0], rows.back().parameters[0]) - 1e-6) continue;
    CHECK(
        std::ranges::any_of(folds, [&](const Solution& fold) { return fold.parameters[0] < least + 1e-6; }));
  }
}

TEST_CASE("a fold beside a homoclinic orbit is where stability ends") {
  // The saddle quantity is positive, so the cycles next to the homoclinic orbit are unstable.
  const Result result = cycle_diagram(
      "par S=1\nx' = 0.1 + (S*x)^3/((S*x)^3 + (2.8*c)^3 + 1) - x\n"
      "a' = (x - a)/20\nb' = (a - b)/20\nc' = (b - c)/20\ninit x=0.1, a=0.1, b=0.1, c=0.1",
      {.vary = {{"S", 1, 4}}, .at = {{"S", 3}}});
  REQUIRE(stable_cycles_at(result, 3).size() == 1);
  CHECK(period_of(stable_cycles_at(result, 3)[0]) == within(147.8450134, 1e-6));
  const std::vector<Solution> connections = solutions_of_kind(result, Kind::homoclinic);
  REQUIRE(connections.size() == 2);
  for (const Solution& connection : connections) CHECK(connection.unstable == 1);
}

TEST_CASE("two delayed cycles glue into one that is symmetric") {
  const Result result = cycle_diagram("par tau=1\nx' = x(t-tau) - x(t-tau)^3",
                                      {.vary = {{"tau", 0.5, 1.45}}, .at = {{"tau", 1.3}, {"tau", 1.4}}});
  CHECK(stable_cycles_at(result, 1.3).size() == 2);
  const std::vector<Solution> glued = stable_cycles_at(result, 1.4);
  REQUIRE(glued.size() == 1);
  CHECK(glued[0].max[0] == within(-glued[0].min[0], 1e-6));
}

}  // namespace taufold::testing

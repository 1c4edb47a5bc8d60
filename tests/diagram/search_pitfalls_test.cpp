// Ways in which a simulation can mislead, and attractors that only the scan shows.
#include <atomic>

#include "tests/diagram/cycle_support.hpp"

namespace taufold::testing {
namespace {

bool lists(const Result& result, AttractorKind kind) {
  return std::ranges::count(result.attractors, kind, &Attractor::kind) > 0;
}

/// The periods of the stable cycles on branches at the value, interpolated, in order.
std::vector<double> stable_periods(const Result& result, double value) {
  std::vector<double> periods;
  for (const Branch& branch : branches_of_kind(result, Kind::cycle)) {
    for (std::size_t k = 1; k < branch.solutions.size(); ++k) {
      const Solution& a = branch.solutions[k - 1];
      const Solution& b = branch.solutions[k];
      const double share = (value - a.parameters[0]) / (b.parameters[0] - a.parameters[0]);
      if (share >= 0 && share < 1 && a.unstable == 0 && b.unstable == 0)
        periods.push_back(std::lerp(period_of(a), period_of(b), share));
    }
  }
  std::ranges::sort(periods);
  return periods;
}

}  // namespace

TEST_CASE("a state may pass zero through a gap too narrow for any probe") {
  // The rate of z is positive at z = 0, except in a sliver about x = 1 that the ring passes once a turn.
  const Result result = cycle_diagram(
      "par p=1\n" + ring("p*(1 - q)") + "z' = 1 - z - 40*exp(-20000*(x - 1)^2)", {.vary = {{"p", 1, 2}}});
  CHECK(!lists(result, AttractorKind::unbounded));
  CHECK(only_branch(result).solutions.front().min[2] < -1);
  REQUIRE(stable_periods(result, 1.5).size() == 1);
  CHECK(stable_periods(result, 1.5).at(0) == within(full_turn));
}

TEST_CASE("a population that recruits with a lag does not leave the orthant in a deep trough") {
  const Result result = cycle_diagram(
      "par p=0.618\nx' = 0.106*(6.8*x(t-0.301)/(1 + x(t-0.301)^6) - 1.24*x - 2.13*y*x/(1 + p*x))\n"
      "y' = 0.0247*(2.13*y*x/(1 + p*x) - 0.0592*y + 0.0109)\ndomain x >= 0, y >= 0",
      {.vary = {{"p", 0.6, 0.63}}});
  CHECK(!lists(result, AttractorKind::unbounded));
  CHECK(stable_periods(result, 0.618).size() == 1);
}

TEST_CASE("a slow spiral is no cycle") {
  // Dulac's function 1/(xy) rules out cycles.
  const Result result = cycle_diagram(
      "par p=1\nx' = x*(9/(1 + (x/14)^7) - 1 - 8*y)\ny' = 0.02*y*(x - p)\ndomain x >= 0, y >= 0",
      {.vary = {{"p", 0.5, 1.5}}});
  CHECK(!lists(result, AttractorKind::cycle));
}

TEST_CASE("an equilibrium whose roots decide nothing is tried by simulation") {
  const auto warnings = [](const std::string& rate) {
    const Model model = Model::from_text("par p=1\nx' = " + rate + "\ny' = p - y\ndomain x >= 0");
    return compute_diagram(model, {.vary = {{"p", 1, 2}}}).warnings;
  };
  CHECK(warnings("-x^2").empty());
  const std::vector<std::string> repelling = warnings("x^2*(1 - x)");
  REQUIRE(repelling.size() == 1);
  CHECK(repelling[0].find("orbits that begin beside it leave") != std::string::npos);
}

TEST_CASE("a cycle that attracts very weakly is solved for") {
  // The radius 1 has the multiplier exp(-4 pi p).
  const Result result =
      cycle_diagram("par p=1e-5\n" + ring("p*(1 - q)") + "init x=0.9", {.vary = {{"p", 1e-5, 2e-5}}});
  const Branch branch = only_branch(result);
  for (const Solution& cycle : branch.solutions) {
    CHECK(cycle.unstable == 0);
    CHECK(cycle.max[0] == within(1, 1e-3));
  }
}

TEST_CASE("a cycle in a face keeps its multipliers beside an invader that swings by many orders") {
  // The invader u has the mean rate -0.1 on the unit circle, but swings by exp(80).
  const Result result = cycle_diagram(
      "par p=1\n" + ring("1 - q + u") + "u' = u*(40*x(t-0.01) - 0.1 - p*u)\ninit x=1\ndomain u >= 0",
      {.vary = {{"p", 1, 2}}, .at = {{"p", 1.5}}});
  const Solution cycle = cycle_at(result, 1.5);
  CHECK(cycle.unstable == 0);
  CHECK(cycle.multipliers.at(1).real() == within(std::exp(-0.1 * full_turn), 1e-5));
}

TEST_CASE("made-up histories are no reason to say that a stage-structured population escapes") {
  const Result result = cycle_diagram(paper_model("harvested"), {.vary = {{"tau", 0, 6}}});
  CHECK(!lists(result, AttractorKind::unbounded));
}

TEST_CASE("a slow return from far out is neither chaos nor a torus") {
  // Two modes in resonance. The sum of squares E has E' <= -0.04 E + 0.2 sqrt(E), so all attractors have E
  // <= 25.
  const Result result = compute_diagram(Model::from_text("par s=0\n"
                                                         "p1'=-0.02*p1-((s+0.12)/2)*q1+p2*q1-p1*q2\n"
                                                         "q1'=-0.02*q1+((s+0.12)/2)*p1+p1*p2+q1*q2\n"
                                                         "p2'=-0.02*p2-s*q2-2*p1*q1\n"
                                                         "q2'=-0.02*q2+s*p2+(p1^2-q1^2)+0.1\n"),
                                        {.vary = {{"s", -0.8, 0.8}}});
  REQUIRE(lists(result, AttractorKind::equilibrium));
  for (const Attractor& attractor : result.attractors) {
    if (attractor.kind != AttractorKind::unknown) CHECK(std::ranges::max(attractor.max) <= 5);
  }
}

TEST_CASE("a branch from a long cycle of a cascade does not go on along its parent") {
  const Result result = cycle_diagram(
      "par p=2.8\nx' = 3.7642*(-y/0.107 - z/2.13)\ny' = 0.0068266*(x/59 + 0.176*y/0.107)\n"
      "z' = 0.135894*(0.118 + z/2.13*(3*x/59 - p))",
      {.vary = {{"p", 2.8, 6.25}}, .at = {{"p", 3.644602066876541}, {"p", 4.4706608700027575}}});
  // Rössler's system has one attractor there, of one loop and then of two. A loop takes about 2 pi / 0.0638.
  for (const auto& [value, loops] : {std::pair{3.0, 1}, std::pair{4.5, 2}}) {
    const std::vector<double> periods = stable_periods(result, value);
    REQUIRE(periods.size() == 1);
    CHECK(std::lround(periods[0] * 0.0638 / full_turn) == loops);
  }
}

TEST_CASE("the scan finds cycles that live on a short stretch, or between two attractors") {
  // The periods are those of Runge-Kutta runs.
  const Result sine = cycle_diagram("par tau=5\nx' = sin(x(t-tau))\ninit x=0.1", {.vary = {{"tau", 0.5, 6}}});
  REQUIRE(stable_periods(sine, 4.1).size() == 3);
  CHECK(stable_periods(sine, 4.1).back() == within(23.058, 2e-3));

  const Result wells = cycle_diagram("par tau=1\nx' = y\ny' = -0.2*y + x - x^3 + 0.25*(x(t-tau) - x)",
                                     {.vary = {{"tau", 0.1, 5}}});
  REQUIRE(stable_periods(wells, 4.7).size() == 3);
  CHECK(stable_periods(wells, 4.7)[1] == within(6.4813, 2e-3));
  // The cubic force turns every orbit back.
  CHECK(!lists(wells, AttractorKind::unbounded));
  for (const std::string& note : wells.notes) CHECK(note.find("escape") == note.npos);
}

TEST_CASE("a window of 1% in chaos is followed, with its mirror image") {
  // Sparrow, The Lorenz Equations (1982), chapter 4: the window is 99.524 < r < 100.795. The period is that
  // of a Runge-Kutta run.
  const Result result = cycle_diagram("par r=28\nx' = 10*(y - x)\ny' = x*(r - z) - y\nz' = x*y - 8/3*z",
                                      {.vary = {{"r", 30, 140}}});
  const std::vector<double> periods = stable_periods(result, 100.5);
  REQUIRE(periods.size() == 2);
  for (const double period : periods) CHECK(period == within(1.0962, 1e-3));
}

TEST_CASE("a cycle that can be invaded is no attractor, however rare the invader has become") {
  // On a cycle of y alone its mean is 0.45, so x grows at the rate 2 (1 - 0.45).
  const Result result = cycle_diagram(
      "par tau=1\nx' = 2*x*(1 - 2*x(t-tau) - y(t-tau))\ny' = 1.5*y*(0.9 - 2*y(t-tau) - x(t-tau))\n"
      "domain x >= 0, y >= 0",
      {.vary = {{"tau", 0.2, 2.5}}});
  REQUIRE(!result.attractors.empty());
  for (const Attractor& each : result.attractors) CHECK((each.max.empty() || each.max[0] > 0));
}

TEST_CASE("a crash that the past drives is no fall into a singular origin") {
  // Near the origin x grows at the rate 1, and y / x decays.
  const Result result = cycle_diagram(
      "par tau=1\nx' = x*(1 - x(t-tau)) - 0.8*x*y/(0.5 + x)\ny' = 0.3*y*(1 - y/x)\ndomain x >= 0, y >= 0",
      {.vary = {{"tau", 0.1, 4}}});
  CHECK(stable_periods(result, 3.7).size() == 1);
  for (const Attractor& each : result.attractors) CHECK(each.branch.has_value());
}

TEST_CASE("cycles that press against an Allee threshold as they grow end unbounded") {
  const Result result = cycle_diagram("par p=1\nx' = 1.53*p*x*(1 - x(t-1.25))*(x - 0.148)\ndomain x >= 0",
                                      {.vary = {{"p", 0.1, 3.9}}});
  const Branch branch = only_branch(result);
  CHECK(branch.ends[1] == End::unbounded);
  CHECK(branch.solutions.back().min[0] == within(0.148, 1e-3));
}

TEST_CASE("a diagram stops in the phase in which it is cancelled, and keeps what is finished") {
  for (const std::string phase :
       {"following cycles", "searching for attractors", "scanning for attractors"}) {
    CAPTURE(phase);
    std::atomic<bool> reached = false;
    int later_reports = 0;
    const auto progress = [&](std::string_view task, std::optional<double> /*fraction*/) {
      later_reports += reached ? 1 : 0;
      if (task == phase) reached = true;
    };
    const Result result =
        compute_diagram(Model::from_text("par p=1\n" + ring("p + q - q^2")), {.vary = {{"p", -1, 1}}},
                        {.progress = progress, .cancelled = [&] { return reached.load(); }});
    REQUIRE(result.warnings.size() == 1);
    CHECK(result.warnings[0].starts_with("interrupted"));
    CHECK(solutions_of_kind(result, Kind::hopf).size() == 1);
    CHECK(later_reports == 0);
  }
}

}  // namespace taufold::testing

// Cycles of the papers' models and of standard test problems, against other programs and against simulation.
#include "tests/diagram/cycle_support.hpp"

namespace taufold::testing {
namespace {

void check_maxima(const Solution& cycle, const std::vector<double>& expected) {
  for (std::size_t k = 0; k < expected.size(); ++k) CHECK(cycle.max[k] == within(expected[k]));
}

// Simulates until the transient has died, and compares the last period with the cycle.
void check_against_simulation(const std::string& name, const Range& range, double value, double duration) {
  INFO(name);
  const Model model = paper_model(name);
  const Solution cycle =
      cycle_at(cycle_diagram(model, {.vary = {range}, .at = {{range.name, value}}}), value);
  CHECK(cycle.unstable == 0);
  constexpr int rows = 1000;
  const double step = period_of(cycle) / rows;
  const Trajectory run =
      simulate(model, {.time = duration, .step = step}, {.set = {{range.name, value}}}).trajectory;
  for (std::size_t k = 0; k < run.state.size(); ++k) {
    const auto last = run.state[k].end() - 2;  // The very last row is off the grid.
    const auto [low, high] = std::minmax_element(last - rows, last);
    const double swing = cycle.max[k] - cycle.min[k];
    CHECK(std::abs(*low - cycle.min[k]) <= 5e-5 * swing + 1e-9);
    CHECK(std::abs(*high - cycle.max[k]) <= 5e-5 * swing + 1e-9);
    CHECK(std::abs(*last - last[-rows]) <= 1e-6 * swing + 1e-9);
  }
}

}  // namespace

TEST_CASE("cycles of the two-delay model match DDE-BIFTOOL") {
  const Result result =
      cycle_diagram(paper_model("two-delay-subsystem"), {.vary = {{"tau2", 0, 3}}, .at = {{"tau2", 0.95}}});
  const Solution small = cycle_at(result, 0.95);
  CHECK(period_of(small) == within(5.1998108595));
  CHECK(small.min[0] == within(1.8011675778));
  CHECK(small.max[0] == within(3.7279799563));
  CHECK(has_multiplier(small, 0.9570273756));

  const Branch branch = only_branch(result);
  CHECK(branch.ends == std::array{End::joined, End::range});
  const Solution& large = branch.solutions.back();
  CHECK(period_of(large) == within(11.543510039));
  CHECK(large.min[0] == within(0.24191268385));
  CHECK(large.max[0] == within(11.833364552));
  CHECK(has_multiplier(large, {0.2342141728, 0.1573800792}));
  CHECK(has_multiplier(large, {0.2342141728, -0.1573800792}));
}

TEST_CASE("one stable branch joins the Hopf points of the shared-prey model, as in AUTO-07p") {
  const Result result = cycle_diagram(paper_model("shared-prey"),
                                      {.vary = {{"k1", 0.1, 200}}, .at = {{"k1", 2.3}, {"k1", 50}}});
  const Branch branch = only_branch(result);
  CHECK(branch.ends == std::array{End::joined, End::joined});
  CHECK(branch.solutions.back().parameters[0] == within(133.6356462887, 1e-9));
  for (const Solution& cycle : branch.solutions) CHECK(cycle.unstable == 0);
  check_no_cycle_bifurcation(result);

  const Solution small = cycle_at(result, 2.3);
  CHECK(period_of(small) == within(8.1039858527));
  check_maxima(small, {0.4577386833, 1.4754981070, 1.7416154833});
  CHECK((has_multiplier(small, 0.776064007) && has_multiplier(small, 0.00434811329)));
  const Solution large = cycle_at(result, 50);
  CHECK(period_of(large) == within(11.3048812485));
  check_maxima(large, {0.5312219399, 1.0597787395, 6.1960147236});
  CHECK((has_multiplier(large, 0.738935151) && has_multiplier(large, 0.000525698117)));
}

TEST_CASE("the syrphid model has AUTO-07p's cycle, and none in the paper's Example 3.2") {
  const Model model = paper_model("syrphid");
  const Solution cycle = cycle_at(cycle_diagram(model, {.vary = {{"m", 0.5, 5}}, .at = {{"m", 1.2}}}), 1.2);
  CHECK(period_of(cycle) == within(17.4534469534));
  check_maxima(cycle, {2.4782750014});
  CHECK(has_multiplier(cycle, 0.732161631));

  const Result in_k =
      cycle_diagram(model, {.vary = {{"k", 0.3, 0.7}}, .at = {{"k", 0.47}}}, {.set = {{"m", 1.2}}});
  CHECK(count_branches(in_k, Kind::cycle) == 1);
  CHECK(cycles_at(in_k, 0.47).empty());
}

TEST_CASE("collocation and simulation agree on a cycle of each paper's model") {
  check_against_simulation("two-delay", {"tau2", 0, 2}, 1.5, 400);
  check_against_simulation("harvested", {"tau", 0, 6}, 1.2, 1500);
  check_against_simulation("shared-prey", {"k1", 1, 5}, 3, 600);
  check_against_simulation("syrphid", {"m", 1, 2}, 1.4, 600);
  check_against_simulation("state-dependent", {"E1", 0.2, 0.5}, 0.25, 1200);
}

TEST_CASE("Mackey-Glass cycles double as in DDE-BIFTOOL, to the depth that is asked") {
  const std::string text = "par tau=1\nx' = 2*x(t-tau)/(1 + x(t-tau)^10) - x\ndomain x >= 0";
  const Result result = cycle_diagram(text, {.vary = {{"tau", 0, 2}}, .at = {{"tau", 1}}, .attractors = 0});
  CHECK(period_of(cycle_at(result, 1)) == within(3.11654441288));
  CHECK(has_multiplier(cycle_at(result, 1), -0.5342798429));
  CHECK(count_branches(result, Kind::cycle) == 3);
  CHECK(solutions_of_kind(result, Kind::period_doubling).size() == 3);
  CHECK(std::ranges::count(result.notes, "more cycles branch off beyond `switch_depth` 2") == 1);

  const Result shallow = cycle_diagram(text, {.vary = {{"tau", 0, 2}}, .switch_depth = 0, .attractors = 0});
  CHECK(count_branches(shallow, Kind::cycle) == 1);
  check_places(shallow, Kind::period_doubling, {1.3249215258}, 1e-8);
}

TEST_CASE("the Mackey-Glass curve of period doublings passes through DDE-BIFTOOL's point") {
  const Result result = cycle_diagram(
      "par tau=1, n=10\nx' = 2*x(t-tau)/(1 + x(t-tau)^n) - x\ndomain x >= 0",
      {.vary = {{"n", 8, 12}, {"tau", 0, 2}}, .at = {{"n", 10}}, .switch_depth = 0, .attractors = 0});
  CHECK(only_branch(result, Kind::period_doubling).ends == std::array{End::range, End::range});
  CHECK(cycle_at(result, 10).parameters[1] == within(1.3249215258));
}

TEST_CASE("a cycle whose multipliers are all tiny is known to be stable") {
  const Result result = cycle_diagram("par tau=1\nx' = 8*x(t-tau)*exp(-x(t-tau)) - 0.175*x\ndomain x >= 0",
                                      {.vary = {{"tau", 0, 17}}, .at = {{"tau", 15}}});
  CHECK(cycle_at(result, 15).unstable == 0);
}

TEST_CASE("the Ikeda cycles pass through zero") {
  const Result result = cycle_diagram("par mu=1\nx' = -x + mu*sin(x(t-2) + 1)", {.vary = {{"mu", 0, 3}}});
  const Branch branch = branches_of_kind(result, Kind::cycle).at(0);
  CHECK(branch.ends[1] == End::range);
  CHECK(branch.solutions.back().min[0] < 0);
}

TEST_CASE("the cycles of Selkov's model grow without bound") {
  const Result result = cycle_diagram("par a=1\nx' = 1 - x*y^2\ny' = a*y*(x*y - 1)\ndomain x >= 0, y >= 0",
                                      {.vary = {{"a", 0.5, 1.5}}});
  CHECK(only_branch(result).ends[1] == End::unbounded);
}

TEST_CASE("two neurons have DDE-BIFTOOL's fold of cycles") {
  const Result result = cycle_diagram(
      "par a=1\nx1' = -x1/2 - tanh(x1(t-1.5)) + tanh(x2(t-0.2))\nx2' = -x2/2 - tanh(x2(t-1.5)) + "
      "a*tanh(x1(t-0.2))",
      {.vary = {{"a", 0, 3}}, .at = {{"a", 2}}});
  CHECK(period_of(cycle_at(result, 2)) == within(16.825358266));
  check_places(result, Kind::cycle_fold, {2.35060270406}, 1e-8);
  CHECK(period_of(solutions_of_kind(result, Kind::cycle_fold)[0]) == within(57.852, 1e-5));
}

TEST_CASE("mirrored branches of a Wilson-Cowan pair end at their pitchfork, however the steps fall") {
  // The equations keep their form under (u, v) -> (1 - u, 1 - v), and so does the cycle at the pitchfork.
  const std::string text =
      "par tau=0\nf(z) = 1/(1 + exp(-60*z))\nu' = -u + f(0.7 - u(t-tau) - 0.4*v(t-tau))\nv' = -v + f(0.5 - "
      "u(t-tau))";
  for (const double high : {0.4, 0.6, 1.0}) {
    const Result result = cycle_diagram(text, {.vary = {{"tau", 0, high}}});
    const std::vector<Solution> pitchforks = solutions_of_kind(result, Kind::cycle_branch);
    REQUIRE(pitchforks.size() == 1);
    CHECK(pitchforks[0].min[0] + pitchforks[0].max[0] == within(1, 1e-4));
    const auto ends_there = [&](const Branch& branch) {
      return branch.ends[1] == End::joined &&
             branch.solutions.back().parameters[0] == within(pitchforks[0].parameters[0]);
    };
    CHECK(std::ranges::count_if(result.branches, ends_there) == 2);
  }
}

TEST_CASE("state-dependent lags give DDE-BIFTOOL's cycle and torus point") {
  const Result result = cycle_diagram("par k1=4\nx' = -4.75*x - k1*x(t-1.3-x) - 2.3*x(t-6-x)",
                                      {.vary = {{"k1", 0, 5.8}}, .at = {{"k1", 5}}});
  CHECK(period_of(cycle_at(result, 5)) == within(2.68434252746));
  check_places(result, Kind::torus, {5.37711749}, 1e-8);
}

TEST_CASE("the Lorenz cycles end in AUTO-07p's homoclinic orbit, with no label on the way") {
  const Result result = cycle_diagram("par rho=20\nx' = 10*(y - x)\ny' = rho*x - y - x*z\nz' = x*y - 8/3*z",
                                      {.vary = {{"rho", 0, 30}}, .at = {{"rho", 20}}});
  REQUIRE(cycles_at(result, 20).size() == 2);
  for (const Solution& cycle : cycles_at(result, 20)) {
    CHECK(period_of(cycle) == within(0.87655225349));
    CHECK(cycle.unstable == 1);
  }
  for (const Branch& branch : branches_of_kind(result, Kind::cycle)) {
    CHECK(branch.ends[1] == End::homoclinic);
    CHECK(branch.solutions.back().parameters[0] == within(13.92656, 1e-6));
  }
  check_no_cycle_bifurcation(result);
}

TEST_CASE("one branch passes through both canard explosions of FitzHugh-Nagumo") {
  const Result result =
      cycle_diagram("par I=0\nx' = x - x^3/3 - y + I\ny' = 0.08*(x - 0.8*y)", {.vary = {{"I", -1, 1}}});
  CHECK(only_branch(result).ends == std::array{End::joined, End::joined});
  for (const Kind kind : {Kind::period_doubling, Kind::torus, Kind::cycle_branch})
    check_places(result, kind, {});
  // Both Hopf points are subcritical, and the equations are odd in (x, y, I).
  const std::vector<Solution> folds = solutions_of_kind(result, Kind::cycle_fold);
  REQUIRE(folds.size() == 2);
  CHECK(folds[0].parameters[0] == within(-folds[1].parameters[0]));
}

TEST_CASE("a stiff relaxation oscillation is followed in few steps") {
  const Result result = cycle_diagram("par a=0\nx' = 1000*(y - x^3/3 + x)\ny' = a - x",
                                      {.vary = {{"a", -1.5, 1.5}}, .at = {{"a", 0}}});
  const Branch branch = only_branch(result);
  CHECK(branch.ends == std::array{End::joined, End::joined});
  CHECK(branch.solutions.size() < 800);
  check_no_cycle_bifurcation(result);
  const Result inside = cycle_diagram(Model::from_text(result.source), {.vary = {{"a", 0, 0.5}}});
  CHECK(period_of(only_branch(inside).solutions.front()) == within(period_of(cycle_at(result, 0))));
  // Dorodnitsyn's expansion of van der Pol's period, whose next term is of order 1e-4 here.
  const double mu = std::sqrt(1000.0);
  const double period =
      (3 - 2 * std::log(2.0)) * mu + 7.014322 / std::cbrt(mu) - (2 * std::log(mu) / 3 + 1.3246) / mu;
  CHECK(period_of(cycle_at(result, 0)) == within(period / mu, 1e-4));
}

TEST_CASE("the Brusselator on 32 points has AUTO-07p's cycle") {
  const Result result = cycle_diagram(paper_model("brusselator"), {.vary = {{"L", 0.3, 1}}});
  CHECK(period_of(only_branch(result).solutions.back()) == within(3.4348739));
}

}  // namespace taufold::testing

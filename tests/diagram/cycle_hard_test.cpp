// Branches of cycles that are stiff, rough, deep or large, and their ends. The search by simulation is off,
// so that continuation alone has to get there.
#include "tests/diagram/cycle_support.hpp"

namespace taufold::testing {
namespace {

Result continued(const std::string& text, const Range& range, const std::vector<double>& marks = {}) {
  DiagramSettings settings{.vary = {range}, .switch_depth = 0, .attractors = 0};
  for (const double value : marks) settings.at.emplace_back(range.name, value);
  return cycle_diagram(text, settings);
}

}  // namespace

TEST_CASE("a branch has a fold at each turn, though its multiplier passes 1 within rounding") {
  const Result result =
      continued("par c=0\nx' = 10*(3*x - x^3 - 5*y - c)\ny' = x - 2*y + z\nz' = y - z", {"c", -4, 0});
  // Koper's model; the values are AUTO-07p's.
  const std::vector<double> expected{-1.9664192254, -1.9471656731, -1.9471656731, -1.9555057120};
  std::vector<Solution> folds = solutions_of_kind(result, Kind::cycle_fold);
  std::ranges::sort(folds, {}, &Solution::period);
  REQUIRE(folds.size() == expected.size());
  for (std::size_t k = 0; k < folds.size(); ++k) CHECK(folds[k].parameters[0] == within(expected[k], 1e-8));
  CHECK(period_of(folds[2]) == within(5.589388, 1e-6));
  CHECK(period_of(folds[1]) == within(5.239095, 1e-6));
  for (const Solution& fold : folds) {
    const auto critical =
        std::ranges::count_if(fold.multipliers, [](auto z) { return std::abs(z - 1.0) < 1e-4; });
    CHECK(critical == (fold.multipliers.empty() ? 0 : 2));
  }
}

TEST_CASE("the Oregonator's cycles pass both canards, from one Hopf point to the other") {
  const Result result = continued(
      "par f=1, q=0.0008\nx' = 25*((q - x)*y + x - x^2)\ny' = 2500*(f*z - (q + x)*y)\nz' = x - z\ndomain x "
      ">= 0, y >= 0, z >= 0",
      {"f", 0.3, 3}, {0.6, 2});
  CHECK(only_branch(result).ends == std::array{End::joined, End::joined});
  CHECK(solutions_of_kind(result, Kind::cycle_fold).size() == 2);
  for (const double f : {0.6, 2.0}) CHECK(cycle_at(result, f).unstable == 0);
}

TEST_CASE("a fold is found where a tool starts to leave the cut, and the force has a kink") {
  const Result result = continued(
      "par w=0.1\nx' = v\nv' = -0.1*v - x + w*(max(1 + x(t-4.5) - x, 0)^0.75 - 1)/0.75", {"w", 0, 0.5});
  const std::vector<Solution> folds = solutions_of_kind(result, Kind::cycle_fold);
  REQUIRE(folds.size() == 1);
  // Runge-Kutta runs keep the cycle at 0.0978 and lose it at 0.0977.
  CHECK(folds[0].parameters[0] > 0.0977);
  CHECK(folds[0].parameters[0] < 0.0978 * (1 + 1e-4));  // The kink lowers the order of collocation.
  CHECK(folds[0].unstable == 0);
}

TEST_CASE("cycles that grow without bound towards the end of the range end unbounded") {
  // The Brusselator's y gains a at most in unit time, and must reach b^2 / 4a to fire.
  const Branch branch =
      only_branch(continued("par a=1\nx' = a - 5*x + x^2*y\ny' = 4*x - x^2*y", {"a", 0, 6}));
  CHECK(branch.ends[1] == End::unbounded);
  CHECK(branch.solutions.back().parameters[0] < 0.006);
}

TEST_CASE("a conservative family ends at its homoclinic orbit") {
  // y^2/2 + x^2/2 - x^3/3 is conserved, and has the saddle's value at x = -1/2 too.
  const Branch branch = only_branch(continued("par p=-1\nx' = -p*x - y\ny' = x - x^2", {"p", -1, 1}));
  CHECK(branch.ends[1] == End::homoclinic);
  CHECK(branch.solutions.back().min[0] == within(-0.5, 1e-3));
  CHECK(branch.solutions.back().max[0] == within(1, 1e-2));
}

TEST_CASE("a population and what it feeds are followed below the range of a double") {
  // ln p swings by 4000 sqrt(m), and p has the mean 1. The mean of z is the same.
  const Result result = cycle_diagram(
      "par m=0\n" + ring("m - q") + "p' = p*(1 + 2000*x - p)\nz' = 5000*(p - z)\ndomain p >= 0, z >= 0",
      {.vary = {{"m", -0.1, 0.3}}, .at = {{"m", 0.25}}}, {.start = {{"p", 1}, {"z", 1}}});
  const Solution cycle = cycle_at(result, 0.25);
  CHECK(cycle.min[3] == 0);
  CHECK(cycle.state[2] == within(1, 1e-6));
  CHECK(cycle.state[3] == within(1, 1e-6));
}

TEST_CASE("cycles are followed through troughs of thousands of orders of magnitude, to their end") {
  // Kirschner and Panetta (1998). The period is that of an integration in logarithms.
  const Result result = continued(
      "par c=0.02\nE' = c*T - 0.03*E + 0.1245*E*L/(2e7 + L)\nT' = 0.18*T*(1 - 1e-9*T) - E*T/(1e5 + T)\n"
      "L' = 5*E*T/(1e3 + T) - 10*L\ndomain E >= 0, T >= 0, L >= 0",
      {"c", 0, 0.05}, {0.012});
  CHECK(period_of(cycle_at(result, 0.012)) == within(10733.67, 1e-6));
  const Branch branch = only_branch(result);
  CHECK(branch.ends[1] == End::homoclinic);
  CHECK(branch.solutions.back().parameters[0] / solutions_of_kind(result, Kind::fold).at(0).parameters[0] ==
        within(1, 1e-4));
}

TEST_CASE("an absent invader may rise and fall by thousands of orders within a period") {
  // The cycle has radius sqrt(p), and x has the mean zero on it.
  for (const std::string rest : {"u' = u*(100*x + p - 1.5)", "u' = u*(3000*x + p - 1.5)",
                                 "u' = u*(1000*x + p - 1.5)\nz' = x - z(t-0.1)"}) {
    CAPTURE(rest);
    const Result result =
        continued("par p=0\n" + ring("p - q - u") + rest + "\ndomain u >= 0", {"p", -1, 2}, {1});
    const Solution cycle = cycle_at(result, 1);
    CHECK(period_of(cycle) == within(full_turn));
    CHECK(has_multiplier(cycle, std::exp(-0.5 * full_turn)));
    check_places(result, Kind::cycle_branch, {1.5}, 1e-8);
  }
}

TEST_CASE("a burst of many spikes is followed, though a mesh that fits its profile is too coarse") {
  // The calcium model of Marhl and others. The period is that of runs with LSODA at 1e-11.
  const Result result = cycle_diagram(
      "par k=486.5\nrelease = (k*c^2/(25 + c^2) + 0.05)*(e - c) - 20*c\n"
      "uptake = 300*c^8/(0.16777 + c^8) - (125*c^2/(25 + c^2) + 0.00625)*m\nbound = 90 - c - 4*e - 4*m\n"
      "c' = release - uptake + 0.01*bound - 0.1*c*(120 - bound)\ne' = -release/4\nm' = uptake/4\n"
      "init c=0.3, e=0.7, m=0.3\ndomain c >= 0, e >= 0, m >= 0",
      {.vary = {{"k", 486.4, 486.6}}, .at = {{"k", 486.5}}});
  const std::vector<Solution> cycles = cycles_at(result, 486.5);
  REQUIRE(!cycles.empty());
  CHECK(period_of(cycles.back()) == within(354.595, 1e-5));
  CHECK(cycles.back().unstable == 0);
}

TEST_CASE("doubled cycles that are followed back to their parent have no branch point beside it") {
  // Rossler's system has no symmetry and no invariant face, so its cycles branch only by doubling.
  const Result result = cycle_diagram("par p=2\nx' = -y - z\ny' = x + 0.174*y\nz' = 0.114 + z*(3*x - p)",
                                      {.vary = {{"p", 5.52, 5.54}}});
  CHECK(solutions_of_kind(result, Kind::period_doubling).size() >= 2);
  check_places(result, Kind::cycle_branch, {});
}

TEST_CASE("a mean field has its multiplier") {
  // The mean of the u decays at the rate 1/20, and their differences at the rate 1.
  const Result result =
      continued("par m=0\n" + ring("m - q") +
                    "mean = sum(0,29)of(shift(u1, i'))/30\nu[1..30]' = [j]*x - u[j] + 0.95*mean",
                {"m", -0.1, 0.3}, {0.25});
  CHECK(has_multiplier(cycle_at(result, 0.25), std::exp(-full_turn / 20)));
}

}  // namespace taufold::testing

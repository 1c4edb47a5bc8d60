// Systems whose cycles are circles, so that every expected value has a closed form.
#include "tests/diagram/cycle_support.hpp"

namespace taufold::testing {
namespace {

const DiagramSettings in_m{.vary = {{"m", -1, 3}}, .at = {{"m", 1.5}}};

// z' = (m + i - |z|^2) z + z(t - lag) / 20, where the lag may use q = |z|^2 and p = |z(t - 1)|^2.
std::string delayed_ring(const std::string& lag) {
  return "par m=0, tau=1\nq = x^2 + y^2\np = x(t-1)^2 + y(t-1)^2\nlag = " + lag +
         "\nx' = (m - q)*x - y + x(t-lag)/20\ny' = (m - q)*y + x + y(t-lag)/20";
}

// z = r exp(i omega t) solves it if omega = 1 - sin(omega lag) / 20 and r^2 = m + cos(omega lag) / 20.
void check_rotating_wave(const Solution& cycle, double m, double lag, double lag_by_square) {
  double omega = 1;
  double square = m;
  for (int round = 0; round < 200; ++round) {
    const double angle = omega * (lag + lag_by_square * square);
    omega = 1 - std::sin(angle) / 20;
    square = m + std::cos(angle) / 20;
  }
  CHECK(period_of(cycle) == within(full_turn / omega));
  CHECK(cycle.max[0] == within(std::sqrt(square)));
  CHECK(has_multiplier(cycle, 1));
  CHECK(cycle.unstable == 0);
}

}  // namespace

TEST_CASE("a cycle has its mean, true extrema, aux quantities and a closed profile") {
  const Result result = cycle_diagram("par m=0\n" + ring("m - q") + "s' = x - s\naux square = x^2", in_m);
  const Solution cycle = cycle_at(result, 1.5);
  CHECK(period_of(cycle) == within(full_turn));
  CHECK(cycle.min[1] == within(-std::sqrt(1.5)));
  CHECK(cycle.max[2] == within(std::sqrt(0.75)));
  CHECK(std::abs(cycle.state[0]) < 1e-8);
  CHECK(cycle.aux[0] == within(0.75));
  CHECK((has_multiplier(cycle, std::exp(-full_turn)) && has_multiplier(cycle, std::exp(-3 * full_turn))));
  CHECK(cycle.profile.t.back() == period_of(cycle));
  CHECK(cycle.profile.state[0].back() == cycle.profile.state[0].front());
  CHECK(std::ranges::count(only_branch(result).solutions, cycle.parameters, &Solution::parameters) == 1);
}

TEST_CASE("cycles do not depend on units") {
  for (const std::string units : {"par A=1e-9, B=1e6, R=1e5\n", "par A=1e8, B=1e7, R=1e-6\n"}) {
    const Result result = cycle_diagram(
        units + "par m=0\ng = m - (x/A)^2 - (y/B)^2\nx' = R*(g*x - y*A/B)\ny' = R*(g*y + x*B/A)", in_m);
    const Solution cycle = cycle_at(result, 1.5);
    CHECK(cycle.max[0] == within(result.parameters[0].second * std::sqrt(1.5)));
    CHECK(period_of(cycle) == within(full_turn / result.parameters[2].second));
  }
}

TEST_CASE("a conserved total is restored in a cycle") {
  const Result result = cycle_diagram("par m=0\n" + ring("m - q") + "z' = y - growth*x\ninit z=5", in_m);
  CHECK(cycle_at(result, 1.5).max[2] == within(5 + std::sqrt(1.5)));
}

TEST_CASE("cycles are found although their Hopf point lies outside the range") {
  const Result result =
      cycle_diagram(delayed_ring("1"), {.vary = {{"m", 0.5, 2}}, .at = {{"m", 0.5}, {"m", 1.5}}});
  CHECK(only_branch(result).ends == std::array{End::range, End::range});
  check_rotating_wave(cycle_at(result, 0.5), 0.5, 1, 0);
  check_rotating_wave(cycle_at(result, 1.5), 1.5, 1, 0);
}

TEST_CASE("with delays, a multiplier near 1 is found beside a huge one") {
  // The exponents of u and v are the real roots of z = 8 q + 1 + exp(-z) and z = q - 2 + exp(-z).
  const Result result =
      cycle_diagram("par m=0\n" + ring("m - q") + "u' = (8*q + 1)*u + u(t-1)\nv' = (q - 2)*v + v(t-1)",
                    {.vary = {{"m", -1, 1.5}}});
  check_places(result, Kind::cycle_branch, {1}, 1e-7);
  CHECK(only_branch(result).solutions.back().unstable == 2);
}

TEST_CASE("a fold of cycles separates unstable ones from stable ones") {
  const Result result = cycle_diagram("par m=0\n" + ring("m + 2*q - q^2"), {.vary = {{"m", -2, 1}}});
  check_places(result, Kind::cycle_fold, {-1}, 1e-8);
  CHECK(solutions_of_kind(result, Kind::cycle_fold)[0].max[0] == within(1));
  const Branch branch = only_branch(result);
  for (const Solution& cycle : branch.solutions) {
    if (cycle.max[0] > 1e-3) CHECK(cycle.unstable == (cycle.max[0] < 1 - 1e-6 ? 1 : 0));
  }
}

TEST_CASE("a multiplier that barely leaves the circle is seen") {
  const Result result = cycle_diagram("par m=0\n" + ring("m - q") + "z' = z*(0.0001 - (q - 0.5)^2 - z^2)",
                                      {.vary = {{"m", -1, 1}}});
  check_places(result, Kind::cycle_branch, {0.49, 0.51}, 1e-7);
}

TEST_CASE("a mode that grows too fast for the mesh still counts") {
  const Result result =
      cycle_diagram("par m=0\n" + ring("m - q") + "z' = z*(q + 1)", {.vary = {{"m", -1, 5000}}});
  const Branch branch = only_branch(result);
  for (const Solution& cycle : branch.solutions) CHECK(cycle.unstable == 1);
}

TEST_CASE("a torus point is located") {
  const Result result =
      cycle_diagram("par m=0\n" + ring("m - q") + "u' = (q - 1)*u - 0.3*v\nv' = (q - 1)*v + 0.3*u", in_m);
  check_places(result, Kind::torus, {1}, 1e-8);
  CHECK(cycle_at(result, 1.5).unstable == 2);
}

TEST_CASE("a doubled branch leaves a period doubling") {
  const Result result = cycle_diagram("par m=0, a=0.5\n" + ring("m - q") + twisted_plane, in_m);
  check_places(result, Kind::period_doubling, {0.25}, 1e-8);
  const std::vector<Solution> marks = cycles_at(result, 1.5);
  REQUIRE(marks.size() == 2);
  CHECK(has_multiplier(marks[0], -std::exp((std::sqrt(1.5) - 0.5) * full_turn)));
  CHECK(period_of(marks[1]) == within(2 * full_turn));
  CHECK(marks[1].max[2] == within(std::sqrt(std::sqrt(1.5) - 0.5)));
}

TEST_CASE("a doubled branch that halves again is traced once") {
  const Result result =
      cycle_diagram("par m=0\n!a = 0.2 + m/2\n" + ring("m - q") + twisted_plane, {.vary = {{"m", -0.2, 4}}});
  // sqrt(m) = 0.2 + m / 2.
  check_places(result, Kind::period_doubling,
               {std::pow(1 - std::sqrt(0.6), 2), std::pow(1 + std::sqrt(0.6), 2)}, 1e-7);
  REQUIRE(count_branches(result, Kind::cycle) == 2);
  CHECK(result.branches.back().ends == std::array{End::joined, End::joined});
}

TEST_CASE("both sides of a pitchfork of cycles are followed to where they rejoin") {
  const Result result = cycle_diagram("par m=0\n" + ring("m - q") + "w' = w*((q - 1)*(2 - q) - w^2)", in_m);
  check_places(result, Kind::cycle_branch, {1, 2}, 1e-7);
  CHECK(count_branches(result, Kind::cycle) == 3);
  std::vector<Solution> marks = cycles_at(result, 1.5);
  REQUIRE(marks.size() == 3);
  std::ranges::sort(marks, {}, [](const Solution& cycle) { return cycle.max[2]; });
  CHECK(marks[0].max[2] == within(-0.5));
  CHECK(marks[1].unstable == 1);
  CHECK(marks[2].max[2] == within(0.5));
}

TEST_CASE("a species invades a cycle in a face, and dies out on it again") {
  const Result result =
      cycle_diagram("par m=0\n" + ring("m - q") + "w' = w*((q - 1)*(2 - q) - w)\ndomain w >= 0", in_m);
  check_places(result, Kind::cycle_branch, {1, 2}, 1e-7);
  const std::vector<Branch> branches = branches_of_kind(result, Kind::cycle);
  REQUIRE(branches.size() == 2);
  CHECK(branches[0].solutions.back().max[2] == 0);
  CHECK(branches[1].ends == std::array{End::joined, End::joined});
  CHECK(std::ranges::max(cycles_at(result, 1.5), {}, [](const Solution& cycle) {
          return cycle.max[2];
        }).max[2] == within(0.25));
}

TEST_CASE("lags may be long, zero, state-dependent and nested") {
  check_rotating_wave(cycle_at(cycle_diagram(delayed_ring("8"),
                                             {.vary = {{"m", -0.2, 1}}, .at = {{"m", 1}}, .switch_depth = 0},
                                             {.start = {{"x", 0}}}),
                               1),
                      1, 8, 0);
  check_rotating_wave(cycle_at(cycle_diagram(delayed_ring("0*tau"), in_m), 1.5), 1.5, 0, 0);
  check_rotating_wave(cycle_at(cycle_diagram(delayed_ring("1e-6"), in_m), 1.5), 1.5, 1e-6, 0);
  check_rotating_wave(cycle_at(cycle_diagram(delayed_ring("1 + q/2"), in_m), 1.5), 1.5, 1, 0.5);
  check_rotating_wave(cycle_at(cycle_diagram(delayed_ring("1 + p/2"), in_m), 1.5), 1.5, 1, 0.5);

  const Result to_zero =
      cycle_diagram(delayed_ring("tau"), {.vary = {{"tau", 0, 3}}}, {.set = {{"m", 0.01}}});
  CHECK(only_branch(to_zero).solutions.back().parameters[0] == 0);
  check_rotating_wave(only_branch(to_zero).solutions.back(), 0.01, 0, 0);
}

TEST_CASE("a branch of cycles says why it ends") {
  const auto check_end = [](const std::string& text, End end, double m, double accuracy) {
    const Branch branch = only_branch(cycle_diagram(text, {.vary = {{"m", -1, 3}}}));
    CHECK(to_string(branch.ends[1]) == to_string(end));
    CHECK(branch.solutions.back().parameters[0] == within(m, accuracy));
  };
  check_end("par m=0\n" + ring("m - q") + "domain x >= -1", End::domain, 1, 1e-7);
  check_end("par m=0\n" + ring("m - q") + "domain x + y <= 2", End::domain, 2, 1e-7);
  check_end(delayed_ring("1 - q"), End::negative_lag, 0.95, 1e-7);
  check_end("par m=0\n" + ring("m - q/(1 + q)"), End::unbounded, 1, 1e-6);
  // theta' = 1 - r cos(theta) has a saddle-node on the cycle at r = 1.
  check_end("par m=0\ng = m - x^2 - y^2\nx' = g*x - y*(1 - x)\ny' = g*y + x*(1 - x)", End::homoclinic, 1,
            1e-4);
}

TEST_CASE("a population keeps its relative accuracy through a deep dip") {
  // On the cycle of radius 1, (log w)' = -20 (x + y + 1) - log w is solved by log w = -20 (y + 1).
  const Result result = cycle_diagram(
      "par m=0\n" + ring("m - q") + "w' = -w*(20*x + 20*y + 20*q + ln(w))\ndomain w >= 0\ninit w=1",
      {.vary = {{"m", -1, 1}}});
  const Branch branch = only_branch(result);
  CHECK(branch.ends[1] == End::range);
  CHECK(branch.solutions.back().min[2] == within(std::exp(-40.0)));
}

TEST_CASE("families at one parameter value end with a note") {
  const Result linear = cycle_diagram("par tau=1\nx' = -x(t-tau)", {.vary = {{"tau", 0, 200}}});
  CHECK(count_branches(linear, Kind::cycle) == 32);
  CHECK(linear.notes.size() == 1);

  const Result conservative =
      cycle_diagram("par e=0\nx' = x*(1 - y) + e*x*(1 - x)\ny' = y*(x - 1)\ndomain x >= 0, y >= 0",
                    {.vary = {{"e", -0.5, 0.5}}});
  CHECK(only_branch(conservative).ends[1] == End::unbounded);
  CHECK(conservative.notes.size() == 1);
  check_no_cycle_bifurcation(conservative);
}

TEST_CASE("the circles of van der Pol's oscillator at mu = 0 are traced once") {
  const Result result = cycle_diagram("par mu=0\nx' = y\ny' = mu*(1 - x^2)*y - x", {.vary = {{"mu", -1, 2}}});
  CHECK(count_branches(result, Kind::cycle) == 2);
  // By averaging, the limit cycle leaves the circle of radius 2.
  const std::vector<Solution> crossings = solutions_of_kind(result, Kind::cycle_branch);
  REQUIRE(crossings.size() == 1);
  CHECK(crossings[0].max[0] == within(2, 1e-5));
}

TEST_CASE("cycles from roots that cross with zero speed are followed") {
  const DiagramSettings settings{.vary = {{"p", -1, 1.3}}, .at = {{"p", 0.5}}, .attractors = 0};
  CHECK(cycle_at(cycle_diagram("par p=0\n" + ring("p^3 - q"), settings), 0.5).max[0] ==
        within(std::sqrt(0.125)));
  // From an integration with SciPy.
  const Result result = cycle_diagram("par p=0\nx' = p^3*x - y - x^3\ny' = x + p^3*y", settings);
  CHECK(period_of(cycle_at(result, 0.5)) == within(6.35841, 1e-6));
}

TEST_CASE("uncoupled twins oscillate alone, and a note tells of the family in which both do") {
  const Result result = cycle_diagram("par tau=1\nx' = -x(t-tau) - x^3\ny' = -y(t-tau) - y^3",
                                      {.vary = {{"tau", 1, 2}}}, {.start = {{"x", 0}}});
  REQUIRE(count_branches(result, Kind::cycle) == 2);
  for (const Branch& branch : branches_of_kind(result, Kind::cycle)) {
    const auto [least, most] = std::ranges::minmax(branch.solutions.back().max);
    CHECK(least < 1e-9 * most);
  }
  REQUIRE(result.notes.size() == 1);
  CHECK(result.notes[0].find("families") != std::string::npos);
}

TEST_CASE("settings for cycles that cannot be met are refused") {
  const Model model = Model::from_text("par m=0\n" + ring("m - q"));
  CHECK_THROWS_AS(compute_diagram(model, {.vary = in_m.vary, .switch_depth = -1}), InputError);
  for (const double tolerance : {0.0, 1e-16, 0.5, std::nan("")})
    CHECK_THROWS_AS(compute_diagram(model, {.vary = in_m.vary, .cycle_tolerance = tolerance}), InputError);
}

TEST_CASE("cycles do not depend on the number of threads") {
  const auto periods = [](int threads) {
    const Result result =
        cycle_diagram(paper_model("state-dependent"), {.vary = {{"E1", 0, 1}}}, {.threads = threads});
    std::vector<std::optional<double>> all;
    for (const Branch& branch : result.branches) {
      for (const Solution& solution : branch.solutions) all.push_back(solution.period);
    }
    return all;
  };
  CHECK(periods(1) == periods(2));
}

TEST_CASE("a curve of folds of cycles leaves a generalized Hopf point") {
  const Result result = cycle_diagram("par m=0, b=0\n" + ring("m + b*q - q^2"),
                                      {.vary = {{"m", -2, 1}, {"b", -1, 2}}, .at = {{"m", -0.25}}});
  const Branch curve = only_branch(result, Kind::cycle_fold);
  CHECK(curve.ends == std::array{End::joined, End::range});
  for (const Solution& fold : curve.solutions)
    CHECK(std::abs(fold.parameters[0] + std::pow(fold.parameters[1], 2) / 4) < 1e-5);
  CHECK(cycle_at(result, -0.25).parameters[1] == within(1));
}

TEST_CASE("two curves of torus points leave a double Hopf point") {
  const Result result = cycle_diagram("par m=0, n=0\np = u^2 + v^2\n" + ring("m - q - p/2") +
                                          "h = n - p + q\nu' = h*u - 0.37*v\nv' = h*v + 0.37*u",
                                      {.vary = {{"m", -1, 1}, {"n", -0.8, 1.2}}});
  const std::vector<Branch> curves = branches_of_kind(result, Kind::torus);
  REQUIRE(curves.size() == 2);
  for (const Branch& curve : curves) {
    CHECK(curve.ends == std::array{End::joined, End::range});
    const double slope = period_of(curve.solutions.back()) < 7 ? -1 : 2;
    for (const Solution& torus : curve.solutions)
      CHECK(std::abs(torus.parameters[1] - slope * torus.parameters[0]) < 1e-5);
  }
}

TEST_CASE("a closed curve of period doublings is found from cuts, and traced once") {
  const Result result = cycle_diagram("par m=0, n=0\n!a = 0.2 + m/2 + n^2\n" + ring("m - q") + twisted_plane,
                                      {.vary = {{"m", -0.2, 4}, {"n", -1, 1}}, .at = {{"m", 1}}});
  const Branch curve = only_branch(result, Kind::period_doubling);
  CHECK(curve.ends == std::array{End::closed, End::closed});
  REQUIRE(cycles_at(result, 1).size() == 2);
  for (const Solution& mark : cycles_at(result, 1))
    CHECK(std::abs(mark.parameters[1]) == within(std::sqrt(0.3)));
}

}  // namespace taufold::testing

// Equilibria, roots and one-parameter diagrams. Values without a closed form are from 30-digit solves.
#include <numbers>

#include "tests/diagram/diagram_support.hpp"

namespace taufold::testing {
namespace {

using std::numbers::pi;

TEST_CASE("roots: those of x' = -x(t-1) are values of Lambert's W") {
  const Result result = find_roots(Model::from_text("x' = -x(t-1)"), {.right_of = -3});
  REQUIRE(result.points.size() == 1);
  const auto& roots = result.points[0].solution.roots;
  REQUIRE(roots.size() == 6);
  CHECK(std::abs(roots[0] - std::complex(-0.3181315052048, 1.337235701431)) < 1e-11);
  CHECK(std::abs(roots[2] - std::complex(-2.062277729598, 7.588631178473)) < 1e-11);
  CHECK(std::abs(roots[4] - std::complex(-2.653191974039, 13.94920833453)) < 1e-10);
  CHECK(result.points[0].characteristic == "λ + exp(-λ)");
}

TEST_CASE("roots: a delay that feeds nothing back adds none") {
  const Result result = find_roots(Model::from_text("x' = -x + y(t-20)\ny' = -y"), {.right_of = -5});
  REQUIRE(result.points.size() == 1);
  CHECK(result.points[0].solution.roots == std::vector<std::complex<double>>{-1.0, -1.0});
}

TEST_CASE("roots: the count of unstable ones does not depend on the line") {
  const Result result = find_roots(Model::from_text("x' = x\ny' = 3*y"), {.right_of = 2});
  CHECK(result.points.at(0).solution.roots.size() == 1);
  CHECK(result.points.at(0).solution.unstable == 2);
}

TEST_CASE("roots: too many are refused, with a line that would do") {
  // The second has more unstable roots than the limit, and the third has three equilibria.
  for (const char* text : {"x' = -x(t-1)", "x' = -x(t-1e5)", "x' = -x + 3*tanh(x(t-1))"}) {
    for (const double line : {-20.0, -1e300}) {
      const Model model = Model::from_text(text);
      std::string message;
      try {
        find_roots(model, {.right_of = line});
      } catch (const InputError& error) {
        message = error.what();
      }
      REQUIRE(message.find("the limit is 10000 roots") != std::string::npos);
      const std::string flag = "`right_of`";
      const Result result = find_roots(model, {std::stod(message.substr(message.rfind(flag) + flag.size()))});
      CHECK(result.warnings.empty());
      CHECK(!result.points.at(0).solution.roots.empty());
    }
  }
}

TEST_CASE("equilibria: three uncoupled bistable cells have 27, of which 8 are stable") {
  const Result result = find_equilibria(Model::from_text("x[1..3]' = 0.1*[j] + 3*tanh(x[j]) - x[j]"));
  CHECK(result.points.size() == 27);
  CHECK(std::ranges::count_if(result.points,
                              [](const Point& point) { return point.solution.unstable == 0; }) == 8);
}

TEST_CASE("equilibria: a pendulum has two, a continuum has none, and a degenerate one counts once") {
  CHECK(find_equilibria(Model::from_text("x' = v\nv' = -v - sin(x)")).points.size() == 2);
  const Result line = find_equilibria(Model::from_text("x' = (y - x)*(1 + y^2)\ny' = (x - y)*(2 + x^2)"));
  CHECK(line.points.empty());
  CHECK(line.notes.at(0).find("continuum") != std::string::npos);
  CHECK(find_equilibria(Model::from_text("x' = -(x - 1)^2")).points.size() == 1);
  CHECK(find_equilibria(Model::from_text("x' = 1 + x^2")).points.empty());
}

TEST_CASE("equilibria: endless isolated ones reach the limit, and are no continuum") {
  const Result result = find_equilibria(Model::from_text("x' = v\nv' = sin(x) - 1.2*cos(x)*(x + v)"));
  CHECK(result.notes.empty());
  CHECK(result.warnings.at(0).find("limit of 300") != std::string::npos);
}

TEST_CASE("equilibria: exactly at a fold or pitchfork there is one, and its root is on the axis") {
  const std::vector<std::pair<std::string, double>> cases{{"x' = tanh(x) - x", 0},
                                                          {"x' = 1 - x - exp(-x)", 0},
                                                          {"x' = x*(1 - x) - 1/4", 0.5},
                                                          {"x' = 1 - 3*x + 3*x^2 - x^3", 1},
                                                          {"x' = 2/(1 + y^2) - x\ny' = 2/(1 + x^2) - y", 1}};
  for (const auto& each : cases) {
    const auto& [text, state] = each;
    const Result result = find_equilibria(Model::from_text(text));
    INFO(each.first);
    REQUIRE(result.points.size() == 1);
    // Rounding fixes a triple zero only to its cube root.
    CHECK(result.points[0].solution.state[0] == doctest::Approx(state).epsilon(1e-5));
    CHECK(result.points[0].solution.unstable == 0);
    CHECK(result.notes.size() == 1);
  }
  CHECK(find_equilibria(Model::from_text("x' = x*(1 - x) - 1/4 + 1e-11")).points.size() == 2);
}

TEST_CASE("the upper branch of x = r exp(x) goes to infinity without another fold") {
  const Result result = complete_diagram("par r=0\nx' = r*exp(x) - x", {.vary = {{"r", -1, 1}}});
  check_places(result, Kind::fold, {std::exp(-1.0)});
  REQUIRE(result.branches.size() == 1);
  CHECK(std::ranges::count(result.branches[0].ends, End::unbounded) == 1);
}

TEST_CASE("equilibria: steep responses do not hide them") {
  // With y eliminated, the first rate changes sign once on [0, 1].
  const Result result = find_equilibria(
      Model::from_text("s(u) = (1 + tanh(u))/2\nx' = -x + s(30*x - 60*y + 5)\ny' = -y + s(80*x - 30)"));
  CHECK(result.points.size() == 1);
}

TEST_CASE("equilibria: those of a steep ring of three come in threes, with indices that sum to 1") {
  const Result result = find_equilibria(
      Model::from_text("s(v) = 1/(1 + exp(-2*v))\ncell(x, y) = -x + s(13*x + 1.5*y - 16*u - 1.2)\n"
                       "a' = cell(a, b)\nb' = cell(b, c)\nc' = cell(c, a)\nu' = -u + s(14*(a + b + c) - 7)"));
  CHECK(result.points.size() % 3 == 1);
  CHECK(result.points.size() > 1);
  int indices = 0;
  for (const Point& point : result.points) indices += point.solution.unstable.value() % 2 == 0 ? 1 : -1;
  CHECK(indices == 1);
}

TEST_CASE("equilibria: an enormous exponential makes no false one") {
  // At rest v = 14 u / 3, and u / (1 - u) = D exp(v) has three solutions: the sign changes in (0, 0.3, 0.5,
  // 0.9).
  const Result result =
      find_equilibria(Model::from_text("u' = -u + 0.1*(1-u)*exp(v)\nv' = -3*v + 1.4*(1-u)*exp(v)"));
  CHECK(result.points.size() == 3);
  for (const Point& point : result.points)
    CHECK(point.solution.state[1] == doctest::Approx(14 * point.solution.state[0] / 3));
  CHECK(result.notes.empty());
}

TEST_CASE("equilibria: a cubic that rounds away the other terms makes no false one") {
  // In u and v this is Duffing's oscillator with a single well.
  const Result result = find_equilibria(Model::from_text(
      "u = x + 0.3*y\nv = y - 0.7*x\nf = 0.999974*(v - u) - u^3\nx' = v - 0.3*f\ny' = f + 0.7*v"));
  CHECK(result.points.size() == 1);
  CHECK(result.notes.empty());
}

TEST_CASE("equilibria: --start takes the nearest") {
  const Result result = find_equilibria(Model::from_text("x' = x - x^3"), {.start = {{"x", 0.52}}});
  REQUIRE(result.points.size() == 1);
  CHECK(result.points[0].solution.state[0] == doctest::Approx(1));
}

TEST_CASE("a long delay has a Hopf point at each pi/2 + 2 pi n") {
  const Result result = complete_diagram("par tau=1\nx' = -x(t-tau)", {.vary = {{"tau", 0, 200}}});
  std::vector<double> expected(32);
  for (int n = 0; n < 32; ++n) expected[n] = pi / 2 + 2 * pi * n;
  check_places(result, Kind::hopf, expected);
  for (const Solution& hopf : solutions_of_kind(result, Kind::hopf)) {
    CHECK(hopf.omega.value() == doctest::Approx(1).epsilon(1e-10));
    CHECK(hopf.speed.value() * (1 + std::pow(hopf.parameters[0], 2)) == doctest::Approx(1).epsilon(1e-9));
  }
  CHECK(result.branches.at(0).solutions.back().unstable == 64);
}

TEST_CASE("a window of instability narrower than a step is found") {
  const Result result = complete_diagram(Model::from_file("data/models/harvested.ode"),
                                         {.vary = {{"tau", 0, 6}}}, {.set = {{"b", 6.5871}}});
  check_places(result, Kind::hopf, {1.309224551514, 1.312581680544});
}

TEST_CASE("crowded folds and Hopf points are told apart") {
  const Result result = complete_diagram(
      "par D=0\nx' = -x + D*(1-x)*exp(y)\ny' = -1.74*y + 7.06*D*(1-x)*exp(y)", {.vary = {{"D", 0, 0.3}}});
  check_places(result, Kind::fold, {0.1312013529921, 0.1318026996384});
  check_places(result, Kind::hopf, {0.1315512861805, 0.1325023564021});
}

TEST_CASE("a neutral saddle is no Hopf point") {
  const Result result =
      complete_diagram("par S=1\nx' = 0.01 + 2*(S*x)^3/((S*x)^3 + (9*y)^3 + 8000) - x/20\ny' = (x-y)/200",
                       {.vary = {{"S", 0, 20}}});
  check_places(result, Kind::fold, {4.228100777402, 9.063088280016});
  check_places(result, Kind::hopf, {10.75597190359});
}

TEST_CASE("an isola is found, however wide the range") {
  for (const double high : {5.0, 500.0, 2e3, 1e4, 1e9}) {
    const Result result = complete_diagram("par p=0\nx' = 1 - x^2 - (p-2)^2", {.vary = {{"p", 0, high}}});
    REQUIRE(result.branches.size() == 1);
    CHECK(result.branches[0].ends == std::array{End::closed, End::closed});
    check_places(result, Kind::fold, {1, 3});
  }
}

TEST_CASE("a range that is far too wide loses nothing") {
  const std::string lorenz = "par rho=28\nx' = 10*(y - x)\ny' = x*(rho - z) - y\nz' = x*y - 8/3*z";
  for (const double high : {1e6, 1e9, 1e12}) {
    CAPTURE(high);
    for (const double low : {0.0, 0.5, -high}) {
      const Result result = complete_diagram(lorenz, {.vary = {{"rho", low, high}}});
      CHECK(result.branches.size() == 2);
      check_places(result, Kind::branch, {1});
      check_places(result, Kind::hopf, {470.0 / 19, 470.0 / 19});
    }
    const Result reactor =
        complete_diagram("par D=0.1\nx' = -x + D*(1-x)*exp(y)\ny' = -1.74*y + 7.06*D*(1-x)*exp(y)",
                         {.vary = {{"D", 0, high}}});
    check_places(reactor, Kind::fold, {0.1312013529921, 0.1318026996384});
    check_places(reactor, Kind::hopf, {0.1315512861805, 0.1325023564021});
  }
}

TEST_CASE("a small value in the model does not hide what lies far out") {
  const Result result = complete_diagram(
      "par p=1\nx' = x*(p - 3e8 - x)*(1 + (p - 7e8 - x)^2/1e18)\ndomain x >= 0", {.vary = {{"p", 0, 1e9}}});
  check_places(result, Kind::branch, {3e8});
}

TEST_CASE("a change of stability that is too near the end of a range to locate is a warning") {
  const Result result = compute_diagram(Model::from_text("par p=1\nx' = (p - 1e-12)*x - y\ny' = -1e-3*y"),
                                        {.vary = {{"p", 0, 1}}, .cycles = false});
  REQUIRE(result.warnings.size() == 1);
  CHECK(result.warnings[0].find("the number of unstable roots changes") != std::string::npos);
}

TEST_CASE("a branch that leaves a face very flatly has no false points") {
  // It is p = d (1 + u^n), whose one root has the sign of -u^n.
  for (int n = 2; n <= 12; ++n) {
    for (const double d : {0.556, 0.1, 2.3}) {
      CAPTURE(n);
      CAPTURE(d);
      const Result result =
          complete_diagram(Model::from_text("par p=5.33, d=1\nu = x/6.64\nx' = 8.964*(p*u/(1 + u^" +
                                            std::to_string(n) + ") - d*u)\ndomain x >= 0"),
                           {.vary = {{"p", 0, 21.32}}}, {.set = {{"d", d}}});
      check_places(result, Kind::branch, {d});
      check_places(result, Kind::fold, {});
    }
  }
}

TEST_CASE("a double pair makes one Hopf point") {
  const Result result =
      complete_diagram("par tau=1\nx' = -x(t-tau)\ny' = -y(t-tau)", {.vary = {{"tau", 0, 3}}});
  check_places(result, Kind::hopf, {pi / 2});
  CHECK(result.branches.at(0).solutions.front().unstable == 0);
  CHECK(result.branches.at(0).solutions.back().unstable == 4);
}

TEST_CASE("a branch reaches the end of a range beyond which it is undefined") {
  const Result result = complete_diagram("par p=0\nx' = sqrt(p) - x", {.vary = {{"p", 0, 1}}});
  REQUIRE(result.branches.size() == 1);
  CHECK(result.branches[0].ends == std::array{End::range, End::range});
  CHECK(result.branches[0].solutions.front().parameters[0] == 0);
  CHECK(result.branches[0].solutions.back().parameters[0] == 1);
}

TEST_CASE(
    "a branch that meets a face on the end of the range has a zero root there, and stays in the domain") {
  for (const std::string rate :
       {"1.9188*x*(1 - x/0.00486)*(x/0.00486 - p)", "4.65*p*x*(1 - x/5.02) - 3*x^2/(0.252 + x^2)"}) {
    const Result result =
        complete_diagram("par p=0.1\nx' = " + rate + "\ndomain x >= 0", {.vary = {{"p", 0, 0.2296}}});
    for (const Branch& branch : result.branches) {
      for (const Solution& row : branch.solutions) {
        CHECK(row.state[0] >= 0);
        if (row.parameters[0] == 0) CHECK(row.unstable == 0);
      }
    }
  }
}

TEST_CASE("a pair that shrinks to zero with a rate makes no Hopf point on the end of the range") {
  // Near p = 0 the pair of the inner equilibrium has a real part of order p, and a frequency of order
  // sqrt(p).
  const Result result = complete_diagram(
      "par p=1\nx' = p*x*(1 - x) - x*y\ny' = x(t-0.01)*y(t-0.01) - 0.1*y - y^2\ndomain x >= 0, y >= 0",
      {.vary = {{"p", 0, 5}}});
  check_places(result, Kind::hopf, {});
}

TEST_CASE("Hopf points do not depend on units") {
  const Result result = complete_diagram(
      "par tau=0.5\nx' = 3*x - 0.2e-9*x^2 - 1e6*x*y\ny' = 1e-9*x(t-tau)*y(t-tau) - 0.9*y - 0.7e6*y^2\n"
      "domain x >= 0, y >= 0",
      {.vary = {{"tau", 0, 7}}});
  CHECK(result.branches.size() == 3);
  check_places(result, Kind::hopf, {0.9260673834563, 6.039117294117});
}

TEST_CASE("a conserved total keeps its initial value") {
  for (const std::string domain : {"", "\ndomain S >= 0, I >= 0"}) {
    const Result result =
        complete_diagram("par b=2, g=1\nS' = -b*S*I + g*I\nI' = b*S*I - g*I\ninit S=0.9, I=0.1" + domain,
                         {.vary = {{"b", 0, 3}}});
    check_places(result, Kind::branch, {1});
    CHECK(result.branches.size() == 2);
    CHECK(result.notes.at(0).find("S + I") != std::string::npos);
    for (const Branch& branch : result.branches) {
      for (const Solution& row : branch.solutions) CHECK(row.state[0] + row.state[1] == doctest::Approx(1));
    }
  }
}

TEST_CASE("branches are switched from either side of a crossing that lies on no face") {
  // With u = x - sin p: u' = u (p - 1 - u), and u' = u (p - 1 - u^2).
  for (const std::string power : {"1", "2"}) {
    for (const double start : {std::sin(2.0), std::sin(2.0) + 1}) {
      const Result result = complete_diagram("par p=2\nu = x - sin(p)\nx' = u*(p - 1 - u^" + power + ")",
                                             {.vary = {{"p", 0, 3}}}, {.start = {{"x", start}}});
      CHECK(result.branches.size() == 2);
      CHECK(result.points.size() == 1);
      check_places(result, Kind::branch, {1});
    }
  }
}

TEST_CASE("marks, watched quantities and node-focus points are solved exactly") {
  // The roots of z^2 + 2 z + p merge at p = 1, and the equilibrium is x = 1 / p.
  const Result result = complete_diagram("par p=1\nx' = v\nv' = 1 - 2*v - p*x\naux excess = x - 0.8",
                                         {.vary = {{"p", 0.5, 4}},
                                          .at = {{"p", 0.5}, {"p", 2}, {"p", 4}},
                                          .watch = {"excess"},
                                          .node_focus = true});
  check_places(result, Kind::mark, {0.5, 2, 4});
  check_places(result, Kind::watch, {1.25});
  check_places(result, Kind::node_focus, {1});
  CHECK(solutions_of_kind(result, Kind::mark)[1].state[0] == doctest::Approx(0.5).epsilon(1e-12));
  check_places(complete_diagram("par a=1\nx' = -a*x(t-1)", {.vary = {{"a", 0.1, 1}}, .node_focus = true}),
               Kind::node_focus, {std::exp(-1.0)});
}

TEST_CASE("a window between two special points of one step has its own count") {
  const Result result = complete_diagram(
      "par p=0\nm = 0.0001 - (p - 0.37)^2\nx' = m*x - y - x^3\ny' = x + m*y", {.vary = {{"p", 0, 1}}});
  check_places(result, Kind::hopf, {0.36, 0.38});
  CHECK(std::ranges::count(result.branches.at(0).solutions, std::optional(2), &Solution::unstable) > 0);
}

TEST_CASE("a start exactly on a bifurcation loses nothing") {
  const auto from_origin = [](const std::string& equations) {
    return complete_diagram("par p=0\n" + equations, {.vary = {{"p", -1, 1}}, .at = {{"p", 0}}},
                            {.start = {{"x", 0}}});
  };
  check_places(from_origin("x' = p*x - y - x^3\ny' = x + p*y"), Kind::hopf, {0});
  const Result fold = from_origin("x' = p - x^2");
  check_places(fold, Kind::fold, {0});
  check_places(fold, Kind::mark, {0});
  const Result pitchfork = from_origin("x' = p*x - x^3");
  CHECK(pitchfork.branches.size() == 2);
  check_places(pitchfork, Kind::branch, {0});
  check_places(pitchfork, Kind::fold, {});
}

TEST_CASE("the side branch of a toggle switch passes its pitchfork once, and is stable") {
  for (const double high : {4.0, 5.0}) {
    const Result result = complete_diagram("par a=2\nx' = a/(1 + y^2) - x\ny' = a/(1 + x^2) - y",
                                           {.vary = {{"a", 0, high}}, .at = {{"a", 2}}});
    check_places(result, Kind::branch, {2});
    check_places(result, Kind::mark, {2});
    for (const Branch& branch : result.branches) {
      for (const Solution& row : branch.solutions) {
        const bool symmetric = std::abs(row.state[0] - row.state[1]) < 1e-9;
        CHECK(row.unstable == (symmetric && row.parameters[0] > 2 + 1e-12 ? 1 : 0));
      }
    }
  }
}

TEST_CASE("a branch point of a symmetric ring appears once") {
  // At the origin the roots are 2 a - 1, and -a - 1 twice.
  const Result result = complete_diagram(
      "par a=1\ns = a*(tanh(x) + tanh(y) + tanh(z))\nx' = s - x - a*tanh(x)\ny' = s - y - a*tanh(y)\nz' = s "
      "- z - a*tanh(z)",
      {.vary = {{"a", -3, 2}}});
  check_places(result, Kind::branch, {-1, 0.5});
  check_places(result, Kind::fold, {});
}

TEST_CASE("singular equations make no false points") {
  const Result ratio = complete_diagram(
      "par a=1\nx' = x*(1 - x) - a*x*y/(x + y)\ny' = y*(x/(x + y) - 0.5)\ndomain x >= 0, y >= 0",
      {.vary = {{"a", 0.5, 2.5}}});
  CHECK(ratio.points.size() == 1);
  check_places(ratio, Kind::hopf, {5.0 / 3});
  check_places(complete_diagram("par r=1\nx' = r*x*(1 - x)", {.vary = {{"r", -1, 3}}}), Kind::fold, {});
  check_places(complete_diagram(
                   "par K=1\nx' = x*(1 - x/K) - x*y/(1 + x)\ny' = y*(x/(1 + x) - 0.5)\ndomain x >= 0, y >= 0",
                   {.vary = {{"K", 0, 10}}}),
               Kind::hopf, {3});
}

TEST_CASE("zero is an equilibrium only where the input is below its threshold") {
  const auto state_at = [](const std::string& text, double low, double high, double value) {
    const Result result =
        complete_diagram("par I=0\n" + text, {.vary = {{"I", low, high}}, .at = {{"I", value}}});
    const std::vector<Solution> marks = solutions_of_kind(result, Kind::mark);
    REQUIRE(marks.size() == 1);
    return marks[0].state[0];
  };
  CHECK(state_at("r' = -r + (1 + tanh(10*I))/2", -10, 1, 0.5) == doctest::Approx((1 + std::tanh(5)) / 2));
  const std::string rectified = "r' = -r + max(0, r/2 + I)\ndomain r >= 0";
  CHECK(state_at(rectified, -2, 1, 0.5) == doctest::Approx(1));
  CHECK(state_at(rectified, -1, 3, -0.5) == doctest::Approx(0));
}

TEST_CASE("a parameter that moves only the domain or a threshold is searched along") {
  const Result bounded = complete_diagram("par K=1\nx' = 1 - x\ndomain x <= K", {.vary = {{"K", 0, 2}}});
  REQUIRE(bounded.branches.size() == 1);
  CHECK(bounded.branches[0].solutions.front().parameters[0] == doctest::Approx(1));

  // Beside x = 0 there are x = 0.7 for c < 0.7, and x = 1 for c > 1.
  const Model harvested = Model::from_text("par c=0.5\nx' = x*(1 - x) - 0.3*x*heav(x - c)\ndomain x >= 0");
  CHECK(compute_diagram(harvested, {.vary = {{"c", 0.1, 1.5}}}).branches.size() == 3);
}

TEST_CASE("an equilibrium far from the others is found") {
  const Result result = complete_diagram("par p=1\nx' = (1 - p*x)*(x - 2)*(x - 3)*(1 + x/3000)",
                                         {.vary = {{"p", 0, 2}}, .at = {{"p", 1}}});
  check_places(result, Kind::mark, {1, 1, 1, 1});
}

TEST_CASE("endless Hopf points end a branch at a limit, with a warning") {
  const Result result =
      compute_diagram(Model::from_text("par e=1\nx' = -x(t-1)/e"), {.vary = {{"e", 0, 2}}, .cycles = false});
  CHECK(result.branches.at(0).ends == std::array{End::limit, End::range});
  CHECK(!result.warnings.empty());
  CHECK(solutions_of_kind(result, Kind::hopf).back().parameters[0] == doctest::Approx(2 / pi));
}

TEST_CASE("a branch with too many roots throughout is drawn whole, with a warning") {
  const Result result = compute_diagram(Model::from_text("par p=1\nx' = p - x(t-100000)"),
                                        {.vary = {{"p", 1, 2}}, .cycles = false});
  REQUIRE(result.branches.size() == 1);
  CHECK(result.branches[0].ends == std::array{End::range, End::range});
  for (const Solution& row : result.branches[0].solutions) {
    CHECK(row.state[0] == doctest::Approx(row.parameters[0]));
    CHECK(!row.unstable);
  }
  CHECK(result.warnings.size() == 1);
}

TEST_CASE("each end of a branch has its reason") {
  const auto ends = [](const std::string& text) {
    return complete_diagram("par p=1\n" + text, {.vary = {{"p", 0, 2}}}).branches.at(0).ends;
  };
  CHECK(ends("x' = 1 - p*x") == std::array{End::unbounded, End::range});
  CHECK(ends("x' = p - x\ny' = p - y\ndomain x + y <= 1") == std::array{End::range, End::domain});
  CHECK(ends("x' = p - x(t - (1 - x))") == std::array{End::range, End::negative_lag});
}

TEST_CASE("a bare quasi-polynomial has its crossings") {
  // z + b exp(-z) has a zero root at b = 0 and the roots +-i pi/2 at b = pi/2.
  const Result result =
      complete_diagram("par b=1\ncharacteristic(s) = s + b*exp(-s)", {.vary = {{"b", -1, 2}}});
  CHECK(result.branches.size() == 1);
  check_places(result, Kind::branch, {0});
  check_places(result, Kind::hopf, {pi / 2});
}

TEST_CASE("a cancelled diagram says so") {
  const Result result = compute_diagram(Model::from_text("par p=1\nx' = p - x"), {.vary = {{"p", 0, 1}}},
                                        {.cancelled = [] { return true; }});
  REQUIRE(result.warnings.size() == 1);
  CHECK(result.warnings[0].starts_with("interrupted"));
}

}  // namespace
}  // namespace taufold::testing

// Diagrams of maps in one parameter, against closed forms and published values.
#include "taufold/figures.hpp"
#include "taufold/output.hpp"
#include "tests/maps/map_support.hpp"

namespace taufold::testing {
namespace {

std::vector<Attractor> attractors_at(const Result& result, double value) {
  std::vector<Attractor> found = result.attractors;
  std::erase_if(found, [&](const Attractor& each) { return each.parameters[0] != value; });
  return found;
}

auto branches_of_period(const Result& result, int period) {
  return std::ranges::count_if(
      result.branches, [&](const Branch& each) { return each.solutions[0].period.value_or(1) == period; });
}

}  // namespace

TEST_CASE("the logistic map") {
  const Result result = map_diagram(logistic_map, {.vary = {{"r", 0.5, 4}}, .at = {{"r", 3.2}, {"r", 4}}});
  only_point(result, Kind::branch, 1, 1);
  // On one state, l1 = -(f2^2 / 4 + f3 / 6), with the second and third derivatives.
  CHECK(only_point(result, Kind::period_doubling, 1, 3).l1 == closely(-9));
  const Solution second = only_point(result, Kind::period_doubling, 2, 1 + std::sqrt(6));
  const double r = 1 + std::sqrt(6);
  const double slope = r * (1 - 2 * second.profile.state[0][0]);
  const double bend = -2 * r * (slope * slope + r * (1 - 2 * second.profile.state[0][1]));
  CHECK(second.l1 == closely(-(bend * bend / 4 + 2 * r * r * slope)));
  // The decimals are from SciPy's fsolve on the iterate, with its derivative held at -1.
  CHECK(of_period(result, Kind::period_doubling, 4).at(0).parameters[0] == closely(3.544090359552, 1e-12));
  only_point(result, Kind::cycle_fold, 3, 1 + std::sqrt(8));
  only_point(result, Kind::period_doubling, 3, 3.841499007544);
  for (const int period : {1, 2, 3}) CHECK(branches_of_period(result, period) == (period == 1 ? 2 : 1));

  const std::vector<Attractor> cycle = attractors_at(result, 3.2);
  REQUIRE(cycle.size() == 1);
  CHECK(cycle[0].branch.has_value());
  CHECK(cycle[0].max[0] == closely((4.2 + std::sqrt(0.2 * 4.2)) / 6.4));
  CHECK(cycle[0].lyapunov == closely(std::log(0.16) / 2));
  const std::vector<Attractor> chaos = attractors_at(result, 4);
  REQUIRE(chaos.size() == 1);
  CHECK(chaos[0].kind == AttractorKind::chaos);
  CHECK(chaos[0].lyapunov == closely(std::numbers::ln2, 1e-2));

  const std::string document = to_json(result);
  CHECK(to_json(from_json(document)) == document);
  CHECK(draw_figures(result).at(0).name == "diagram.svg");
}

TEST_CASE("the delayed logistic map") {
  const Result result = map_diagram("x(n+1) = r*x(n)*(1 - x(n-1))\npar r=2\ndomain x >= 0",
                                    {.vary = {{"r", 1.5, 2.25}}, .at = {{"r", 2.1}}});
  // By plain iteration at r = 2.0004, -ln |mu| over the mean square of x - x0 is -0.9999.
  const Solution torus = only_point(result, Kind::torus, 1, 2);
  CHECK(torus.l1 == closely(-1));
  CHECK(coefficient_of(torus, "angle") == closely(std::numbers::pi / 3));
  // From SciPy's fsolve on the seventh iterate, with det(M - 1) = 0.
  const std::vector<Solution> folds = of_period(result, Kind::cycle_fold, 7);
  REQUIRE(folds.size() == 2);
  CHECK(folds[0].parameters[0] == closely(2.176398114));
  CHECK(folds[1].parameters[0] == closely(2.200660929));
  CHECK(branches_of_period(result, 7) == 1);
  REQUIRE(attractors_at(result, 2.1).size() == 1);
  CHECK(attractors_at(result, 2.1)[0].kind == AttractorKind::torus);
}

TEST_CASE("the Hénon map, on any number of threads") {
  const DiagramSettings settings{
      .vary = {{"a", -0.3, 1.5}}, .at = {{"a", -0.2}, {"a", 1.4}}, .attractors = 100};
  const Result result = map_diagram(henon_map, settings, {.threads = 1});
  only_point(result, Kind::fold, 1, -0.49 / 4);
  only_point(result, Kind::period_doubling, 1, 0.3675);
  only_point(result, Kind::period_doubling, 2, 0.9125);
  CHECK(attractors_at(result, -0.2).at(0).kind == AttractorKind::unbounded);
  CHECK(attractors_at(result, 1.4).at(0).kind == AttractorKind::chaos);
  CHECK(to_json(map_diagram(henon_map, settings, {.threads = 3})) == to_json(result));
}

TEST_CASE("a bubble of period 2 is one branch between its two doublings") {
  // The multiplier of 0 is below -1 for |p| < 1/2.
  const Result result =
      map_diagram("x(n+1) = -(1.25 - p^2)*tanh(x)\npar p=0", {.vary = {{"p", -1, 1}}, .attractors = 0});
  check_places(result, Kind::period_doubling, {-0.5, 0.5});
  REQUIRE(branches_of_period(result, 2) == 1);
  CHECK(result.branches.back().ends == std::array{End::joined, End::joined});
  CHECK(std::abs(result.branches.back().solutions.front().parameters[0]) == closely(0.5));
}

TEST_CASE("a brief loss of stability is not stepped over") {
  const Result result = map_diagram("x(n+1) = -(1.000001 - (p - 0.3)^2)*tanh(x)\npar p=0",
                                    {.vary = {{"p", -0.5, 1}}, .cycles = false});
  check_places(result, Kind::period_doubling, {0.299, 0.301}, 1e-9);
}

TEST_CASE("pitchforks are switched at, off any face and on cycles") {
  const Result shifted =
      map_diagram("x(n+1) = 1 + p*tanh(x - 1)\npar p=0", {.vary = {{"p", 0, 2}}, .attractors = 0});
  only_point(shifted, Kind::branch, 1, 1, 1e-7);
  CHECK(shifted.branches.size() == 2);
  // The orbit (a, -a) has a^2 = p - 1, and the multiplier (2 p - 3)^2.
  const Result cubic =
      map_diagram("x(n+1) = -p*x + x^3\npar p=0", {.vary = {{"p", 0, 2.2}}, .attractors = 0});
  only_point(cubic, Kind::cycle_branch, 2, 2, 1e-7);
  CHECK(branches_of_period(cubic, 2) == 2);
}

TEST_CASE("the search finds a cycle that is connected to nothing") {
  // The map keeps x and its sign apart: |x| has fixed points on the circle (|x| - 2)^2 + p^2 = 1/4.
  const Result result = map_diagram("x(n+1) = -x*exp((0.25 - (abs(x) - 2)^2 - p^2)/4)\npar p=0\ninit x=2.2",
                                    {.vary = {{"p", -1, 1}}, .attractors = 20});
  check_places(result, Kind::cycle_fold, {-0.5, 0.5});
  REQUIRE(branches_of_period(result, 2) == 1);
  CHECK(result.branches.back().ends[0] == End::closed);
}

TEST_CASE("a map that shrinks all areas has no torus, not even beside its doublings") {
  const Result result = map_diagram(henon_map, {.vary = {{"a", -0.2, 1.4}}});
  CHECK(std::ranges::count(result.attractors, AttractorKind::chaos, &Attractor::kind) > 0);
  CHECK(std::ranges::count(result.attractors, AttractorKind::torus, &Attractor::kind) == 0);
}

TEST_CASE("chaos in phase and in antiphase are two attractors, though their bounds and means agree") {
  // At r = 3.62 a logistic map visits two bands in turn. Two that are hardly coupled keep their relative
  // phase.
  const Result result = map_diagram(
      "f(u) = r*u*(1 - u)\nx(n+1) = 0.998*f(x) + 0.002*f(y)\ny(n+1) = 0.998*f(y) + 0.002*f(x)\npar r=3.6\n"
      "domain 0 <= x <= 1, 0 <= y <= 1",
      {.vary = {{"r", 3.61, 3.623}}, .at = {{"r", 3.62}}, .cycles = false, .attractors = 2});
  std::vector<bool> in_phase;
  for (const Attractor& each : attractors_at(result, 3.62)) {
    CHECK(each.kind == AttractorKind::chaos);
    const double between_bands = 1 - 1 / 3.62;
    in_phase.push_back((each.peaks.at(0).back() > between_bands) ==
                       (each.peaks.at(1).back() > between_bands));
  }
  REQUIRE(in_phase.size() == 2);
  CHECK(in_phase[0] != in_phase[1]);
}

TEST_CASE("mirror images that linger on either side of an invariant plane are two attractors") {
  // Brock and Hommes (1998). The sign of x never changes, and the map is odd.
  const Result result = map_diagram(
      "x(n+1) = 1.2/1.1*x/(1 + exp(-b*(1 + 1.2*z*(x - 1.1*y))))\ny(n+1) = x\nz(n+1) = y\npar b=3.8",
      {.vary = {{"b", 3.79, 3.81}}, .at = {{"b", 3.8}}, .cycles = false, .attractors = 2});
  const std::vector<Attractor> found = attractors_at(result, 3.8);
  REQUIRE(found.size() == 2);
  CHECK(found[0].max[0] * found[1].max[0] < 0);
}

TEST_CASE("no branch runs along a point where the map is 0/0") {
  // Curry and Yorke (1978). Beside the origin a step multiplies the radius by p.
  const Result result = map_diagram(
      "r = sqrt(x^2 + y^2)\ng = p*log(1 + r)/r\nu = g*(x*cos(2) - y*sin(2))\n"
      "x(n+1) = u\ny(n+1) = g*(x*sin(2) + y*cos(2)) + u^2\npar p=1.1\ninit x=0.1, y=0.1",
      {.vary = {{"p", 0.9, 1.2}}, .at = {{"p", 1.1}}, .attractors = 10});
  const std::vector<Attractor> found = attractors_at(result, 1.1);
  REQUIRE(found.size() == 1);
  CHECK(found[0].kind == AttractorKind::torus);
}

TEST_CASE("a power that is written with a logarithm has no slope 0 at the origin") {
  for (const std::string power : {"exp(0.8*log(x))", "exp(0.1 + 0.8*log(x) - x)"}) {
    const Result result = find_equilibria(Model::from_text("x(n+1) = 1.2*" + power + "\ndomain x >= 0"));
    REQUIRE(result.points.size() == 2);
    CHECK(result.points[0].solution.unstable != 0);
    CHECK(result.points[1].solution.unstable == 0);
  }
}

TEST_CASE("an orbit that drifts off is neither a torus nor chaos") {
  const Result result =
      map_diagram("x(n+1) = p*x + 1\npar p=1\ninit x=0", {.vary = {{"p", 1.0005, 1.02}}, .attractors = 20});
  REQUIRE(!result.attractors.empty());
  for (const Attractor& each : result.attractors) CHECK(each.kind == AttractorKind::unbounded);
}

TEST_CASE("a stretch in which no orbit settles is warned of") {
  // There is no fixed point, and x grows as the square root of the number of steps.
  const Result result = compute_diagram(Model::from_text("x(n+1) = x + p/x\npar p=1\ninit x=1"),
                                        {.vary = {{"p", 1, 2}}, .attractors = 2});
  CHECK(mentions(result.warnings, "could not tell"));
}

TEST_CASE("a doubling is switched at however steep the map is") {
  // The multiplier of 0 is -1 - p, and the orbit (a, -a) has 1e10 a^2 = p.
  const Result result = map_diagram("u = x - 1\nx(n+1) = 1 - (1 + p)*u + 1e10*u^3\npar p=0\ninit x=1",
                                    {.vary = {{"p", -0.5, 0.5}}, .at = {{"p", 0.25}}, .attractors = 0});
  const std::vector<Solution> marks = of_period(result, Kind::mark, 2);
  REQUIRE(marks.size() == 1);
  CHECK(marks[0].max[0] == closely(1 + 5e-6, 1e-12));
}

TEST_CASE("an orbit that starts on a face leaves it where it is unstable") {
  const Result result = map_diagram("x(n+1) = x*exp(r*(1 - x))\npar r=1\ninit x=0\ndomain x >= 0",
                                    {.vary = {{"r", 0.1, 1.9}}, .attractors = 20});
  REQUIRE(!result.attractors.empty());
  for (const Attractor& each : result.attractors) CHECK(each.max.at(0) == closely(1));
}

TEST_CASE("an angle is followed through its turns") {
  // The tongue of rotation number 0 is |w| <= K / (2 pi).
  const Result result = map_diagram("x(n+1) = mod(x + w - K*sin(2*pi*x)/(2*pi), 1)\npar w=0, K=0.9",
                                    {.vary = {{"w", -0.3, 0.6}}, .attractors = 100});
  check_places(result, Kind::fold, {-0.45 / std::numbers::pi, 0.45 / std::numbers::pi});
  const std::vector<Solution> half = of_period(result, Kind::cycle_fold, 2);
  REQUIRE(half.size() == 2);
  CHECK(half[0].parameters[0] + half[1].parameters[0] == closely(1));
}

TEST_CASE("chaos in a face that repels is no attractor, though rounding leads there") {
  // Without parasitoids the mean of ln(0.2 h) is 0.62, so they invade. But 1 - exp(-0.2 p) rounds to zero.
  const Result result = map_diagram(
      "h(n+1) = h*exp(r*(1 - h/14.47) - 0.2*p)\np(n+1) = h*(1 - exp(-0.2*p))\npar r=2\ninit h=10, p=3\n"
      "domain h >= 0, p >= 0",
      {.vary = {{"r", 2.7, 2.9}}, .at = {{"r", 2.804}}, .attractors = 40});
  REQUIRE(!attractors_at(result, 2.804).empty());
  for (const Attractor& attractor : attractors_at(result, 2.804)) CHECK(attractor.max[1] > 0);
}

TEST_CASE("piecewise maps") {
  SUBCASE("the tent map has the exponent ln r") {
    const Result result =
        map_diagram("x(n+1) = r*min(x, 1 - x)\npar r=1.5\ninit x=0.3\ndomain 0 <= x <= 1",
                    {.vary = {{"r", 0.5, 2}}, .at = {{"r", 1.7}, {"r", 2}}, .attractors = 20});
    for (const double r : {1.7, 2.0}) {
      REQUIRE(attractors_at(result, r).size() == 1);
      CHECK(attractors_at(result, r)[0].lyapunov == closely(std::log(r), 1e-3));
    }
    const auto is_inner = [](const Solution& mark) { return std::abs(mark.state[0] - 1.7 / 2.7) < 1e-12; };
    CHECK(std::ranges::count_if(solutions_of_kind(result, Kind::mark), is_inner) == 1);
  }
  SUBCASE("the doubling of a linear piece is degenerate") {
    // Where x > 0, a multiplier is -1 at p = 1 + b - q.
    const Result result =
        map_diagram("x(n+1) = 1 - p*abs(x) + b*x + y\ny(n+1) = q*x\npar p=0.4, b=0.214, q=0.403",
                    {.vary = {{"p", 0.37, 1.245}}, .attractors = 20});
    only_point(result, Kind::period_doubling, 1, 0.811);
    CHECK(mentions(result.notes, "degenerate"));
    CHECK(solutions_of_kind(result, Kind::cycle_branch).empty());
  }
  SUBCASE("a border collision is named, and the cycle that it makes is found") {
    // For p > 0 the orbit of period 2 has the points p (1 + a) / (1 - a b) and p (1 + b) / (1 - a b).
    const std::string text = "x(n+1) = p + if(x<0)then(a*x)else(b*x)\npar p=0, a=0.5, b=-1.5";
    const Result result = map_diagram(text, {.vary = {{"p", -1, 1}}, .at = {{"p", 0.7}}, .attractors = 20});
    CHECK(mentions(result.notes, "border collisions"));
    CHECK(solutions_of_kind(result, Kind::period_doubling).empty());
    const Solution cycle = only_point(result, Kind::mark, 2, 0.7);
    CHECK(cycle.unstable == 0);
    CHECK(cycle.max[0] == closely(0.6));
    const Result plane = compute_diagram(Model::from_text(text), {.vary = {{"p", -1, 1}, {"b", -2, -0.5}}});
    CHECK(mentions(plane.warnings, "border collisions"));
  }
}

}  // namespace taufold::testing

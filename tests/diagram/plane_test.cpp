// Two-parameter diagrams. Values without a closed form are from 30-digit solves, unless a program is named.
#include <random>
#include <set>

#include "tests/diagram/diagram_support.hpp"
#include "tests/diagram/region_lookup.hpp"

namespace taufold::testing {
namespace {

const Region& region_at(const Result& result, double p, double q) {
  const Region* region = region_holding(result, p, q);
  REQUIRE(region != nullptr);
  return *region;
}

// For each equilibrium, which states are positive, and its count; on a face only whether that is zero, since
// pairs cross there without a curve.
std::multiset<std::string> portrait(const std::vector<Solution>& equilibria) {
  std::multiset<std::string> all;
  for (const Solution& each : equilibria) {
    std::string signs;
    for (const double x : each.state) signs += x > 0 ? '+' : '0';
    const int count = each.unstable.value();
    all.insert(signs + " " +
               std::to_string(signs.find('0') == std::string::npos ? count : std::min(count, 1)));
  }
  return all;
}

Solution mark_on(const Result& result, Kind kind, double first_parameter = 0) {
  std::vector<Solution> marks;
  for (const Point& point : result.points) {
    if (point.kind == Kind::mark && result.branches[point.branch.value() - 1].kind == kind)
      marks.push_back(point.solution);
  }
  REQUIRE(!marks.empty());
  return std::ranges::min(
      marks, {}, [&](const Solution& mark) { return std::abs(mark.parameters[0] - first_parameter); });
}

TEST_CASE("a stirred tank has a cusp, Bogdanov-Takens points and a generalized Hopf point") {
  const Result result =
      complete_diagram("par D=0.1, beta=1\nu' = -u + D*(1-u)*exp(v)\nv' = -(1+beta)*v + 14*D*(1-u)*exp(v)",
                       {.vary = {{"D", 0, 0.2}, {"beta", 0, 3}}});
  CHECK(count_branches(result, Kind::fold) == 1);
  CHECK(solution_near(result, Kind::cusp, std::exp(-2.0), 2.5).coefficients.size() == 1);
  CHECK(solution_near(result, Kind::bogdanov_takens, 0.1095432676354, 2.073184903713).unstable == 0);
  CHECK(solution_near(result, Kind::generalized_hopf, 0.0100371652587, 0.844773741363).l1 == 0);
  for (const Branch& curve : result.branches) {
    if (curve.kind == Kind::hopf) CHECK(std::ranges::count(curve.ends, End::joined) == 1);
  }
}

TEST_CASE("the Bogdanov-Takens normal form has its folds at b1 = b2^2 / 4, wherever its origin lies") {
  for (const std::string origin : {"0", "1", "2"}) {
    const Result result =
        complete_diagram("par b1=0, b2=0\nu = x - " + origin + "\nx' = y\ny' = b1 + b2*u + u^2 - u*y",
                         {.vary = {{"b1", -1, 1}, {"b2", -1, 1}}});
    REQUIRE(count_branches(result, Kind::fold) == 1);
    for (const Solution& row : std::ranges::find(result.branches, Kind::fold, &Branch::kind)->solutions)
      CHECK(row.parameters[0] == doctest::Approx(row.parameters[1] * row.parameters[1] / 4));
    CHECK(result.regions.size() == 3);
    const NamedValues coefficients = solution_near(result, Kind::bogdanov_takens, 0, 0).coefficients;
    REQUIRE(coefficients.size() == 2);
    CHECK(coefficients[0].second == doctest::Approx(1));
    CHECK(coefficients[1].second == doctest::Approx(-1));
  }
}

TEST_CASE("a delayed pair of neurons has a cusp and two Bogdanov-Takens points") {
  const Result result = complete_diagram(
      "par Q=1, E=0\ns(u) = 1/(1 + exp(-4*u)) - 1/2\n"
      "x1' = -x1 + 2.6*s(x1(t-1)) - Q*x2(t-1) + E\nx2' = -x2 + s(x1(t-1))",
      {.vary = {{"Q", 0, 2}, {"E", -1, 1}}, .at = {{"E", 0}}});
  solution_near(result, Kind::cusp, 1.6, 0);
  solution_near(result, Kind::bogdanov_takens, 1.3, 0.05050792116912);
  solution_near(result, Kind::bogdanov_takens, 1.3, -0.05050792116912);
  const Solution hopf = mark_on(result, Kind::hopf, 1.48);
  CHECK(hopf.parameters[0] == doctest::Approx(1.481901019078).epsilon(1e-10));
  CHECK(hopf.l1.value() == doctest::Approx(5.8718562613).epsilon(1e-6));  // DDE-BIFTOOL
  CHECK(region_at(result, 0.5, 0).label == "two stable equilibria");
}

TEST_CASE("a symmetric pitchfork is a curve of branch points, at the origin or not") {
  for (const std::string shift : {"0", "0.3*a"}) {
    const Result result = complete_diagram("par a=1, s=1.5\nc = " + shift +
                                               "\nx1' = -(x1-c)/2 - tanh(x1(t-s)-c) + tanh(x2(t-0.2))\n"
                                               "x2' = -x2/2 - tanh(x2(t-s)) + a*tanh(x1(t-0.2)-c)",
                                           {.vary = {{"a", 0, 3}, {"s", 0, 10}}, .at = {{"s", 1.5}}});
    CHECK(count_branches(result, Kind::fold) == 0);
    CHECK(count_branches(result, Kind::branch) == 1);
    CHECK(mark_on(result, Kind::branch).parameters[0] == doctest::Approx(2.25).epsilon(1e-10));
    CHECK(mark_on(result, Kind::hopf).parameters[0] == doctest::Approx(0.807123224968).epsilon(1e-10));
    CHECK(mark_on(result, Kind::hopf).l1.value() == doctest::Approx(-0.39615712145).epsilon(1e-6));
    solution_near(result, Kind::double_hopf, 0.2072962661, 8.634074219);
    // det D has a double zero where 1 - s = -0.2 * 1.5.
    solution_near(result, Kind::bogdanov_takens, 2.25, 1.3);
  }
}

TEST_CASE("the curves of two identical cells end where they meet the symmetric state") {
  const Result result = complete_diagram(
      "par b=2, D=0.1\nx' = 1 - (b+1)*x + x^2*y + D*(u-x)\ny' = b*x - x^2*y + 10*D*(v-y)\n"
      "u' = 1 - (b+1)*u + u^2*v + D*(x-u)\nv' = b*u - u^2*v + 10*D*(y-v)",
      {.vary = {{"b", 0, 6}, {"D", 0.01, 1}}});
  // In phase, the cells oscillate at b = 2; against each other they have a zero root where 40 D^2 - 18 D + 1
  // = 0.
  CHECK(solutions_of_kind(result, Kind::zero_hopf).size() == 2);
  for (const double sign : {-1.0, 1.0})
    solution_near(result, Kind::zero_hopf, 2, (18 + sign * std::sqrt(164.0)) / 80);
}

TEST_CASE("state-dependent delays have a double Hopf point") {
  const Result result = complete_diagram("par k1=1, k2=2.3\nx' = -4.75*x - k1*x(t-1.3-x) - k2*x(t-6-x)",
                                         {.vary = {{"k1", 0, 10}, {"k2", 0, 4.7}}, .at = {{"k2", 2.3}}});
  CHECK(solution_near(result, Kind::double_hopf, 2.080920227, 3.786800923).unstable == 0);
  const Solution hopf = solution_near(result, Kind::mark, 4.273669662352, 2.3);
  CHECK(hopf.l1.value() == doctest::Approx(-0.61150626624).epsilon(1e-6));  // DDE-BIFTOOL
}

TEST_CASE("a food chain has two zero-Hopf points, with a domain or without") {
  for (const std::string domain : {"", "\ndomain u >= 0, v >= 0, w >= 0"}) {
    const Result result = complete_diagram(
        "par p=0, q=3\nu' = u*(1-u) - q*u*v\nv' = -v/4 + q*u*v - 3*v*w - p*(1 - exp(-5*v))\nw' = -w/2 + "
        "3*v*w" +
            domain,
        {.vary = {{"p", 0, 1}, {"q", 0, 7}}});
    CHECK(solutions_of_kind(result, Kind::zero_hopf).size() == 2);
    // The fold curve meets the branch points of (1, 0, 0) twice, and with a domain it ends there.
    CHECK(solutions_of_kind(result, Kind::branch).size() == (domain.empty() ? 2 : 0));
    solution_near(result, Kind::zero_hopf, 0.077291146813, 5.4344979147);  // AUTO-07p
    solution_near(result, Kind::zero_hopf, 0.36253721047, 3.3474898875);
  }
}

TEST_CASE("a Hopf curve that touches a fold curve divides the regions there") {
  // The folds are at a = 0, and the Hopf curve is a = -(b - a)^2.
  const Result result = complete_diagram(
      "par a=0, b=0\nz' = a + z^2 + x^2 + y^2\nx' = x*(b - z + z^2) - y\ny' = y*(b - z + z^2) + x",
      {.vary = {{"a", -1, 0.5}, {"b", -0.5, 0.5}}});
  solution_near(result, Kind::zero_hopf, 0, 0);
  CHECK(&region_at(result, -0.01, -0.4) != &region_at(result, -0.01, 0.4));
}

TEST_CASE("tangent curves part the horns on either side") {
  // The roots a +- sqrt(b) are real above b = 0, and one is zero on b = a^2.
  const Result result = complete_diagram("par a=0, b=0\nx' = a*x + b*y\ny' = x + a*y",
                                         {.vary = {{"a", -0.3, 1}, {"b", -1, 1}}, .node_focus = true});
  CHECK(region_at(result, -0.25, 0.03).label == "one stable node");
  CHECK(region_at(result, 0.25, 0.03).label == "no stable equilibrium");
}

TEST_CASE("a curve that runs out and back over the same line divides the regions") {
  // The mixed states exist between the lines b = a/2 and b = 3a.
  const Result result = complete_diagram("par a=0, b=0\nx' = x*(a - x^2 - 2*y^2)\ny' = y*(b - 3*x^2 - y^2)",
                                         {.vary = {{"a", -1, 1}, {"b", -1, 1}}});
  CHECK(region_at(result, 0.1, 0.8).equilibria.size() == 5);
  CHECK(region_at(result, 0.5, 0.5).equilibria.size() == 9);
  CHECK(region_at(result, 0.8, 0.1).equilibria.size() == 5);
}

TEST_CASE("degenerate Bogdanov-Takens points start no false curve, and cut none short") {
  const DiagramSettings box{.vary = {{"a", -1, 1}, {"b", -1, 1}}};
  const Result transcritical =
      complete_diagram("par a=0, b=0\nu = x - 1\nx' = y\ny' = a*u + b*y + u^2 + u*y", box);
  CHECK(count_branches(transcritical, Kind::fold) == 0);
  CHECK(count_branches(transcritical, Kind::branch) == 1);

  // The two equilibria u = +-sqrt(a) have Hopf points on b = a.
  const Result symmetric = complete_diagram(
      "par a=0, b=0\nu = (x + y)/2\nv = (x - y)/2\nf = a*u + b*v - u^3 - u^2*v\nx' = v + f\ny' = v - f",
      {.vary = box.vary, .at = {{"a", 0.5}}});
  CHECK(solutions_of_kind(symmetric, Kind::mark).size() == 2);

  // At a = 0 every x is an equilibrium, and at b = pi/2 each has a pair on the axis.
  const Result linear = complete_diagram("par a=1, b=1\nx' = y\ny' = -a*x(t-1) - b*y(t-1)",
                                         {.vary = {{"a", -0.5, 1}, {"b", -0.5, 2}}});
  CHECK(count_branches(linear, Kind::hopf) == 1);
}

TEST_CASE("a closed Hopf curve is traced once and makes a hole") {
  const Result result =
      complete_diagram("par p=0, q=0\nm = 0.04 - (p-0.3)^2 - q^2\nx' = m*x - y - x^3\ny' = x + m*y",
                       {.vary = {{"p", -1, 1}, {"q", -1, 1}}});
  REQUIRE(result.branches.size() == 1);
  CHECK(result.branches[0].ends[0] == End::closed);
  CHECK(region_at(result, 0.3, 0).label == "no stable equilibrium");
  CHECK(region_at(result, -0.5, 0).holes.size() == 1);
}

TEST_CASE("closed curves far smaller than the spacing of the cuts are found") {
  const std::string bump = "par p=0, q=0\nu = p - 0.37\nv = q + 0.44\nm = 0.0004 - u^2 - u*v - v^2\n";
  const DiagramSettings box{.vary = {{"p", -1, 1}, {"q", -1, 1}}};
  CHECK(count_branches(complete_diagram(bump + "x' = m*x - y - x^3\ny' = x + m*y", box), Kind::hopf) == 1);
  CHECK(count_branches(complete_diagram(bump + "x' = x*(m - x)\ndomain x >= 0", box), Kind::branch) == 1);
  CHECK(count_branches(complete_diagram(bump + "x' = m - x^2", box), Kind::fold) == 1);
}

TEST_CASE("the Hopf curve of z + a + b exp(-z) is (-omega cot omega, omega / sin omega)") {
  const Result result = complete_diagram("par a=1, b=1\ncharacteristic(s) = s + a + b*exp(-s)",
                                         {.vary = {{"a", -3, 3}, {"b", -3, 6}}});
  REQUIRE(count_branches(result, Kind::hopf) == 1);
  for (const Solution& row : std::ranges::find(result.branches, Kind::hopf, &Branch::kind)->solutions) {
    const double omega = std::max(row.omega.value(), 1e-9);
    CHECK(row.parameters[0] == doctest::Approx(-omega / std::tan(omega)).epsilon(1e-9));
    CHECK(row.parameters[1] == doctest::Approx(omega / std::sin(omega)).epsilon(1e-9));
  }
  CHECK(region_at(result, 1, 0).label == "stable");
  CHECK(result.regions.size() == 3);
}

TEST_CASE("a region ends where its equilibrium leaves the domain, and a watched zero is a curve") {
  const Result result = complete_diagram("par p=0, q=0\nx' = p - q - x\naux margin = x - q\ndomain x >= 0",
                                         {.vary = {{"p", 0, 1}, {"q", 0, 2}}, .watch = {"margin"}});
  CHECK(region_at(result, 0.8, 0.1).equilibria.size() == 1);
  CHECK(region_at(result, 0.2, 1).equilibria.empty());
  REQUIRE(result.branches.size() == 1);
  for (const Solution& row : result.branches[0].solutions)
    CHECK(row.parameters[0] == doctest::Approx(2 * row.parameters[1]));
}

TEST_CASE("a watched quantity has a curve on each equilibrium, unless it is one of the parameters alone") {
  // On x = +-1, `bent` vanishes on the parabolas q = 1/2 +- p(1 - p), which have the same two ends.
  const std::string text =
      "par p=0, q=0\nx' = 1 - x^2\naux bent = q - 0.5 - x*p*(1 - p)\naux level = q - 0.5";
  const std::vector<Range> box{{"p", 0, 1}, {"q", 0, 1}};
  CHECK(count_branches(complete_diagram(text, {.vary = box, .watch = {"bent"}}), Kind::watch) == 2);
  CHECK(count_branches(complete_diagram(text, {.vary = box, .watch = {"level"}}), Kind::watch) == 1);
}

TEST_CASE("with ratio-dependent predation, coexistence ends at the singular origin") {
  // It exists where a (1 - d) < 1.
  const Result result = complete_diagram(
      "par a=1, d=0.5\nx' = x*(1 - x) - a*x*y/(x + y)\ny' = y*(x/(x + y) - d)\ndomain x >= 0, y >= 0",
      {.vary = {{"a", 0.5, 2.5}, {"d", 0.2, 0.8}}});
  CHECK(region_at(result, 1.99, 0.5).equilibria.size() == 2);
  CHECK(region_at(result, 2.01, 0.5).equilibria.size() == 1);
}

TEST_CASE("each panel of Boonrangsiman and Bunwong has their regions I, II of both kinds, and III") {
  const Model model = Model::from_file("data/models/shared-prey.ode");
  const std::set<std::string> expected{"stable node: x > 0; y1, y2 = 0", "stable node: x, y1, y2 > 0",
                                       "stable focus: x, y1, y2 > 0", "no stable equilibrium"};
  const auto check_panel = [&](const std::vector<Range>& box, const NamedValues& set) {
    std::set<std::string> labels;
    for (const Region& region :
         complete_diagram(model, {.vary = box, .node_focus = true}, {.set = set}).regions) {
      labels.insert(region.label);
    }
    CHECK(std::ranges::includes(labels, expected));
  };
  for (const double d2 : {0.4, 0.5, 0.8}) check_panel({{"k1", 0, 20}, {"k2", 0, 20}}, {{"d2", d2}});
  check_panel({{"k1", 0, 100}, {"k2", 0, 100}}, {{"d2", 5}});
  for (const double k2 : {3.0, 9.0, 25.0}) check_panel({{"d1", 0, 5}, {"d2", 0, 5}}, {{"k2", k2}});
}

TEST_CASE("at random places, the region agrees with a direct computation") {
  const std::vector<std::pair<std::string, std::vector<Range>>> boxes{
      {"two-delay", {{"tau1", 0, 7}, {"tau2", 0, 10}}},
      {"harvested", {{"tau", 0, 6}, {"b", 0, 20}}},
      {"shared-prey", {{"k1", 0.1, 200, true}, {"k2", 0.1, 20, true}}},
      {"syrphid", {{"m", 0.5, 5}, {"k", 0.1, 1}}},
      {"state-dependent", {{"E1", 0, 2}, {"E2", 0.1, 3}}}};
  std::mt19937 random(5);
  for (const auto& box : boxes) {
    const Model model = Model::from_file("data/models/" + box.first + ".ode");
    const Result result = complete_diagram(model, {.vary = box.second});
    for (int trial = 0; trial < 60; ++trial) {
      NamedValues place;
      for (const Range& range : box.second) {
        const double part = std::uniform_real_distribution(0.0, 1.0)(random);
        place.emplace_back(range.name, range.logarithmic ? range.low * std::pow(range.high / range.low, part)
                                                         : std::lerp(range.low, range.high, part));
      }
      INFO(box.first, " at ", place[0].second, ", ", place[1].second);
      std::vector<Solution> direct;
      for (const Point& point : find_equilibria(model, {.set = place}).points)
        direct.push_back(point.solution);
      const Region& region = region_at(result, place[0].second, place[1].second);
      CHECK(portrait(region.equilibria) == portrait(direct));
      const bool stable =
          std::ranges::any_of(direct, [](const Solution& each) { return each.unstable == 0; });
      CHECK((region.label != "no stable equilibrium") == stable);
    }
  }
}

TEST_CASE("a diagram does not depend on the number of threads") {
  const Model model = Model::from_file("data/models/shared-prey.ode");
  const DiagramSettings settings{.vary = {{"k1", 0.1, 200}, {"k2", 0.1, 20}}, .node_focus = true};
  const auto numbers = [&](int threads) {
    std::vector<double> all;
    for (const Branch& branch : complete_diagram(model, settings, {.threads = threads}).branches) {
      for (const Solution& row : branch.solutions) all.insert(all.end(), row.state.begin(), row.state.end());
    }
    return all;
  };
  CHECK(numbers(1) == numbers(2));
}

}  // namespace
TEST_CASE("a small region beside a cusp has the equilibria that its folds give") {
  // Wilson and Cowan's pair is the same under (x, y, rx, ry) -> (1 - x, 1 - y, -rx, -12 - ry).
  const Model model = Model::from_text(
      "par rx=6, ry=0\nx' = -x + 1/(1 + exp(-(rx + 10*x - 10*y)))\ny' = -y + 1/(1 + exp(-(ry + 10*x + "
      "2*y)))");
  const Result result = compute_diagram(model, {.vary = {{"rx", -6, 6}, {"ry", -12, 0}}, .cycles = true});
  CHECK(region_at(result, 3.093935, -6.465993).equilibria.size() == 3);
  for (const Region& region : result.regions) {
    const auto [rx, ry] = region.sample;
    CHECK(region_at(result, -rx, -12 - ry).equilibria.size() == region.equilibria.size());
  }
}

}  // namespace taufold::testing

#include "tests/portrait/portraits.hpp"

namespace taufold::testing {
namespace {

TEST_CASE("one equation has a phase line with basins") {
  const Result result = portrait_of("x' = x*(1 - x)*(x - 0.3)");
  CHECK(largest_over(places_on(result, PortraitCurveKind::graph),
                     [](double x, double rate) { return rate - x * (1 - x) * (x - 0.3); }) < 1e-14);
  CHECK(attractor_at(result, {0.299, 0})->max[0] == 0);
  CHECK(attractor_at(result, {0.301, 0})->max[0] == doctest::Approx(1));
  const Result touching = portrait_of("x' = x^2");
  CHECK(attractor_at(touching, {-0.1, 0})->kind == AttractorKind::equilibrium);
  CHECK(attractor_at(touching, {0.1, 0})->kind == AttractorKind::unbounded);
}

TEST_CASE("a map of one state has its graph, its cycle and a cobweb") {
  const double r = 3.2;
  const Result result = portrait_of("x(n+1) = 3.2*x*(1 - x)\ninit x=0.1");
  const auto off_graph = [&](double x, double next) { return next - r * x * (1 - x); };
  CHECK(largest_over(places_on(result, PortraitCurveKind::graph), off_graph) < 1e-14);
  CHECK(largest_over(places_on(result, PortraitCurveKind::cobweb),
                     [&](double x, double y) { return off_graph(x, y) * (x - y); }) < 1e-14);
  CHECK(places_on(result, PortraitCurveKind::cycle).size() == 2);
  const std::vector<Solution> cycles = cycles_of(result);
  REQUIRE(cycles.size() == 1);
  CHECK(cycles[0].max[0] == doctest::Approx((r + 1 + std::sqrt((r + 1) * (r - 3))) / (2 * r)));
  CHECK(cycles[0].multipliers.at(0).real() == doctest::Approx(4 + 2 * r - r * r));
}

TEST_CASE("the attractor of Henon is a cloud of iterates") {
  const Result result = portrait_of("x(n+1) = 1 - 1.4*x^2 + y\ny(n+1) = 0.3*x", {.axes = {"x(n-1)", "y"}});
  CHECK(attractor_kinds(result).at(0) == AttractorKind::chaos);
  const std::vector<Place> cloud = places_on(result, PortraitCurveKind::attractor);
  CHECK(cloud.size() > 5000);
  CHECK(largest_over(cloud, [](double before, double y) { return y - 0.3 * before; }) < 1e-14);
}

TEST_CASE("nothing attracts where area or volume is preserved") {
  CHECK(portrait_of("q(n+1) = q + p + 0.9*sin(q)\np(n+1) = p + 0.9*sin(q)").attractors.empty());
  const Result springs = portrait_of("a' = b\nb' = -2*a\nc' = d\nd' = a - c\ninit a=1, b=0.2");
  CHECK(springs.attractors.empty());
  CHECK(largest_over(places_on(springs, PortraitCurveKind::transient),
                     [](double a, double b) { return 2 * a * a + b * b - 2.04; }) < 1e-4);
}

TEST_CASE("Lorenz's attractor is shown in three dimensions, with an aux quantity on an axis") {
  const Result result =
      portrait_of("x' = 10*(y - x)\ny' = x*(28 - z) - y\nz' = x*y - 8/3*z\naux product = x*y",
                  {.axes = {"", "", "product"}});
  CHECK(attractor_kinds(result) == std::vector{AttractorKind::chaos});
  // Sprott, Chaos and Time-Series Analysis (2003).
  CHECK(result.attractors[0].lyapunov.value_or(0) == doctest::Approx(0.9056).epsilon(0.05));
  const std::vector<std::vector<double>>& values = result.portrait.curves.at(0).values;
  for (std::size_t row = 0; row < values[0].size(); row += 100)
    CHECK(values[2][row] == doctest::Approx(values[0][row] * values[1][row]));
  CHECK(result.portrait.equilibria.at(0).type == EquilibriumType::saddle);
  CHECK(result.portrait.equilibria.at(1).type == EquilibriumType::saddle_focus);
  CHECK(result.portrait.equilibria[1].positions.at(0)[2] == doctest::Approx(72));
}

TEST_CASE("the axes that are not given show states that vary") {
  const auto axes_of = [](const std::string& text, const PortraitSettings& settings) {
    const Portrait portrait = portrait_of(text, settings).portrait;
    return portrait.axes.at(0).name + portrait.axes.at(1).name;
  };
  const std::string flow = "a' = -a\nb' = c\nc' = a - b - c\ninit a=0, b=1, c=0";
  CHECK(axes_of(flow, {}) == "bc");
  CHECK(axes_of(flow, {.axes = {"c"}}) == "cb");
  CHECK(axes_of(flow, {.axes = {"a"}}) == "ab");
  CHECK(axes_of(flow, {.window = {{"c", -1, 1}}}) == "bc");
  CHECK(axes_of(flow, {.window = {{"a", -1, 1}}}) == "ab");
  CHECK(axes_of(flow, {.orbits = {{{"a", 1}}}}) == "ab");
  CHECK(axes_of("a(n+1) = a/2\nb(n+1) = c\nc(n+1) = a - b/2\ninit a=0, b=1, c=0", {}) == "bc");
}

// x = cos(t) solves it, as x(t - pi/2) = sin(t).
TEST_CASE("a delay equation is drawn against its past") {
  const std::string text = "par tau=1.5707963267948966\nx' = -x(t-tau) + 0.5*x*(1 - x^2 - x(t-tau)^2)";
  const auto off_circle = [](double x, double y) { return std::hypot(x, y) - 1; };
  const Result result = portrait_of(text);
  CHECK(result.portrait.axes[1].name == "x(t-tau)");
  CHECK(cycles_of(result).at(0).period.value_or(0) == doctest::Approx(2 * std::numbers::pi));
  CHECK(largest_over(places_on(result, PortraitCurveKind::cycle), off_circle) < 1e-3);
  CHECK(largest_over(places_on(portrait_of(text, {.axes = {"", "x'"}}), PortraitCurveKind::cycle),
                     off_circle) < 1e-3);
  CHECK(largest_over(places_on(portrait_of(text, {.axes = {"", "x(t - 2*tau)"}}), PortraitCurveKind::cycle),
                     std::plus()) < 1e-3);
}

// The response is x = sin(t).
TEST_CASE("a response to a forcing is drawn with its stroboscopic point") {
  const Result result = portrait_of("x' = y\ny' = -x - 0.5*y + 0.5*cos(t)");
  CHECK(cycles_of(result).size() == 1);
  CHECK(largest_over(places_on(result, PortraitCurveKind::cycle),
                     [](double x, double y) { return std::hypot(x, y) - 1; }) < 1e-6);
  const PortraitCurve& strobed = result.portrait.curves.back();
  CHECK((strobed.discrete && strobed.values[0].size() == 1));
  CHECK(strobed.values[1][0] == doctest::Approx(1));
}

TEST_CASE("fractional, neutral and distributed equations show an orbit that nears their equilibrium") {
  for (const std::string equation :
       {"D^0.9 x = 1 - x(t-0.5)", "x' = 1 - x(t-0.5) - 0.2*x'(t-0.5)",
        "x' = 1 - integral(s, 0, inf, 16*s*exp(-4*s)*x(t-s))", "x' = 1 - integral(s, 0, 1, x(t-s))"}) {
    INFO(equation);
    const Result result = portrait_of(equation + "\ninit x=2");
    CHECK(result.states.size() == 1);
    CHECK(result.portrait.equilibria.at(0).attractor == 1);
    CHECK(places_on(result, PortraitCurveKind::transient).back()[0] == doctest::Approx(1).epsilon(0.01));
  }
}

TEST_CASE("what cannot be portrayed is refused by name") {
  const auto refuses = [](const std::string& text, const PortraitSettings& settings, const char* words) {
    CHECK_THROWS_WITH_AS(compute_portrait(Model::from_text(text), settings), doctest::Contains(words),
                         InputError);
  };
  const std::string plane = "x' = y\ny' = -x - y\ndomain x <= 5";
  refuses(plane, {.axes = {"xx"}}, "'xx'");
  refuses(plane, {.axes = {"x", "x"}}, "two axes show x");
  refuses(plane, {.axes = {"x", "x(t-lag)"}}, "numbers and parameters");
  refuses(plane, {.axes = {"x", "x(2)"}}, "cannot read the axis");
  refuses(plane, {.window = {{"x'", 0, 1}}}, "no axis shows");
  refuses(plane, {.window = {{"x", 1, 1}}}, "empty");
  refuses(plane, {.orbits = {{{"x", 6}}}}, "outside the domain");
  refuses(plane + "\naux past = x(t-1)", {.axes = {"x", "past"}}, "a delay that no equation has");
  refuses("x(n+1) = x/2", {.axes = {"x", "x(n-0.5)"}}, "whole steps");
  refuses("characteristic(s) = s + exp(-s)", {}, "quasi-polynomial");
  refuses("space 0 < z < 1\nu' = laplacian(u) - u", {}, "'space'");
}

}  // namespace
}  // namespace taufold::testing

#include <random>

#include "taufold/output.hpp"
#include "tests/portrait/portraits.hpp"

namespace taufold::testing {
namespace {

constexpr double pi = std::numbers::pi;
using Curve = PortraitCurveKind;

EquilibriumType type_at(const Result& result, Place place) {
  for (const PortraitEquilibrium& each : result.portrait.equilibria) {
    for (const std::vector<double>& position : each.positions) {
      if (std::hypot(position[0] - place[0], position[1] - place[1]) < 1e-6) return each.type;
    }
  }
  FAIL("no equilibrium there");
  return {};
}

// In polar coordinates r' = r g(r^2), and the angle turns at the rate 1.
std::string circles(const std::string& g) {
  return "s = x^2 + y^2\ng = " + g + "\nx' = g*x - y\ny' = g*y + x\n";
}

template <class Rates>
Place runge_kutta(const Rates& rates, Place z, double step, int steps) {
  const auto moved = [&](double share, Place rate) {
    return rates(z[0] + share * step * rate[0], z[1] + share * step * rate[1]);
  };
  for (int n = 0; n < steps; ++n) {
    const Place a = rates(z[0], z[1]);
    const Place b = moved(0.5, a);
    const Place c = moved(0.5, b);
    const Place d = moved(1, c);
    for (int k = 0; k < 2; ++k) z[k] += step / 6 * (a[k] + 2 * b[k] + 2 * c[k] + d[k]);
  }
  return z;
}

template <class Visit>
void at_random_places(const Result& result, int count, const Visit& visit) {
  std::minstd_rand random(7);
  const auto draw = [&](const Range& axis) {
    return std::lerp(axis.low, axis.high, static_cast<double>(random()) / std::minstd_rand::modulus);
  };
  for (int k = 0; k < count; ++k) visit(Place{draw(result.portrait.axes[0]), draw(result.portrait.axes[1])});
}

TEST_CASE("each linear flow has its type") {
  const std::vector<std::pair<std::string, EquilibriumType>> cases{
      {"x' = -x + y\ny' = -2*y", EquilibriumType::stable_node},
      {"x' = -x + 2*y\ny' = -2*x - y", EquilibriumType::stable_focus},
      {"x' = x + y\ny' = 3*y", EquilibriumType::unstable_node},
      {"x' = y\ny' = -x + 0.001*y", EquilibriumType::unstable_focus},
      {"x' = y\ny' = x", EquilibriumType::saddle},
      {"x' = x - 2*y\ny' = 3*x - y", EquilibriumType::centre},
      {"x' = x^2\ny' = -y", EquilibriumType::degenerate},
      {circles("-s"), EquilibriumType::stable_focus},
      {circles("s^2"), EquilibriumType::unstable_focus}};
  for (const auto& each : cases) {
    INFO(each.first);
    const Result result = portrait_of(each.first);
    CHECK(type_at(result, {0, 0}) == each.second);
    CHECK(cycles_of(result).empty());
  }
}

TEST_CASE("an unstable circle is solved, and parts rest from escape") {
  const Result result = portrait_of(circles("s - 1"));
  const std::vector<Solution> cycles = cycles_of(result);
  REQUIRE(cycles.size() == 1);
  CHECK(cycles[0].unstable == 1);
  CHECK(cycles[0].period.value_or(0) == doctest::Approx(2 * pi).epsilon(1e-8));
  CHECK(cycles[0].multipliers.at(0).real() == doctest::Approx(std::exp(4 * pi)).epsilon(1e-5));
  CHECK(largest_over(places_on(result, Curve::cycle),
                     [](double x, double y) { return std::hypot(x, y) - 1; }) < 1e-7);
  for (int k = 0; k < 50; ++k) {
    for (const double radius : {0.998, 1.002}) {
      const Attractor* attractor = attractor_at(result, {radius * std::cos(k), radius * std::sin(k)});
      REQUIRE(attractor != nullptr);
      CHECK(attractor->kind == (radius < 1 ? AttractorKind::equilibrium : AttractorKind::unbounded));
    }
  }
}

TEST_CASE("nested cycles are all found, however close or weak") {
  for (const double strength : {0.3, 1e-3}) {
    const std::array squares{0.04, 1.0, 1.06, 4.0};
    const Result result =
        portrait_of(circles(std::to_string(strength) + "*(s - 0.04)*(s - 1)*(s - 1.06)*(s - 4)/(1 + s^4)"));
    const std::vector<Solution> cycles = cycles_of(result);
    REQUIRE(cycles.size() == squares.size());
    for (std::size_t k = 0; k < squares.size(); ++k) {
      double slope = strength / (1 + std::pow(squares[k], 4));
      for (const double other : squares) slope *= other == squares[k] ? 1 : squares[k] - other;
      CHECK(cycles[k].max[0] == doctest::Approx(std::sqrt(squares[k])).epsilon(1e-5));
      CHECK(cycles[k].unstable == (slope > 0 ? 1 : 0));
      const std::complex<double> product = cycles[k].multipliers.at(0) * cycles[k].multipliers.at(1);
      CHECK(std::log(product.real()) == doctest::Approx(4 * pi * squares[k] * slope).epsilon(1e-5));
    }
    CHECK(attractor_at(result, {0.5, 0.5})->max[0] == doctest::Approx(0.2).epsilon(1e-5));
    CHECK(attractor_at(result, {-1.5, 0.5})->max[0] == doctest::Approx(std::sqrt(1.06)).epsilon(1e-5));
  }
}

TEST_CASE("a cycle that attracts from one side only is not passed over in silence") {
  CHECK(!compute_portrait(Model::from_text(circles("-(s - 1)^2"))).warnings.empty());
}

TEST_CASE("a close pair of cycles is found where orbits contract strongly on both sides") {
  const std::vector<Solution> cycles = cycles_of(portrait_of(circles("-2*(s - 1)*(s - 1.1)")));
  REQUIRE(cycles.size() == 2);
  CHECK(cycles[0].max[0] == doctest::Approx(1));
  CHECK(cycles[1].max[0] == doctest::Approx(std::sqrt(1.1)));
}

TEST_CASE("the relaxation oscillation of van der Pol has its period") {
  const std::vector<Solution> cycles = cycles_of(portrait_of("x' = y\ny' = 100*(1 - x^2)*y - x"));
  REQUIRE(cycles.size() == 1);
  // Dorodnitsyn's expansion.
  const double period =
      100 * (3 - 2 * std::log(2)) + 7.01432 / std::cbrt(100) - (2 * std::log(100) / 3 + 1.3246) / 100;
  CHECK(cycles[0].period.value_or(0) == doctest::Approx(period).epsilon(5e-5));
}

TEST_CASE("conservative flows have separatrices on their level, closed orbits and no attractor") {
  const auto check = [](const std::string& text, Place centre, const auto& energy, double level) {
    INFO(text);
    const Result result = portrait_of(text);
    CHECK(result.attractors.empty());
    CHECK(cycles_of(result).empty());
    CHECK(type_at(result, centre) == EquilibriumType::centre);
    for (const Curve kind : {Curve::stable_manifold, Curve::unstable_manifold}) {
      if (std::isnan(level)) break;
      CHECK(largest_over(places_on(result, kind), [&](double x, double y) { return energy(x, y) - level; }) <
            1e-4);
    }
    int closed = 0;
    for (const PortraitCurve& curve : result.portrait.curves) {
      CHECK(curve.kind != Curve::transient);
      if (curve.kind != Curve::closed_orbit) continue;
      ++closed;
      const std::size_t row = curve.values[0].size() / 2;
      CHECK(energy(curve.values[0][row], curve.values[1][row]) ==
            doctest::Approx(energy(curve.values[0][0], curve.values[1][0])).epsilon(1e-3));
    }
    CHECK(closed >= 6);
  };
  check(
      "x' = y\ny' = x - x^3", {1, 0},
      [](double x, double y) { return 2 * y * y - 2 * x * x + x * x * x * x; }, 0);
  check(
      "a' = w\nw' = -sin(a)", {2 * pi, 0}, [](double a, double w) { return w * w / 2 - std::cos(a); }, 1);
  check(
      "w' = -sin(a)\na' = w", {0, 0}, [](double w, double a) { return w * w / 2 - std::cos(a); }, 1);
  check(
      "x' = 2*x - x*y\ny' = x*y - 3*y", {3, 2},
      [](double x, double y) { return x - 3 * std::log(x) + y - 2 * std::log(y); }, NAN);
}

TEST_CASE("nullclines are whole, and leave out poles") {
  const Result result =
      portrait_of("x' = x^2 + y^2 - 1\ny' = y - 1/x", {.window = {{"x", -2, 2}, {"y", -3, 3}}});
  const std::vector<Place> circle = places_on(result, Curve::nullcline, "x");
  CHECK(largest_over(circle, [](double x, double y) { return std::hypot(x, y) - 1; }) < 1e-9);
  CHECK(circle.front() == circle.back());
  double length = 0;
  for (std::size_t k = 1; k < circle.size(); ++k)
    length += std::hypot(circle[k][0] - circle[k - 1][0], circle[k][1] - circle[k - 1][1]);
  CHECK(length == doctest::Approx(2 * pi).epsilon(1e-3));
  CHECK(largest_over(places_on(result, Curve::nullcline, "y"), [](double x, double y) { return x * y - 1; }) <
        1e-8);
  for (const Arrow& arrow : result.portrait.arrows)
    CHECK(arrow.rate[1] == doctest::Approx(arrow.position[1] - 1 / arrow.position[0]));
}

TEST_CASE("basins agree with Runge and Kutta's method") {
  const auto check = [](const std::string& text, const PortraitSettings& settings, const auto& rates) {
    INFO(text);
    const Result result = portrait_of(text, settings);
    REQUIRE(result.portrait.basins.size() >= 2);
    at_random_places(result, 60, [&](Place start) {
      const Place end = runge_kutta(rates, start, 0.05, 2000);
      const Attractor* attractor = attractor_at(result, start);
      REQUIRE(attractor != nullptr);
      for (int k = 0; k < 2; ++k)
        CHECK(std::abs(end[k] - std::clamp(end[k], attractor->min[k], attractor->max[k])) < 0.02);
    });
  };
  check("x' = x*(3 - x - 2*y)\ny' = y*(2 - x - y)", {}, [](double x, double y) {
    return Place{x * (3 - x - 2 * y), y * (2 - x - y)};
  });
  check("x' = y\ny' = x - x^3 - 0.15*y", {.window = {{"x", -3, 3}, {"y", -3, 3}}}, [](double x, double y) {
    return Place{y, x - x * x * x - 0.15 * y};
  });
  check("x' = x*(1 - x)*(x - 0.2) - x*y\ny' = y*(x - 0.58)", {}, [](double x, double y) {
    return Place{x * (1 - x) * (x - 0.2) - x * y, y * (x - 0.58)};
  });
}

// With u = 1/x the equations are linear, and x stays finite just where x y < 2.
TEST_CASE("a boundary that belongs to no saddle or cycle is found") {
  const Result result = portrait_of("x' = -x + x^2*y\ny' = -y", {.window = {{"x", -4, 4}, {"y", -3, 3}}});
  for (const double x : {-3.9, -2.0, -0.7, 0.7, 1.0, 3.9}) {
    CHECK(attractor_at(result, {x, 1.995 / x})->kind == AttractorKind::equilibrium);
    CHECK(attractor_at(result, {x, 2.005 / x})->kind == AttractorKind::unbounded);
  }
}

TEST_CASE("a driven pendulum turns or rests") {
  const Result result = portrait_of("a' = w\nw' = 0.5 - sin(a) - 0.2*w");
  const std::vector<Solution> cycles = cycles_of(result);
  REQUIRE(cycles.size() == 1);
  CHECK(cycles[0].winding == std::vector{1, 0});
  // The divergence is constant.
  CHECK(cycles[0].multipliers.at(1).real() ==
        doctest::Approx(std::exp(-0.2 * cycles[0].period.value_or(0))).epsilon(1e-6));
  at_random_places(result, 40, [&](Place start) {
    const Place end = runge_kutta(
        [](double a, double w) {
          return Place{w, 0.5 - std::sin(a) - 0.2 * w};
        },
        start, 0.1, 1500);
    CHECK(attractor_at(result, start)->kind ==
          (end[1] > 1 ? AttractorKind::cycle : AttractorKind::equilibrium));
  });
}

TEST_CASE("the window holds everything and keeps to the domain") {
  const std::string text = "x' = x*(1 - x/4) - x*y/(1 + x)\ny' = y*(x/(1 + x) - 0.5)\n";
  const Result result = portrait_of(text + "domain x >= 0, y >= 0");
  const std::vector<Range>& axes = result.portrait.axes;
  CHECK((axes[0].low == 0 && axes[1].low == 0 && axes[0].high > 4 && axes[0].high < 8));
  CHECK(axes[1].high > cycles_of(result).at(0).max[1]);

  const Result swapped = portrait_of(text, {.axes = {"y"}, .window = {{"x", 0.5, 2}}});
  CHECK((swapped.portrait.axes[1].name == "x" && swapped.portrait.axes[1].high == 2));
  CHECK(type_at(swapped, {1.5, 1}) == EquilibriumType::unstable_focus);

  const Result shares =
      portrait_of("s' = 0.1 - 0.1*s - 3*s*i\ni' = 3*s*i - i\ndomain s >= 0, i >= 0, s + i <= 1",
                  {.window = {{"s", 0, 1}, {"i", 0, 1}}});
  CHECK(attractor_at(shares, {0.5, 0.49}) != nullptr);
  CHECK(attractor_at(shares, {0.5, 0.51}) == nullptr);
  for (const Arrow& arrow : shares.portrait.arrows) CHECK(arrow.position[0] + arrow.position[1] <= 1);
}

TEST_CASE("an epidemic has a line of equilibria, and orbits on the levels of its integral") {
  const Result result = portrait_of("S' = -3*S*I\nI' = 3*S*I - I\ndomain S >= 0, I >= 0",
                                    {.orbits = {{{"S", 0.9}, {"I", 0.1}}}});
  CHECK(largest_over(places_on(result, Curve::equilibria), [](double, double i) { return i; }) == 0);
  CHECK(largest_over(places_on(result, Curve::transient),
                     [](double s, double i) { return s + i - std::log(s / 0.9) / 3 - 1; }) < 1e-6);
}

TEST_CASE("a portrait is the same on any number of threads, and can be cancelled") {
  const Model model = Model::from_text(circles("-(s - 1)*(s - 2)"));
  CHECK(to_json(compute_portrait(model, {}, {.threads = 1})) ==
        to_json(compute_portrait(model, {}, {.threads = 3})));
  for (const int allowed : {0, 5, 100, 400}) {
    int polls = 0;
    const Result result =
        compute_portrait(model, {}, {.threads = 1, .cancelled = [&] { return ++polls > allowed; }});
    CHECK(result.warnings ==
          std::vector<std::string>{"interrupted: the result holds only what was finished"});
    CHECK(from_json(to_json(result)).portrait.axes.size() == 2);
  }
}

}  // namespace
}  // namespace taufold::testing

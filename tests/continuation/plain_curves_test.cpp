// The engine on curves given in closed form, with no model behind them.
#include <doctest/doctest.h>

#include <algorithm>
#include <cmath>
#include <stdexcept>

#include "taufold/continuation.hpp"

namespace taufold {
namespace {

using Unknown = CurveEquations::Unknown;
using Plane = std::function<double(double, double)>;

CurveEquations plane_curve(const Plane& f, const Plane& by_x, const Plane& by_y, Unknown x, Unknown y) {
  return {{x, y},
          [f](auto u, auto value) { value[0] = f(u[0], u[1]); },
          [by_x, by_y](auto u, auto entries) {
            entries[0] = by_x(u[0], u[1]);
            entries[1] = by_y(u[0], u[1]);
          }};
}

CurveEquations ellipse(double a, double b) {
  return plane_curve([=](double x, double y) { return x * x / (a * a) + y * y / (b * b) - 1; },
                     [=](double x, double) { return 2 * x / (a * a); },
                     [=](double, double y) { return 2 * y / (b * b); }, {.start = 0.9 * a, .scale = a},
                     {.start = 0.3 * b, .scale = b});
}

double length_of(const Curve& curve) {
  double sum = 0;
  for (std::size_t k = 1; k < curve.points.size(); ++k) {
    sum +=
        std::hypot(curve.points[k][0] - curve.points[k - 1][0], curve.points[k][1] - curve.points[k - 1][1]);
  }
  return sum;
}

TEST_CASE("a circle is traced once and closed") {
  const Curve curve = follow_curve(ellipse(1, 1));
  CHECK(curve.ends[0] == Curve::End::closed);
  CHECK(curve.points.front() == curve.points.back());
  CHECK(length_of(curve) == doctest::Approx(2 * M_PI).epsilon(1e-3));
  for (const auto& u : curve.points) CHECK(std::abs(std::hypot(u[0], u[1]) - 1) < 1e-10);
}

TEST_CASE("the steps do not depend on units") {
  CHECK(follow_curve(ellipse(1e9, 1e-6)).points.size() == follow_curve(ellipse(1, 1)).points.size());
}

TEST_CASE("an S-shaped curve is followed through both folds to its bounds") {
  auto equations = plane_curve(
      [](double x, double p) { return x * x * x - x - p; }, [](double x, double) { return 3 * x * x - 1; },
      [](double, double) { return -1.0; }, {.start = 1.4}, {.start = 1, .low = -6, .high = 6, .scale = 12});
  equations.tests = {[](auto u) { return 3 * u[0] * u[0] - 1; }};
  const Curve curve = follow_curve(equations);
  CHECK(curve.points.front()[1] == -6);
  CHECK(curve.points.back()[1] == 6);
  CHECK(std::abs(curve.points.back()[0] - 2) < 1e-11);
  REQUIRE(curve.zeros.size() == 2);
  CHECK(std::abs(curve.zeros[0].u[1] - 2 / std::sqrt(27.0)) < 1e-12);
  CHECK(std::abs(curve.zeros[1].u[0] - 1 / std::sqrt(3.0)) < 1e-11);
}

TEST_CASE("a figure eight is followed straight through its crossing") {
  auto equations = plane_curve([](double x, double y) { return x * x * (1 - x * x) - y * y; },
                               [](double x, double) { return 2 * x - 4 * x * x * x; },
                               [](double, double y) { return -2 * y; }, {.start = 0.95}, {.start = 0.3});
  equations.tests = {[](auto u) { return u[0]; }};
  const Curve curve = follow_curve(equations);
  CHECK(curve.ends[0] == Curve::End::closed);
  // The length of the lemniscate of Gerono, by quadrature of (sin t, sin t cos t).
  CHECK(length_of(curve) == doctest::Approx(6.0972234701).epsilon(1e-3));
  REQUIRE(curve.zeros.size() == 2);
  for (const auto& zero : curve.zeros) CHECK(std::hypot(zero.u[0], zero.u[1]) < 1e-10);
}

TEST_CASE("a curve lands on a bound beyond which it is undefined") {
  const Curve curve = follow_curve(plane_curve([](double x, double p) { return std::sqrt(p) - x; },
                                               [](double, double) { return -1.0; },
                                               [](double, double p) { return 0.5 / std::sqrt(p); },
                                               {.start = 0.7}, {.start = 0.5, .low = 0, .high = 1}));
  CHECK(curve.ends[0] == Curve::End::bound);
  CHECK(curve.points.front()[1] == 0);
  CHECK(std::abs(curve.points.front()[0]) < 1e-12);
}

TEST_CASE("a curve ends on a bound that is itself a solution") {
  const Curve curve = follow_curve(plane_curve([](double y, double p) { return y * (std::sin(p) - y); },
                                               [](double y, double p) { return std::sin(p) - 2 * y; },
                                               [](double y, double p) { return y * std::cos(p); },
                                               {.start = 0.9, .low = 0}, {.start = 1, .scale = 4}));
  CHECK(std::abs(curve.points.front()[1]) < 1e-10);
  CHECK(std::abs(curve.points.back()[1] - M_PI) < 1e-10);
}

TEST_CASE("a bound that cuts off less than a step is not stepped over") {
  CurveEquations equations = ellipse(1, 1);
  equations.unknowns[1].high = 1 - 1e-8;
  const Curve curve = follow_curve(equations);
  CHECK(curve.ends == std::array{Curve::End::bound, Curve::End::bound});
  CHECK(std::abs(curve.points.back()[0]) == doctest::Approx(std::sqrt(2e-8)).scale(0).epsilon(1e-4));
}

TEST_CASE("corners are turned, sharp ones too") {
  for (const double slope : {0.5, 3.0}) {
    const Curve curve = follow_curve(plane_curve([=](double x, double p) { return slope * std::abs(x) - p; },
                                                 [=](double x, double) { return std::copysign(slope, x); },
                                                 [](double, double) { return -1.0; }, {.start = 0.3},
                                                 {.start = 0.5, .high = 1}));
    CHECK(curve.points.front()[0] == doctest::Approx(-1 / slope));
    CHECK(curve.points.back()[0] == doctest::Approx(1 / slope));
  }
}

TEST_CASE("every end has its reason") {
  const Curve curve = follow_curve(
      plane_curve([](double x, double p) { return p < 0 ? NAN : x - p; }, [](double, double) { return 1.0; },
                  [](double, double) { return -1.0; }, {.start = 1}, {.start = 1}));
  CHECK(curve.ends == std::array{Curve::End::undefined, Curve::End::limit});
  CHECK(curve.points.front()[1] < 1e-9);
}

TEST_CASE("zeros come in order, whatever their units, and a pole is none") {
  auto equations = plane_curve([](double x, double p) { return x - p; }, [](double, double) { return 1.0; },
                               [](double, double) { return -1.0; }, {}, {.low = -1, .high = 1});
  equations.tests = {[](auto u) { return u[0] - 0.50002; }, [](auto u) { return 1e-200 * (u[0] - 0.50001); },
                     [](auto u) { return 1 / (u[0] - 0.3); }};
  const Curve curve = follow_curve(equations);
  REQUIRE(curve.zeros.size() == 2);
  CHECK(curve.zeros[0].test == 1);
  CHECK(std::abs(curve.zeros[0].u[0] - 0.50001) < 1e-12);
  CHECK(curve.zeros[1].test == 0);
}

TEST_CASE("incomplete equations are refused") {
  CHECK_THROWS_AS(follow_curve({}), std::invalid_argument);
  CurveEquations equations = ellipse(1, 1);
  equations.tests.resize(1);
  CHECK_THROWS_AS(follow_curve(equations), std::invalid_argument);
  for (const Unknown& unknown : {Unknown{.start = INFINITY}, {.low = 1}, {.scale = 0}, {.scale = INFINITY}}) {
    equations = ellipse(1, 1);
    equations.unknowns[0] = unknown;
    CHECK_THROWS_AS(follow_curve(equations), std::invalid_argument);
  }
}

}  // namespace
}  // namespace taufold

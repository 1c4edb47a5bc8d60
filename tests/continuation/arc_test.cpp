// Locating events within one step, on the unit circle.
#include "continuation/arc.hpp"

#include <doctest/doctest.h>

#include <cmath>

namespace taufold::continuation {
namespace {

class UnitCircle : public Problem {
 public:
  static Point at(double angle) {
    return {Eigen::Vector2d(std::cos(angle), std::sin(angle)),
            Eigen::Vector2d(-std::sin(angle), std::cos(angle))};
  }

  Arc arc(double from, double to) { return {*this, at(from), at(to), Vector::Ones(2), {}}; }

  bool residual(const Vector& u, Vector& f) override {
    f[0] = (u.squaredNorm() - 1) / 2;
    return true;
  }
  bool factor(const Vector& u, const Vector& border) override {
    const double determinant = u[0] * border[1] - u[1] * border[0];
    inverse_ << border[1], -u[1], -border[0], u[0];
    inverse_ /= determinant;
    return determinant != 0;
  }
  void solve(Vector& x) override { x = inverse_ * Eigen::Vector2d(x); }
  Vector scale(const Vector& /*u*/) const override { return Vector::Ones(2); }

 private:
  Eigen::Matrix2d inverse_;
};

double angle_of(const Point& point) { return std::atan2(point.u[1], point.u[0]); }

}  // namespace

TEST_CASE("a position is the distance along the first tangent") {
  UnitCircle circle;
  const Arc arc = circle.arc(0, 0.3);
  CHECK(arc.length() == doctest::Approx(std::sin(0.3)).epsilon(1e-15));
  const ArcPoint point = arc.at(0.1);
  CHECK((point.u - UnitCircle::at(std::asin(0.1)).u).norm() < 1e-11);
  CHECK(point.tangent[0] == doctest::Approx(-std::tan(std::asin(0.1))).epsilon(1e-10));
  CHECK(arc.reliable());
}

TEST_CASE("the cubic through the ends has an error of order four") {
  UnitCircle circle;
  const auto error = [&](double angle) {
    const Arc arc = circle.arc(0, angle);
    return std::abs(arc.interpolate(arc.length() / 2).u.norm() - 1);
  };
  CHECK(std::log2(error(0.1) / error(0.05)) == doctest::Approx(4).epsilon(0.01));
}

TEST_CASE("a zero is located, but not a pole, a jump or noise") {
  UnitCircle circle;
  const Arc arc = circle.arc(0, 0.3);
  const auto zero_of = [&](double (*shape)(double), double noise = 0) {
    const auto test = [&](const Point& point) { return shape(angle_of(point) - 0.123); };
    const std::optional<ArcPoint> zero = arc.zero_between(test, arc.start(), arc.end(), noise);
    return zero ? angle_of(*zero) : -1;
  };
  CHECK(zero_of([](double x) { return std::expm1(20 * x); }) == doctest::Approx(0.123).epsilon(1e-11));
  CHECK(zero_of([](double x) { return 1e-30 * x; }) == doctest::Approx(0.123).epsilon(1e-11));
  CHECK(zero_of([](double x) { return 1e-30 * x; }, 1e-20) == -1);
  CHECK(zero_of([](double x) { return 1 / x; }) == -1);
  CHECK(zero_of([](double x) { return x + std::copysign(0.1, x); }) == -1);
  CHECK(zero_of([](double x) { return x + 1; }) == -1);
}

TEST_CASE("a coordinate that turns within the step passes a value twice, and has it exactly") {
  UnitCircle circle;
  const Arc arc = circle.arc(-0.1, 0.2);
  const double value = std::cos(0.05);
  const std::vector<ArcPoint> passes = arc.passes(0, value);
  REQUIRE(passes.size() == 2);
  CHECK(angle_of(passes[0]) == doctest::Approx(-0.05).epsilon(1e-10));
  CHECK(angle_of(passes[1]) == doctest::Approx(0.05).epsilon(1e-10));
  CHECK(passes[0].u[0] == value);
  CHECK(arc.passes(0, 1.0001).empty());
}

TEST_CASE("a step has its end but not its start, so that two steps do not share an event") {
  UnitCircle circle;
  const Arc arc = circle.arc(0.1, 0.3);
  CHECK(arc.passes(1, arc.start().u[1]).empty());
  CHECK(arc.passes(1, arc.end().u[1]).size() == 1);
  CHECK(!arc.meets(arc.start().u));
  CHECK(arc.meets(arc.end().u));
  CHECK(arc.meets(UnitCircle::at(0.2).u));
  CHECK(!arc.meets(1.0001 * UnitCircle::at(0.2).u));
}

}  // namespace taufold::continuation

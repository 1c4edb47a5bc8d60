#include "curves/driver.hpp"

#include <doctest/doctest.h>

#include <Eigen/LU>

namespace taufold::curves {
namespace {

using continuation::Arc;
using continuation::Vector;

class Circle final : public continuation::Problem {
  bool residual(const Vector& u, Vector& f) override {
    f[0] = u.squaredNorm() - 1;
    return true;
  }
  bool factor(const Vector& u, const Vector& border) override {
    matrix_ << 2 * u[0], 2 * u[1], border[0], border[1];
    return matrix_.determinant() != 0;
  }
  void solve(Vector& x) override { x = matrix_.inverse() * Eigen::Vector2d(x); }
  Vector scale(const Vector& /*u*/) const override { return Vector::Ones(2); }

  Eigen::Matrix2d matrix_;
};

// Goes round the unit circle from (1, 0), and charges one unit of work for each step that it keeps.
struct Walk final : Follower {
  continuation::Problem& problem() override { return circle; }
  continuation::FollowOptions follow_options() const override { return {}; }
  Review review(Arc& arc) override {
    if (arc.length() > longest_kept) return Review::retry();
    return arc.end().u[0] < wall ? Review::ends(End::domain) : Review{};
  }
  std::optional<End> record(Arc& arc) override {
    linalg::WorkMeter::charge(1);
    points.push_back(arc.end());
    if (arc.end().u[0] < goal) return End::joined;
    return {};
  }
  double next_step(const Arc& /*arc*/) override { return longest_wanted; }
  End explain(const continuation::Summary& summary) override {
    return summary.reason == continuation::Stop::closed ? End::closed : End::stalled;
  }

  End run(const Limits& limits = {}) {
    return drive(*this,
                 points.empty() ? continuation::Point{Vector::Unit(2, 0), Vector::Unit(2, 1)} : points.back(),
                 limits);
  }

  Circle circle;
  double longest_kept = 1;
  double longest_wanted = 1;
  double wall = -2;
  double goal = -2;
  std::vector<continuation::Point> points;
};

}  // namespace

TEST_CASE("the driver leaves it to the follower to explain a stop of the engine") {
  Walk walk;
  CHECK(walk.run() == End::closed);
  CHECK(walk.points.back().u[0] == 1);
}

TEST_CASE("the driver records no step that is retried, and keeps to the step that is wanted") {
  for (const auto limit : {&Walk::longest_kept, &Walk::longest_wanted}) {
    Walk walk;
    walk.*limit = 0.01;
    REQUIRE(walk.run() == End::closed);
    CHECK(walk.points.size() >= 628);  // 2 pi / 0.01
  }
}

TEST_CASE("a curve ends before a step that the review refuses, and after one that the record ends") {
  Walk refused;
  refused.wall = 0;
  CHECK(refused.run() == End::domain);
  CHECK(refused.points.back().u[0] >= 0);

  Walk ended;
  ended.goal = 0;
  CHECK(ended.run() == End::joined);
  CHECK(ended.points.back().u[0] < 0);
}

TEST_CASE("the driver stops any curve when it is cancelled or out of work") {
  Walk cancelled;
  CHECK(cancelled.run({.cancelled = [&] { return cancelled.points.size() == 3; }}) == End::cancelled);
  CHECK(cancelled.points.size() == 3);

  Walk limited;
  CHECK(limited.run({.most_work = 5}) == End::limit);
  CHECK(limited.points.size() == 6);
}

TEST_CASE("a paused curve goes on from where it was left") {
  Walk walk;
  walk.goal = -0.5;
  CHECK(walk.run({.pause = [&] { return walk.points.size() == 4; }}) == End::effort);
  CHECK(walk.points.size() == 4);
  CHECK(walk.run() == End::joined);
  for (std::size_t k = 1; k < walk.points.size(); ++k) CHECK(walk.points[k].u[0] < walk.points[k - 1].u[0]);
}

}  // namespace taufold::curves

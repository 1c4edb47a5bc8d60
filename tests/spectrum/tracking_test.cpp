#include "spectrum/track/tracking.hpp"

#include <doctest/doctest.h>

#include <algorithm>

#include "tests/spectrum/family.hpp"
#include "tests/spectrum/systems.hpp"

namespace taufold::spectrum::testing {
namespace {

constexpr auto real_crossing = EventKind::real_crossing;
constexpr auto pair_crossing = EventKind::pair_crossing;
constexpr auto node_focus = EventKind::node_focus;

struct Expected {
  EventKind kind;
  double position;
  int multiplicity = 1;
};

// In one step and in several, forwards and backwards.
void check_events(const Family& family, double from, double to, std::vector<Expected> expected,
                  double tolerance = 1e-11) {
  for (const int steps : {1, 2, 7, 40, -1, -4, -9}) {
    CAPTURE(steps);
    const auto outcome = steps > 0 ? family.follow(from, to, steps) : family.follow(to, from, -steps);
    if (steps == -1) std::ranges::reverse(expected);
    CHECK(outcome.resolved);
    REQUIRE(outcome.events.size() == expected.size());
    for (std::size_t k = 0; k < expected.size(); ++k) {
      CHECK(outcome.events[k].kind == expected[k].kind);
      CHECK(std::abs(outcome.events[k].position - expected[k].position) < tolerance);
      CHECK(outcome.events[k].root.multiplicity == expected[k].multiplicity);
    }
  }
}

LinearSystem real_root(double value) { return {1, {}, {{0, 0, no_lag, value}}}; }
LinearSystem rotation(double growth, double omega) { return planar_system(growth, -omega, omega, growth); }

TEST_CASE("x' = -x(t - lag) has its 32 crossings at pi/2 + 2 pi n, from a lag of exactly 0") {
  const Family family{[](double lag) { return scalar_system(0, -1, lag); }};
  std::vector<Expected> expected;
  expected.reserve(32);
  for (int n = 0; n < 32; ++n) expected.push_back({pair_crossing, pi / 2 + 2 * pi * n});
  check_events(family, 0, 200, expected, 1e-10);

  const auto outcome = family.follow(0, 200, 25);
  CHECK(outcome.last.unstable == 64);
  CHECK(outcome.inner_points < 200);
  for (const RootEvent& event : outcome.events) {
    // dz/dlag = -z^2 / (1 + z lag) at z = i.
    CHECK(std::abs(event.root.value - Complex(0, 1)) < 1e-12);
    CHECK(std::abs(event.root.velocity * Complex(1, event.position) - 1.0) < 1e-7);
    CHECK(event.spectrum.on_axis == 2);
    CHECK(event.spectrum.unstable == scalar_unstable(0, -1, event.position - 1));
  }
}

TEST_CASE("a narrow window is caught, and a touch is no event") {
  for (const double half_width : {0.0015, 1e-5, 0.0}) {
    const auto bump = [=](double p) { return std::cos((p - 1.31) / 2) - std::cos(half_width / 2); };
    std::vector<Expected> expected;
    if (half_width > 0.001)
      expected = {{pair_crossing, 1.31 - half_width}, {pair_crossing, 1.31 + half_width}};
    if (half_width != 1e-5) {
      check_events({[&](double p) { return scalar_system(0, -std::exp(bump(p)), pi / 2); }}, 0, 6, expected,
                   1e-10);
      check_events({[&](double p) { return rotation(bump(p), 1 + p); }}, 0, 6, expected, 1e-10);
    }
    if (half_width > 0) expected = {{real_crossing, 1.31 - half_width}, {real_crossing, 1.31 + half_width}};
    check_events({[&](double p) { return direct_sum(real_root(bump(p)), real_root(-1)); }}, 0, 6, expected,
                 1e-9);
  }
}

TEST_CASE("several crossings in one step, also in opposite directions") {
  const Family family{[](double p) {
    return direct_sum(direct_sum(rotation(p - 0.3, 1), rotation(0.31 - p, 1.1)),
                      real_root((p - 0.5) * (p - 0.52) * (p - 0.9)));
  }};
  check_events(family, 0, 1.03,
               {{pair_crossing, 0.3},
                {pair_crossing, 0.31},
                {real_crossing, 0.5},
                {real_crossing, 0.52},
                {real_crossing, 0.9}});
}

TEST_CASE("roots that cross together by symmetry make one event") {
  check_events({[](double lag) { return direct_sum(scalar_system(0, -1, lag), scalar_system(0, -1, lag)); }},
               0, 3, {{pair_crossing, pi / 2, 2}});
  // The modes of a ring of three have a = -0.6 once and a = 0 twice.
  check_events({[](double lag) { return ring_system(3, -0.2, -1, -0.2, lag); }}, 0, 3,
               {{pair_crossing, pi / 2, 2}, {pair_crossing, std::acos(-0.6) / 0.8}});
  check_events({[](double a) { return ring_system(3, a, 0, 1, 0); }}, -3, 2.1,
               {{real_crossing, -2}, {real_crossing, 1, 2}});
  check_events({[](double a) { return ring_system(3, a, 0.5, 1, 1); }}, -3, 2.1,
               {{real_crossing, -2.5}, {real_crossing, 0.5, 2}});
}

TEST_CASE("thousands of identical cells in a one-way chain cross as one") {
  const Family chain{[](double lag) {
    LinearSystem system{2000, {lag}, {}};
    for (int i = 0; i < system.size; ++i) {
      system.terms.push_back({i, i, 0, -1});
      if (i > 0) system.terms.push_back({i, i - 1, no_lag, 1});
    }
    return system;
  }};
  const auto outcome = chain.follow(1, 2, 2);
  CHECK(outcome.resolved);
  REQUIRE(outcome.events.size() == 1);
  CHECK(std::abs(outcome.events[0].position - pi / 2) < 1e-12);
  CHECK(outcome.events[0].root.multiplicity == 2000);
  CHECK(outcome.last.unstable == 4000);
}

TEST_CASE("a root on the axis at the end of a step is reported once, and at the start never") {
  const Family linear{[](double p) { return direct_sum(real_root(p), rotation(p - 1, 2)); }};
  check_events(linear, -2, 2, {{real_crossing, 0}, {pair_crossing, 1}});
  CHECK(linear.follow(0, 1, 3).events.size() == 1);
  for (const double error : {0.0, 1e-12, -1e-12}) {
    const auto pitchfork = Family{[=](double p) { return real_root(error - 2 * p * p); }}.follow(0, 1, 100);
    CHECK(pitchfork.events.empty());
    CHECK(pitchfork.resolved);
  }
  const auto returning = Family{[](double p) { return real_root(p * (0.4 - p)); }}.follow(0, 1, 1);
  REQUIRE(returning.events.size() == 1);
  CHECK(std::abs(returning.events[0].position - 0.4) < 1e-11);
}

TEST_CASE("roots that stay on the axis, or fade towards it, make no events") {
  const Family centre{[](double p) {
    return direct_sum(planar_system(0.3 * p, -2 - p, 1 + p, -0.3 * p), planar_system(-p, 1, p, -1));
  }};
  check_events(centre, 0.1, 2, {});
  CHECK(centre.follow(0.1, 2, 10).inner_points <= 10);
  CHECK(Family{[](double p) { return direct_sum(real_root(-std::exp(-p)), real_root(-1)); }}
            .follow(0, 50, 50)
            .events.empty());
}

TEST_CASE("a centre that turns into a saddle is a real crossing") {
  check_events({[](double p) { return planar_system(0, 1, p, 0); }}, -1, 1.3, {{real_crossing, 0}}, 1e-9);
}

TEST_CASE("a pair turns real and one of the two crosses, within a step") {
  Family family{[](double p) { return planar_system(0, 1, p, -0.2); }};
  check_events(family, -1, 1.3, {{real_crossing, 0}});
  family.options.node_focus = true;
  check_events(family, -1, 1.3, {{node_focus, -0.01, 2}, {real_crossing, 0}});
}

TEST_CASE("node-focus points") {
  const TrackingOptions options{.node_focus = true};
  check_events({[](double a) { return scalar_system(0, -a, 1); }, {}, options}, 0.01, 2,
               {{node_focus, std::exp(-1), 2}, {pair_crossing, pi / 2}});
  check_events({[](double lag) { return scalar_system(0, -1, lag); }, {}, options}, 0, 1,
               {{node_focus, std::exp(-1), 2}});
  // Critical damping falls exactly on the end of a step.
  check_events({[](double p) { return planar_system(0, 1, -1, -p); }, {}, options}, 1, 3,
               {{node_focus, 2, 2}});
  // The discriminant is (p - 1)^2 - 0.002^2.
  check_events({[](double p) { return planar_system(-p, 0.001, -0.001, -1); }, {}, options}, 0.3, 2,
               {{node_focus, 0.998, 2}, {node_focus, 1.002, 2}}, 1e-10);
  check_events({[](double p) { return planar_system(-p, 1, 0, -1); }, {}, options}, 0.3, 2, {});
}

TEST_CASE("three real roots that merge in turn make two node-focus points") {
  // With w = z + 2, the cubic w^3 - 3 d^2 w + p has double roots at p = -2 d^3 and p = 2 d^3.
  for (const double d : {0.5, 0.1, 0.02}) {
    CAPTURE(d);
    const Family family{[d](double p) {
                          LinearSystem system{3, {}, {{0, 1, no_lag, 1}, {1, 2, no_lag, 1}}};
                          system.terms.push_back({2, 0, no_lag, -p});
                          system.terms.push_back({2, 1, no_lag, 3 * d * d});
                          for (int i = 0; i < 3; ++i) system.terms.push_back({i, i, no_lag, -2});
                          return system;
                        },
                        {},
                        {.node_focus = true}};
    for (const double from : {-1.0, -0.37, -0.29}) {
      check_events(family, from, 0.8, {{node_focus, -2 * d * d * d, 2}, {node_focus, 2 * d * d * d, 2}},
                   1e-9);
    }
  }
}

TEST_CASE("on random families of three states, node-focus points are where the discriminant changes sign") {
  Random random(5);
  for (int trial = 0; trial < 400; ++trial) {
    CAPTURE(trial);
    // The cubic w^3 + a w + b, with a and b linear in p, passes its triple root at some distance.
    const double miss = std::pow(10, random.between(-3, 0)) * (trial % 4 == 0 ? 1 : -1);
    const double middle = random.between(0.05, 0.95);
    const double a_slope = random.between(-1, 1);
    const double b_slope = random.between(0.1, 2);
    const auto a = [&](double p) { return miss + a_slope * (p - middle); };
    const auto b = [&](double p) { return b_slope * (p - middle); };
    const auto discriminant = [&](double p) { return 4 * std::pow(a(p), 3) + 27 * b(p) * b(p); };
    const Family family{[&](double p) {
                          LinearSystem system{3, {}, {{0, 1, no_lag, 1}, {1, 2, no_lag, 1}}};
                          system.terms.push_back({2, 0, no_lag, -b(p)});
                          system.terms.push_back({2, 1, no_lag, -a(p)});
                          for (int i = 0; i < 3; ++i) system.terms.push_back({i, i, no_lag, -3});
                          return system;
                        },
                        {},
                        {.node_focus = true}};
    constexpr int samples = 2000;
    std::size_t changes = 0;
    for (const double end : {0.0, 1.0}) {
      for (int k = 0; k < samples; ++k) {
        const auto place = [&](double part) { return std::lerp(middle, end, part / samples); };
        changes += discriminant(place(k)) * discriminant(place(k + 1)) < 0 ? 1 : 0;
      }
    }
    const auto outcome = family.follow(0, 1, 1 + trial % 3);
    CHECK(outcome.resolved);
    CHECK(outcome.events.size() == changes);
    for (const RootEvent& event : outcome.events) {
      CHECK(discriminant(event.position - 1e-8) * discriminant(event.position + 1e-8) < 0);
    }
  }
}

TEST_CASE("the held root makes no event") {
  SUBCASE("another real root passes through it, as at a Bogdanov-Takens point on a fold curve") {
    const auto zero = [](double) { return Complex(0); };
    check_events({[](double p) { return planar_system(1, 1, p - 1, p - 1); }, zero}, -1, 1.3,
                 {{real_crossing, 0}}, 1e-6);
    check_events({[](double a) { return scalar_system(a, -a, 1); }, zero}, 0.2, 2.1, {{real_crossing, 1}},
                 1e-6);
  }
  SUBCASE("its frequency falls to zero") {
    // z - a - b e^-z vanishes at i omega.
    const Family family{[](double omega) {
                          const double b = omega == 0 ? -1 : -omega / std::sin(omega);
                          return scalar_system(-b * std::cos(omega), b, 1);
                        },
                        [](double omega) { return Complex(0, omega); }};
    for (const double last : {1e-3, 1e-8, 0.0}) {
      const auto outcome = family.follow(2, last, 10);
      CHECK(outcome.resolved);
      CHECK(outcome.last.unstable == 0);
      CHECK(outcome.events.size() <= (last > 0 ? 0 : 1));
    }
  }
  SUBCASE("other roots cross beside it") {
    const Family family{[](double p) {
                          return direct_sum(direct_sum(rotation(0, 1 + p), rotation(p - 0.4, 1.5)),
                                            real_root(0.7 - p));
                        },
                        [](double p) { return Complex(0, 1 + p); }};
    check_events(family, 0, 1.1, {{pair_crossing, 0.4}, {real_crossing, 0.7}});
  }
}

TEST_CASE("an entry that vanishes at the start couples the blocks in the velocities") {
  // det = z^2 + z + p, so the root at 0 has dz/dp = -1.
  const Family family{[](double p) { return planar_system(-1, -1, p, 0); }};
  TrackedSpectrum tracked = start_tracking(family.at(0, 1), {});
  CHECK(tracked.spectrum.roots.front().block == 1);
  tracked.rescale(3);
  CHECK(std::abs(tracked.spectrum.roots.front().velocity + 3.0) < 1e-9);
  check_events(family, -1, 1, {{real_crossing, 0}});
}

TEST_CASE("a huge slope at an end does no harm") {
  const Family family{[](double p) { return scalar_system(std::sqrt(std::abs(p)) - 1, 0.5, 1); }};
  for (const double slope : {1e6, 1e30, std::numeric_limits<double>::infinity()}) {
    PathPoint start = family.at(0, 1);
    start.slope.terms[0].value = slope;
    const TrackedStep taken = track_roots([&](double s) { return family.at(s, 1); },
                                          start_tracking(start, {}), family.at(1, 1), 1, {});
    CHECK(taken.resolved);
    REQUIRE(taken.events.size() == 1);
    CHECK(std::abs(taken.events[0].position - 0.25) < 1e-12);
  }
}

TEST_CASE("a jump across the axis is left unresolved") {
  const auto outcome = Family{[](double p) { return real_root(p < 0.3141 ? -1 : 1); }}.follow(0, 1, 1);
  CHECK(!outcome.resolved);
  CHECK(outcome.events.empty());
}

TEST_CASE("on random families, long steps find the events of short ones, and these match the counts") {
  Random random(3);
  for (int trial = 0; trial < 300; ++trial) {
    CAPTURE(trial);
    const LinearSystem base = random_system(random, 1 + trial % 5, trial % 3, trial % 4);
    const double phase = random.between(0, 6);
    const Family family{[&](double p) {
      LinearSystem system = base;
      for (std::size_t k = 0; k < base.terms.size(); ++k)
        system.terms[k].value *= 1 + std::sin(3 * p + phase * k);
      if (!system.lags.empty()) system.lags[0] *= 3 * p;
      return system;
    }};
    const auto coarse = family.follow(0, 1, 8);
    const auto fine = family.follow(0, 1, 61);
    CHECK(coarse.resolved);
    CHECK(fine.resolved);
    REQUIRE(coarse.events.size() == fine.events.size());
    int unstable = count_roots(family.system(0)).roots;
    for (std::size_t k = 0; k < fine.events.size(); ++k) {
      const RootEvent& event = fine.events[k];
      CHECK(std::abs(coarse.events[k].position - event.position) < 1e-9);
      unstable += (event.root.velocity.real() > 0 ? 1 : -1) * (event.kind == pair_crossing ? 2 : 1);
    }
    if (start_tracking(family.at(0, 1), {}).spectrum.on_axis == 0)
      CHECK(unstable == count_roots(family.system(1)).roots);
  }
}

}  // namespace
}  // namespace taufold::spectrum::testing

#include <doctest/doctest.h>

#include <algorithm>

#include "tests/spectrum/family.hpp"
#include "tests/spectrum/systems.hpp"

namespace taufold::spectrum::testing {
namespace {

// diffusion u_xx - speed u_x by central differences on the interior points of [0, 1], with fixed ends.
void add_transport(LinearSystem& system, int first, int points, double diffusion, double speed = 0) {
  const double h = 1.0 / (points + 1);
  for (int i = first; i < first + points; ++i) {
    system.terms.push_back({i, i, no_lag, -2 * diffusion / (h * h)});
    if (i > first) system.terms.push_back({i, i - 1, no_lag, diffusion / (h * h) + speed / (2 * h)});
    if (i + 1 < first + points)
      system.terms.push_back({i, i + 1, no_lag, diffusion / (h * h) - speed / (2 * h)});
  }
}

// Minus the eigenvalue k of u_xx on that mesh.
double mode_rate(int k, int points) {
  return std::pow(2 * (points + 1) * std::sin(k * pi / (2 * (points + 1))), 2);
}

// The same reaction at each point, for species with the given diffusion constants.
LinearSystem reaction_diffusion(const LinearSystem& reaction, const std::vector<double>& diffusion,
                                int points) {
  LinearSystem system{reaction.size * points, reaction.lags, {}};
  for (int species = 0; species < reaction.size; ++species) {
    add_transport(system, species * points, points, diffusion[species]);
  }
  for (const Term& term : reaction.terms) {
    for (int i = 0; i < points; ++i) {
      system.terms.push_back({term.row * points + i, term.column * points + i, term.lag, term.value});
    }
  }
  return system;
}

// Each sine mode is a small system of its own.
void check_against_modes(const LinearSystem& reaction, const std::vector<double>& diffusion, int points) {
  int unstable = 0;
  double leading = -1e300;
  for (int k = 1; k <= points; ++k) {
    LinearSystem mode = reaction;
    for (int i = 0; i < mode.size; ++i)
      mode.terms.push_back({i, i, no_lag, -diffusion[i] * mode_rate(k, points)});
    unstable += count_roots(mode).roots;
    if (k < 30) leading = std::max(leading, leading_roots(mode).roots.front().value.real());
  }
  const LinearSystem system = reaction_diffusion(reaction, diffusion, points);
  const Spectrum spectrum = leading_roots(system);
  CHECK(spectrum.certainty == Certainty::estimated);
  CHECK(spectrum.unstable == unstable);
  REQUIRE(!spectrum.roots.empty());
  CHECK(std::abs(spectrum.roots.front().value.real() - leading) < 1e-9);
  CHECK(count_roots(system).roots == unstable);
}

TEST_CASE("reaction-diffusion systems have the roots of their modes") {
  SUBCASE("Brusselator") { check_against_modes(planar_system(4.45, 4, -5.45, -4), {0.004, 0.002}, 400); }
  SUBCASE("in very unlike units") {
    check_against_modes(planar_system(4.45, 4e15, -5.45e-15, -4), {0.004, 0.002}, 400);
  }
  SUBCASE("Turing's instability") { check_against_modes(planar_system(1, -2, 3, -4), {0.001, 0.05}, 400); }
  SUBCASE("many real unstable roots") { check_against_modes(scalar_system(50, 0, 0), {0.01}, 900); }
  SUBCASE("a species that does not diffuse") {
    check_against_modes(planar_system(0.3, -1, 0.1, -0.05), {0.005, 0}, 400);
  }
  SUBCASE("a delay") { check_against_modes(scalar_system(0, -1, 9), {0.02}, 300); }
  SUBCASE("a stable delay") { check_against_modes(scalar_system(0, -1, 0.3), {0.1}, 300); }
  SUBCASE("a delayed one-way coupling") {
    check_against_modes(
        {2, {4}, {{0, 0, no_lag, -0.2}, {0, 1, 0, -3e9}, {1, 0, no_lag, 1e-9}, {1, 1, no_lag, -0.3}}},
        {0.02, 0.05}, 200);
  }
}

TEST_CASE("transport does not hide the leading roots") {
  constexpr int points = 900;
  LinearSystem system{points, {}, {}};
  add_transport(system, 0, points, 0.1, 1);
  for (int i = 0; i < points; ++i) system.terms.push_back({i, i, no_lag, 8});
  // The eigenvalues of a tridiagonal Toeplitz matrix.
  const double diffusive = 0.1 * (points + 1) * (points + 1);
  const double coupling = std::sqrt(diffusive * diffusive - (points + 1) * (points + 1) / 4.0);
  const Spectrum spectrum = find_roots(system, -20);
  CHECK(spectrum.certainty == Certainty::estimated);
  REQUIRE(spectrum.roots.size() == 5);
  for (int k = 1; k <= 5; ++k) {
    CHECK(std::abs(spectrum.roots[k - 1].value -
                   (8 - 2 * diffusive + 2 * coupling * std::cos(k * pi / (points + 1)))) < 1e-8);
  }
}

TEST_CASE("a large ring has double roots") {
  for (const double lag : {0.0, 3.0}) {
    constexpr int cells = 700;
    const double coupling = 0.004 * cells * cells;
    const double gain = lag == 0 ? 1 : -1;
    int unstable = 0;
    for (int k = 0; k < cells; ++k) {
      unstable +=
          count_roots(scalar_system(2 * coupling * (std::cos(2 * pi * k / cells) - 1), gain, lag)).roots;
    }
    const Spectrum spectrum = leading_roots(ring_system(cells, -2 * coupling, gain, coupling, lag));
    CHECK(spectrum.certainty == Certainty::estimated);
    CHECK(spectrum.unstable == unstable);
    CHECK(spectrum.roots[1].multiplicity == 2);
  }
}

TEST_CASE("delayed feedback from one point of a rod to its end") {
  // On the sine modes, the characteristic equation is 1 = gain e^-z sum_k v_k(0) v_k(sensor) / (z + rate_k).
  constexpr int points = 200;
  constexpr int sensor = 80;
  const double gain = -3 * 0.5 * (points + 1) * (points + 1);
  LinearSystem system{points, {1}, {{0, sensor, 0, gain}}};
  add_transport(system, 0, points, 0.5);
  const Spectrum spectrum = leading_roots(system);
  CHECK(spectrum.certainty == Certainty::estimated);
  CHECK(spectrum.unstable == 2);
  const Complex z = spectrum.roots.front().value;
  Complex loop = 0;
  for (int k = 1; k <= points; ++k) {
    const double angle = k * pi / (points + 1);
    loop += 2.0 / (points + 1) * std::sin(angle) * std::sin(angle * (sensor + 1)) /
            (z + 0.5 * mode_rate(k, points));
  }
  CHECK(std::abs(gain * std::exp(-z) * loop - 1.0) < 1e-9);
}

TEST_CASE("hundreds of roots near the axis go to dense algebra, or beyond its limit are uncertain") {
  const auto oscillators = [](int count) {
    LinearSystem system = reaction_diffusion(planar_system(0.01, -1, 1, 0.01), {1e-8, 1e-8}, count);
    for (int i = 0; i < count; ++i) system.terms.push_back({i, count + i, no_lag, -0.1 * i});
    return system;
  };
  const Spectrum spectrum = leading_roots(oscillators(70));
  CHECK(spectrum.certainty == Certainty::counted);
  CHECK(spectrum.unstable == 140);
  const Spectrum beyond = leading_roots(oscillators(400));
  CHECK(beyond.certainty == Certainty::uncertain);
  CHECK(beyond.limit == Limit::krylov_vectors);
}

TEST_CASE("a directed network has its Perron root") {
  // Every row of the weights adds up to 1.2.
  Random random(4);
  LinearSystem system{700, {}, {}};
  for (int i = 0; i < system.size; ++i) {
    system.terms.push_back({i, i, no_lag, -1});
    for (int k = 0; k < 4; ++k)
      system.terms.push_back({i, static_cast<int>(random.between(0, 700)), no_lag, 0.3});
  }
  const Spectrum spectrum = leading_roots(system);
  CHECK(spectrum.certainty == Certainty::estimated);
  CHECK(spectrum.unstable == 1);
  CHECK(std::abs(spectrum.roots.front().value - 0.2) < 1e-12);
}

TEST_CASE("crossings of a large system") {
  constexpr int points = 150;
  const Family family{[](double length) {
    const double scale = 1 / (length * length);
    return reaction_diffusion(planar_system(4.45, 4, -5.45, -4), {0.008 * scale, 0.004 * scale}, points);
  }};
  const auto outcome = family.follow(0.3, 1.5, 6);
  CHECK(outcome.resolved);
  REQUIRE(outcome.events.size() == 2);
  for (int k = 1; k <= 2; ++k) {
    CHECK(std::abs(outcome.events[k - 1].position - std::sqrt(mode_rate(k, points) * 0.012 / 0.45)) < 1e-10);
  }
}

}  // namespace
}  // namespace taufold::spectrum::testing

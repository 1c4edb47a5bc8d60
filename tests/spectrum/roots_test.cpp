#include "spectrum/roots.hpp"

#include <doctest/doctest.h>

#include "spectrum/matrix/characteristic_matrix.hpp"
#include "tests/spectrum/systems.hpp"

namespace taufold::spectrum::testing {
namespace {

int listed(const Spectrum& spectrum) { return static_cast<int>(list_roots(spectrum).size()); }

// Newton's correction to a root, by null vectors rather than by the determinant that found it.
double root_error(const LinearSystem& system, Complex z) {
  const auto [right, left] = null_vectors(system, z);
  return std::abs(pairing(left, multiply(system, z, right)) / pairing(left, multiply(system, z, right, 1)));
}

TEST_CASE("the roots of x' = -x(t - lag) are the branches of Lambert's function") {
  for (const double lag : {1.0, 7.0, 200.0}) {
    const LinearSystem system = scalar_system(0, -1, lag);
    const Spectrum spectrum = find_roots(system, -3 / lag);
    CHECK(spectrum.certainty == Certainty::counted);
    const int pairs = static_cast<int>(spectrum.roots.size());
    for (int k = 0; k < pairs; ++k)
      CHECK(std::abs(spectrum.roots[k].value - lambert_w(-lag, k) / lag) < 1e-12);
    CHECK(lambert_w(-lag, pairs).real() < -3);
    CHECK(spectrum.unstable == scalar_unstable(0, -1, lag));
    CHECK(count_roots(system).roots == spectrum.unstable);
  }
}

TEST_CASE("a lag that is not in the determinant brings no roots") {
  const LinearSystem triangular{2, {20}, {{0, 0, no_lag, -1}, {0, 1, 0, 1}, {1, 1, no_lag, -1}}};
  // The delayed matrix is nilpotent and commutes with -I.
  const LinearSystem nilpotent{
      2,
      {20},
      {{0, 0, no_lag, -1}, {1, 1, no_lag, -1}, {0, 0, 0, 1}, {0, 1, 0, 1}, {1, 0, 0, -1}, {1, 1, 0, -1}}};
  for (const LinearSystem& system : {triangular, nilpotent}) {
    const Spectrum spectrum = find_roots(system);
    CHECK(list_roots(spectrum) == std::vector<Complex>{-1, -1});
    CHECK(std::isinf(spectrum.right_of));
    CHECK(count_roots(system, -50).roots == 2);
  }
}

TEST_CASE("multiple roots are found once, accurately, with their multiplicity") {
  SUBCASE("z + e^(-z - 1) has a double root at -1") {
    const Spectrum spectrum = find_roots(scalar_system(0, -std::exp(-1), 1), -2);
    REQUIRE(spectrum.roots.size() == 1);
    CHECK(spectrum.roots[0].multiplicity == 2);
    CHECK(std::abs(spectrum.roots[0].value + 1.0) < 1e-12);
  }
  SUBCASE("the companion matrix of (z + 1)^3") {
    const Spectrum spectrum = find_roots(
        {3,
         {},
         {{0, 1, no_lag, 1}, {1, 2, no_lag, 1}, {2, 0, no_lag, -1}, {2, 1, no_lag, -3}, {2, 2, no_lag, -3}}});
    REQUIRE(spectrum.roots.size() == 1);
    CHECK(spectrum.roots[0].multiplicity == 3);
    CHECK(std::abs(spectrum.roots[0].value + 1.0) < 1e-12);
  }
  SUBCASE("rings of identical cells") {
    for (const int cells : {3, 6, 13}) {
      const LinearSystem ring = ring_system(cells, -0.5, -2, 0.3, 4);
      int unstable = 0;
      for (int k = 0; k < cells; ++k)
        unstable += scalar_unstable(-0.5 + 0.6 * std::cos(2 * pi * k / cells), -2, 4);
      const Spectrum spectrum = leading_roots(ring);
      CHECK(spectrum.certainty == Certainty::counted);
      CHECK(spectrum.unstable == unstable);
      CHECK(count_roots(ring).roots == unstable);
      CHECK(spectrum.roots[1].multiplicity == 2);
    }
  }
}

TEST_CASE("a root on the line is left out of the count") {
  for (const int cells : {1, 3, 10}) {
    const LinearSystem system = ring_system(cells, 0, -1, cells > 1 ? 1e-30 : 0, pi / 2);
    const Count count = count_roots(system);
    CHECK(count.certainty == Certainty::counted);
    CHECK(count.roots == 0);
    CHECK(leading_roots(system).on_axis == 2 * cells);
  }
  CHECK(count_roots(scalar_system(-1, 1, 3)).roots == 0);
  CHECK(leading_roots(scalar_system(-1, 1, 3)).on_axis == 1);
  CHECK(count_roots(scalar_system(0, -1, pi / 2 + 1e-9)).roots == 2);
  CHECK(find_roots(scalar_system(-1, 1, 3), 0).roots.empty());
}

TEST_CASE("count and roots agree on random delay systems") {
  Random random(1);
  for (int trial = 0; trial < 1500; ++trial) {
    CAPTURE(trial);
    const int size = trial % 50 == 0 ? 10 : 1 + trial % 5;
    const LinearSystem system = random_system(random, size, trial % 4, trial % 3 * 2);
    const Spectrum spectrum = find_roots(system);
    REQUIRE(spectrum.certainty == Certainty::counted);
    REQUIRE(!spectrum.roots.empty());
    CHECK(count_roots(system).roots == spectrum.unstable);
    CHECK(count_roots(system, std::max(spectrum.right_of, -1e6)).roots == listed(spectrum));
    CHECK(root_error(system, spectrum.roots.front().value) < 1e-10);

    const Spectrum leading = leading_roots(system);
    REQUIRE(!leading.roots.empty());
    CHECK(leading.unstable == spectrum.unstable);
    CHECK(std::abs(leading.roots.front().value - spectrum.roots.front().value) < 1e-10);
  }
}

TEST_CASE("roots do not depend on the units of the states or of time") {
  Random random(2);
  for (int trial = 0; trial < 200; ++trial) {
    CAPTURE(trial);
    const LinearSystem system = random_system(random, 2 + trial % 9, trial % 3, 1);
    const double time_unit = std::pow(10, random.between(-9, 9));
    std::vector<double> units(system.size);
    for (double& unit : units) unit = std::pow(10, random.between(-9, 9));
    LinearSystem scaled = system;
    for (double& lag : scaled.lags) lag /= time_unit;
    for (Term& term : scaled.terms) term.value *= time_unit * units[term.column] / units[term.row];

    const Spectrum expected = leading_roots(system);
    const Spectrum spectrum = leading_roots(scaled);
    REQUIRE(spectrum.certainty == Certainty::counted);
    CHECK(spectrum.unstable == expected.unstable);
    CHECK(count_roots(scaled).roots == expected.unstable);
    CHECK(std::abs(spectrum.roots.front().value / time_unit - expected.roots.front().value) < 1e-10);
  }
}

TEST_CASE("stiff systems with delays") {
  SUBCASE("a fast variable that follows a slow one leaves the slow roots nearly alone") {
    const LinearSystem system{2, {200}, {{0, 1, no_lag, -1e-2}, {1, 0, 0, 1e4}, {1, 1, no_lag, -1e4}}};
    const Spectrum spectrum = leading_roots(system);
    CHECK(spectrum.certainty == Certainty::counted);
    CHECK(std::abs(spectrum.roots.front().value - lambert_w(-2, 0) / 200.0) < 1e-7);
  }
  SUBCASE("the leading root of thousands with nearly one real part") {
    // The real root of z + 1e4 = e^-z, by the contraction z = -log(z + 1e4).
    double root = 0;
    for (int i = 0; i < 9; ++i) root = -std::log(root + 1e4);
    const Spectrum spectrum = leading_roots(scalar_system(-1e4, 1, 1));
    CHECK(spectrum.certainty == Certainty::counted);
    REQUIRE(!spectrum.roots.empty());
    CHECK(std::abs(spectrum.roots.front().value - root) < 1e-11);
    CHECK(spectrum.roots.size() < 100);
  }
  SUBCASE("slow roots huddle at the origin beside a delayed loop") {
    // A loop of gain 1e-40 joins the parts into one block, and leaves their roots where they are.
    LinearSystem system = direct_sum(scalar_system(0, -1, 1), planar_system(2e-5, -7e-5, 7e-5, 2e-5));
    system = direct_sum(system, planar_system(4e-5, 0, 0, -2e-5));
    for (int i = 0; i < 5; ++i) system.terms.push_back({i, (i + 1) % 5, no_lag, i == 1 ? 0 : 1e-9});
    const Spectrum spectrum = leading_roots(system);
    CHECK(spectrum.certainty == Certainty::counted);
    const std::vector<Complex> expected{4e-5, {2e-5, 7e-5}, -2e-5};
    REQUIRE(spectrum.roots.size() >= 3);
    for (int k = 0; k < 3; ++k) CHECK(std::abs(spectrum.roots[k].value - expected[k]) < 1e-12);
  }
  SUBCASE("thousands of unstable roots") {
    CHECK(count_roots(scalar_system(-1e4, -2e4, 1)).roots == scalar_unstable(-1e4, -2e4, 1));
    CHECK(leading_roots(scalar_system(-1e4, -2e4, 1)).unstable == scalar_unstable(-1e4, -2e4, 1));
  }
}

TEST_CASE("slow roots of a block with a delay are told apart") {
  // x' = -x(t - 1) + y and (y, w)' = slow (M (y, w) + (x, 0)). To first order in `slow`, x = y, and the slow
  // roots are `slow` times the eigenvalues of M + diag(1, 0).
  const auto check_slow_roots = [](double slow, const LinearSystem& reduced, int unstable) {
    LinearSystem system = direct_sum(scalar_system(0, -1, 1), reduced);
    system.terms.push_back({1, 0, no_lag, 1});
    system.terms.push_back({1, 1, no_lag, -1});
    for (Term& term : system.terms) term.value *= term.row > 0 ? slow : 1;
    system.terms.push_back({0, 1, no_lag, 1});
    const Spectrum spectrum = leading_roots(system);
    CHECK(spectrum.certainty == Certainty::counted);
    CHECK(spectrum.unstable == unstable);
    const std::vector<Complex> roots = list_roots(spectrum);
    const std::vector<Complex> expected = list_roots(find_roots(reduced));
    REQUIRE(roots.size() >= expected.size());
    for (std::size_t k = 0; k < expected.size(); ++k) CHECK(std::abs(roots[k] / slow - expected[k]) < 1e-4);
  };
  for (double slow = 1e-6; slow > 1e-12; slow /= 2.7) {
    CAPTURE(slow);
    check_slow_roots(slow, planar_system(-1, 2, 2, -1), 1);
    check_slow_roots(slow, planar_system(1, -3, 3, 1), 2);
    check_slow_roots(slow, planar_system(-2, 1, 1, -2), 0);
    check_slow_roots(slow, ring_system(4, -1, 0, 1, 0), 1);
  }
}

TEST_CASE("a double zero root that comes of cancellation stays one") {
  for (const double lag : {1.0, 0.37, 11.0}) {
    const Spectrum spectrum = leading_roots(scalar_system(1 / lag, -1 / lag, lag));
    CHECK(spectrum.certainty == Certainty::counted);
    CHECK(spectrum.roots.front().multiplicity == 2);
    CHECK(spectrum.on_axis == 2);
  }
}

TEST_CASE("too many roots, or a system that is not finite, give an uncertain answer") {
  for (const double line : {-12.0, -1e3, -1e300}) {
    const Spectrum spectrum = find_roots(scalar_system(0, -1, 1), line);
    CHECK(spectrum.certainty == Certainty::uncertain);
    CHECK(spectrum.right_of > -12);
    CHECK(listed(spectrum) == count_roots(scalar_system(0, -1, 1), spectrum.right_of).roots);
  }
  CHECK(leading_roots(scalar_system(0, -1, 1e6)).certainty == Certainty::uncertain);
  CHECK(count_roots(scalar_system(std::nan(""), -1, 1)).certainty == Certainty::uncertain);
  CHECK(find_roots(scalar_system(0, -1, -1)).certainty == Certainty::uncertain);
}

TEST_CASE("an uncertain answer names the limit that was met") {
  // x' = -x(t - lag) has about lag / pi unstable roots.
  CHECK(leading_roots(scalar_system(0, -1, 1e5)).limit == Limit::roots);
  CHECK(count_roots(scalar_system(0, -1, 1e8)).limit == Limit::roots);
  // This one is stable whatever the lag, but its delayed term matters up to the frequency of the oscillator.
  LinearSystem resonant = planar_system(-1, -1e3, 1e3, -1);
  resonant.lags = {1e7};
  resonant.terms.push_back({0, 0, 0, 1});
  CHECK(count_roots(resonant).limit == Limit::steps);

  LinearSystem chain{90, {1}, {{89, 0, 0, -1}}};
  for (int i = 0; i < 89; ++i) chain.terms.push_back({i, i + 1, no_lag, 1});
  CHECK(leading_roots(chain).limit == Limit::degree);
}

TEST_CASE("the characteristic function is the expanded determinant") {
  // (z + 1 - 2 E)(z + 3) - 4 * 5 F, with E and F the exponentials of the two lags.
  const auto parts = characteristic_function(
      {2, {1, 2}, {{0, 0, no_lag, -1}, {0, 0, 0, 2}, {1, 1, no_lag, -3}, {0, 1, no_lag, 4}, {1, 0, 1, 5}}});
  REQUIRE(parts.size() == 3);
  CHECK(parts[0].coefficients == std::vector<double>{3, 4, 1});
  CHECK(parts[1].lag == 1);
  CHECK(parts[1].coefficients == std::vector<double>{-6, -2});
  CHECK(parts[2].lag == 2);
  CHECK(parts[2].coefficients == std::vector<double>{-20});
  CHECK(characteristic_function(ring_system(40, -1, -1, 1, 1)).empty());
}

TEST_CASE("null vectors of an exactly singular matrix") {
  const auto [right, left] = null_vectors(planar_system(-1, 2, 3, -6), 0);
  CHECK(std::abs(right[0] - 2 / std::sqrt(5)) + std::abs(right[1] - 1 / std::sqrt(5)) < 1e-14);
  CHECK(std::abs(left[0] - 3 / std::sqrt(10)) + std::abs(left[1] - 1 / std::sqrt(10)) < 1e-14);
}

}  // namespace
}  // namespace taufold::spectrum::testing

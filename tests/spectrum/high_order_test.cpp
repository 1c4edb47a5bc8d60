#include <doctest/doctest.h>

#include "spectrum/roots.hpp"
#include "tests/spectrum/systems.hpp"

namespace taufold::spectrum::testing {
namespace {

// The companion system of z^n + undelayed(z) + delayed(z) e^(-z lag), with coefficients by ascending power.
LinearSystem companion_system(const std::vector<double>& undelayed, const std::vector<double>& delayed,
                              double lag) {
  const int n = static_cast<int>(undelayed.size());
  LinearSystem system{n, {lag}, {}};
  for (int k = 0; k < n; ++k) {
    if (k + 1 < n) system.terms.push_back({k, k + 1, no_lag, 1});
    system.terms.push_back({n - 1, k, no_lag, -undelayed[k]});
    if (k < std::ssize(delayed)) system.terms.push_back({n - 1, k, 0, -delayed[k]});
  }
  return system;
}

// (z + 1)^n + gain e^-z.
LinearSystem equal_stages(int n, double gain) {
  std::vector<double> binomials{1};
  for (int k = 1; k < n; ++k) binomials.push_back(binomials.back() * (n - k + 1) / k);
  return companion_system(binomials, {gain}, 1);
}

// A pair of equal_stages is at i omega where n atan(omega) + omega = pi and gain = (1 + omega^2)^(n / 2).
double critical_frequency(int n) {
  double omega = 0;
  for (int i = 0; i < 200; ++i) omega = std::tan((pi - omega) / n);
  return omega;
}

void check_leading_root(const LinearSystem& system, double root, int multiplicity) {
  for (const Spectrum& spectrum : {find_roots(system), leading_roots(system)}) {
    CHECK(spectrum.certainty == Certainty::counted);
    REQUIRE(!spectrum.roots.empty());
    CHECK(spectrum.roots.front().multiplicity == multiplicity);
    CHECK(std::abs(spectrum.roots.front().value - root) < 1e-10);
    CHECK(spectrum.unstable == 0);
    CHECK(spectrum.on_axis == (root == 0 ? multiplicity : 0));
    CHECK(leading_roots(system, &spectrum).roots.at(0).multiplicity == multiplicity);
  }
  const Count count = count_roots(system);
  CHECK(count.certainty == Certainty::counted);
  CHECK(count.roots == 0);
}

TEST_CASE("a long chain of equal stages, multiplied out, loses stability at the gain of the closed form") {
  for (const int n : {9, 12, 16, 30, 40, 50}) {
    CAPTURE(n);
    const double omega = critical_frequency(n);
    const double gain = std::pow(1 + omega * omega, n / 2.0);
    for (const auto& [factor, unstable] : {std::pair(0.5, 0), {0.999, 0}, {1.001, 2}}) {
      const Spectrum spectrum = leading_roots(equal_stages(n, factor * gain));
      CHECK(spectrum.certainty == Certainty::counted);
      CHECK(spectrum.unstable == unstable);
      CHECK(count_roots(equal_stages(n, factor * gain)).roots == unstable);
    }
    CHECK(std::abs(leading_roots(equal_stages(n, gain)).roots.at(0).value - Complex(0, omega)) < 1e-10);
  }
}

TEST_CASE("a companion matrix may be transposed, with its states in any order") {
  constexpr int n = 30;
  const double omega = critical_frequency(n);
  LinearSystem system = equal_stages(n, std::pow(1 + omega * omega, n / 2.0));
  for (Term& term : system.terms) term = {7 * term.column % n, 7 * term.row % n, term.lag, term.value};
  const Spectrum spectrum = leading_roots(system);
  CHECK(spectrum.certainty == Certainty::counted);
  CHECK(std::abs(spectrum.roots.at(0).value - Complex(0, omega)) < 1e-10);
}

TEST_CASE("a degree beyond the limit gives an uncertain answer") {
  CHECK(leading_roots(equal_stages(100, 0.5)).certainty == Certainty::uncertain);
  CHECK(count_roots(equal_stages(100, 0.5)).certainty == Certainty::uncertain);
}

TEST_CASE("stable roots that rounding hides leave the count certain") {
  // The roots lie near |z + 1| = gain^(1/20), far left of the axis.
  for (const double gain : {1e-7, 1e-9, 1e-12, 1e-20}) {
    CAPTURE(gain);
    const Spectrum spectrum = leading_roots(equal_stages(20, gain));
    CHECK(spectrum.certainty == Certainty::counted);
    CHECK(spectrum.unstable + spectrum.on_axis == 0);
  }
}

// With w = (z - root) lag, the Taylor series of each function below begins at the power of its multiplicity.
TEST_CASE("a leading root of high multiplicity is found, on the axis or left of it") {
  for (const double lag : {1.0, 0.37, 11.0}) {
    for (const double place : {0.0, -0.5, -1.0, -1.7}) {
      CAPTURE(lag);
      CAPTURE(place);
      const double r = place / lag;
      const double u = 1 / lag;
      const double e = std::exp(place);
      // w^2 - 2 w + 2 - 2 e^-w.
      check_leading_root(
          companion_system({r * r + 2 * r * u + 2 * u * u, -2 * r - 2 * u}, {-2 * u * u * e}, lag), r, 3);
      // w^2 - 4 w + 6 - (2 w + 6) e^-w.
      check_leading_root(companion_system({r * r + 4 * r * u + 6 * u * u, -2 * r - 4 * u},
                                          {(2 * r - 6 * u) * u * e, -2 * u * e}, lag),
                         r, 4);
      // w - 3/2 + 2 e^-w - e^(-2 w) / 2.
      check_leading_root(
          {1, {lag, 2 * lag}, {{0, 0, no_lag, r + 1.5 * u}, {0, 0, 0, -2 * u * e}, {0, 0, 1, u * e * e / 2}}},
          r, 3);
    }
  }
  // z^3 - 9 z^2 + 36 z - 60 + (3 z^2 + 24 z + 60) e^-z, from the Pade approximant of e^-z.
  check_leading_root(companion_system({-60, 36, -9}, {60, 24, 3}, 1), 0, 6);
}

TEST_CASE("a triple root that a small change splits is three roots") {
  // z^2 - 2 z + 2 - 2 (1 + change) e^-z = z^3 / 3 - 2 change + ...
  for (const double change : {1e-6, 1e-9, 1e-11, -1e-6, -1e-9, -1e-11}) {
    CAPTURE(change);
    const Spectrum spectrum = find_roots(companion_system({2, -2}, {-2 * (1 + change)}, 1));
    CHECK(spectrum.certainty == Certainty::counted);
    CHECK(spectrum.unstable == (change > 0 ? 1 : 2));
    CHECK(std::abs(std::abs(spectrum.roots.at(0).value) / std::cbrt(6 * std::abs(change)) - 1) < 0.02);
  }
}

}  // namespace
}  // namespace taufold::spectrum::testing

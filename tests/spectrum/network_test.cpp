#include <doctest/doctest.h>

#include <algorithm>

#include "tests/spectrum/family.hpp"
#include "tests/spectrum/systems.hpp"

namespace taufold::spectrum::testing {
namespace {

// Dense weights with planted eigenvalues, which fill the unit disc as those of Gaussian weights do.
struct PlantedWeights {
  explicit PlantedWeights(int size) : entries(size, std::vector<double>(size)) {
    Random random(size);
    for (int i = 0; i < size; i += 2) {
      const Complex value = std::polar(std::sqrt(random.between(0, 1)), random.between(0.02, 3.1));
      eigenvalues.insert(eigenvalues.end(), {value, std::conj(value)});
      entries[i][i] = entries[i + 1][i + 1] = value.real();
      entries[i][i + 1] = -value.imag();
      entries[i + 1][i] = value.imag();
      for (int j = i + 2; j < size; ++j) entries[i][j] = random.between(-1, 1) / std::sqrt(size);
    }
    for (int turn = 0; turn < 10 * size; ++turn) {
      const int i = turn % size;
      rotate(i, (i + 1 + static_cast<int>(random.between(0, size - 1))) % size, random.between(0, pi));
    }
  }

  void rotate(int i, int j, double angle) {
    const auto turn = [by = std::polar(1.0, angle)](double& a, double& b) {
      const Complex turned = Complex(a, b) * by;
      a = turned.real();
      b = turned.imag();
    };
    for (std::size_t k = 0; k < entries.size(); ++k) turn(entries[i][k], entries[j][k]);
    for (std::vector<double>& row : entries) turn(row[i], row[j]);
  }

  // x' = -x + gain W x(t - lag).
  LinearSystem network(double gain, double lag) const {
    LinearSystem system{static_cast<int>(entries.size()), {lag}, {}};
    for (int i = 0; i < system.size; ++i) {
      system.terms.push_back({i, i, no_lag, -1});
      for (int j = 0; j < system.size; ++j) system.terms.push_back({i, j, 0, gain * entries[i][j]});
    }
    return system;
  }

  std::vector<std::vector<double>> entries;
  std::vector<Complex> eigenvalues;
};

// Branch k of Lambert's function solves w + log w = log x + 2 pi i k, for x off the real axis.
Complex complex_lambert_w(Complex x, int branch) {
  const Complex logarithm = std::log(x) + Complex(0, 2 * pi * branch);
  Complex w = branch == 0 ? std::log(1.0 + x) : logarithm - std::log(logarithm);
  for (int i = 0; i < 60; ++i) w -= (w + std::log(w) - logarithm) / (1.0 + 1.0 / w);
  return w;
}

TEST_CASE("a dense delayed network has the roots that Lambert's function gives") {
  const PlantedWeights weights(100);
  for (const auto& [gain, lag] : {std::pair(0.8, 1.0), std::pair(1.3, 1.0), std::pair(1.2, 8.0)}) {
    const Spectrum spectrum = find_roots(weights.network(gain, lag));
    CHECK(spectrum.certainty == Certainty::counted);
    const std::vector<Complex> found = list_roots(spectrum);
    int listed = 0;
    int unstable = 0;
    for (const Complex eigenvalue : weights.eigenvalues) {
      for (int branch = -5; branch <= 5; ++branch) {
        const Complex z = complex_lambert_w(gain * eigenvalue * lag * std::exp(lag), branch) / lag - 1.0;
        if (z.real() <= spectrum.right_of) continue;
        ++listed;
        unstable += z.real() > 0 ? 1 : 0;
        CHECK(std::ranges::any_of(found, [z](Complex root) { return std::abs(root - z) < 1e-10; }));
      }
    }
    CHECK(listed >= 12);
    CHECK(std::ssize(found) == listed);
    CHECK(spectrum.unstable == unstable);
    CHECK((unstable > 0) == (gain > 1));
  }
}

TEST_CASE("all-to-all coupling makes one root of a high multiplicity, which crosses as one event") {
  // All modes but the uniform one obey x' = -1.5 x(t - lag), and cross at lag = pi / 3.
  constexpr int size = 90;
  const Family family{[](double lag) {
    LinearSystem system{size, {lag}, {}};
    for (int i = 0; i < size * size; ++i) {
      system.terms.push_back({i / size, i % size, 0, 1.0 / size - (i / size == i % size ? 1.5 : 0)});
    }
    return system;
  }};
  const auto outcome = family.follow(0.9, 1.2, 1);
  CHECK(outcome.resolved);
  REQUIRE(outcome.events.size() == 1);
  CHECK(std::abs(outcome.events[0].position - pi / 3) < 1e-10);
  CHECK(outcome.events[0].root.multiplicity == size - 1);
}

}  // namespace
}  // namespace taufold::spectrum::testing

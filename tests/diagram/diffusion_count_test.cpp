#include <doctest/doctest.h>

#include <array>
#include <cmath>
#include <complex>
#include <numbers>
#include <random>
#include <sstream>

#include "taufold/diagram.hpp"

// The unstable count of random linear systems with diffusion, against a count of each mode by other means,
// far beyond any bound.
namespace taufold::testing {
namespace {

using Complex = std::complex<double>;
using Matrix = std::array<std::array<double, 3>, 3>;
using std::numbers::pi;

/// u' = present u + past u(t - lag) + diffusion laplacian(u).
struct RandomSystem {
  enum Shape { interval, ring, rectangle };
  int size = 1;
  Matrix present{}, past{}, diffusion{};
  double lag = 0;
  Shape shape = interval;
  std::array<double, 2> sides{};

  std::string text() const {
    std::ostringstream out;
    out.precision(17);
    out << "space 0 < x < " << sides[0] << (shape == ring ? ", periodic" : "");
    if (shape == rectangle) out << ", 0 < y < " << sides[1];
    for (int i = 0; i < size; ++i) {
      out << "\nu" << i << "' = 0";
      for (int j = 0; j < size; ++j) {
        out << " + " << present[i][j] << "*u" << j << " + " << diffusion[i][j] << "*laplacian(u" << j << ")";
        if (lag > 0) out << " + " << past[i][j] << "*u" << j << "(t - " << lag << ")";
      }
    }
    return out.str();
  }

  // By the changes of sign in Routh's column. Further states with the root -1 make the size 3.
  int count_without_lag(double kappa) const {
    Matrix a{};
    for (int i = 0; i < 3; ++i) {
      for (int j = 0; j < 3; ++j)
        a[i][j] = present[i][j] - kappa * diffusion[i][j] - (i == j && i >= size ? 1 : 0);
    }
    double trace = 0, minors = 0, determinant = 0;
    for (int i = 0; i < 3; ++i) {
      const int j = (i + 1) % 3;
      const int k = (i + 2) % 3;
      trace += a[i][i];
      minors += a[j][j] * a[k][k] - a[j][k] * a[k][j];
      determinant += a[0][i] * (a[1][j] * a[2][k] - a[1][k] * a[2][j]);
    }
    const std::array column{1.0, -trace, minors - determinant / trace, -determinant};
    int changes = 0;
    for (int k = 0; k < 3; ++k) changes += column[k] * column[k + 1] < 0 ? 1 : 0;
    return changes;
  }

  Complex determinant(double omega, double kappa) const {
    const Complex factor = std::polar(1.0, -omega * lag);
    const auto entry = [&](int i, int j) {
      return Complex(kappa * diffusion[i][j] - present[i][j], i == j ? omega : 0) - past[i][j] * factor;
    };
    return size == 1 ? entry(0, 0) : entry(0, 0) * entry(1, 1) - entry(0, 1) * entry(1, 0);
  }

  double turn(double kappa, double from, Complex at_from, double to, Complex at_to, int depth = 0) const {
    const double angle = std::arg(at_to / at_from);
    if (std::abs(angle) < 0.5 || depth == 40) return angle;
    const double middle = (from + to) / 2;
    const Complex value = determinant(middle, kappa);
    return turn(kappa, from, at_from, middle, value, depth + 1) +
           turn(kappa, middle, value, to, at_to, depth + 1);
  }

  // By the turn of the determinant up the axis, in steps that grow once the lags no longer matter.
  int count_with_lag(double kappa) const {
    double angle = 0;
    Complex value = determinant(0, kappa);
    for (double omega = 0; omega < 1e3 * (1 + kappa);) {
      const double next = omega < 10 ? omega + 0.15 : 1.5 * omega;
      const Complex following = determinant(next, kappa);
      angle += turn(kappa, omega, value, next, following);
      omega = next;
      value = following;
    }
    return static_cast<int>(std::lround(size / 2.0 - angle / pi));
  }

  int count_in_mode(double kappa) const { return lag > 0 ? count_with_lag(kappa) : count_without_lag(kappa); }

  int count_up_to(double last) const {
    int total = 0;
    const auto square = [&](int k, int n) {
      return std::pow((shape == ring ? 2 : 1) * pi * n / sides[k], 2);
    };
    for (int m = 0; square(0, m) < last; ++m) {
      for (int n = 0; (n == 0 || shape == rectangle) && square(0, m) + square(1, n) < last; ++n)
        total += (shape == ring && m > 0 ? 2 : 1) * count_in_mode(square(0, m) + square(1, n));
    }
    return total;
  }
};

RandomSystem random_system(std::mt19937& random, int index) {
  const auto between = [&](double low, double high) {
    return low + (high - low) * (random() + 0.5) / 4294967296.0;
  };
  RandomSystem system;
  if (index % 2 == 1) system.lag = between(0.2, 2);
  system.size = 1 + static_cast<int>(random() % (system.lag > 0 ? 2 : 3));
  system.shape = static_cast<RandomSystem::Shape>(random() % (system.lag > 0 ? 2 : 3));
  system.sides = {between(1, 5), between(1, 3)};
  for (int i = 0; i < system.size; ++i) {
    system.diffusion[i][i] = between(0.1, 1);
    for (int j = 0; j < system.size; ++j) {
      system.present[i][j] = between(-2, 1.5);
      if (system.lag > 0) system.past[i][j] = between(-2, 1);
    }
  }
  if (system.size == 1) return system;
  Matrix& d = system.diffusion;
  switch (random() % 4) {
    case 0:  // Cross-diffusion, with real or complex eigenvalues whose real parts are positive.
      d[0][1] = between(-2, 2);
      d[1][0] =
          between(-1.5, 0.5 * d[0][0] * d[1][1]) / std::copysign(std::max(std::abs(d[0][1]), 1.0), d[0][1]);
      break;
    case 1:  // One state does not diffuse, or two.
      d[0][0] = 0;
      if (system.size == 3 && random() % 2 == 0) d[1][1] = 0;
      break;
    default: break;
  }
  return system;
}

}  // namespace

TEST_CASE("the count over all modes agrees with that of each mode on 1,000 random linear systems") {
  std::mt19937 random(16);
  int unstable = 0, infinite = 0, unknown = 0;
  for (int index = 0; index < 1000; ++index) {
    const RandomSystem system = random_system(random, index);
    INFO(system.text());
    const Result result =
        find_equilibria(Model::from_text(system.text()), {.start = {{"u0", 0}}, .threads = 1});
    const Solution& solution = result.points.at(0).solution;
    if (solution.unstable) {
      CHECK(result.warnings.empty());
      // The dispersion relation reaches beyond the bound.
      const double reach = std::pow(result.points[0].dispersion.wavenumber.back(), 2);
      CHECK(*solution.unstable == system.count_up_to(std::max(reach, system.lag > 0 ? 150.0 : 3000.0)));
      for (const double factor : {2.0, 10.0, 1e2, 1e4}) CHECK(system.count_in_mode(factor * reach) == 0);
      unstable += *solution.unstable > 0 ? 1 : 0;
    } else if (solution.essential) {
      CHECK(system.count_in_mode(1e6) > 0);
      ++infinite;
    } else {
      CHECK(!result.warnings.empty());
      ++unknown;
    }
  }
  MESSAGE(unstable, " unstable, ", infinite, " with infinitely many unstable modes, ", unknown, " unknown");
  CHECK(unstable > 400);
  CHECK(infinite > 30);
  CHECK(unknown < 10);
}

}  // namespace taufold::testing

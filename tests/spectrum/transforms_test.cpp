#include "spectrum/matrix/transforms.hpp"

#include <doctest/doctest.h>

#include <array>

#include "tests/spectrum/systems.hpp"

namespace taufold::spectrum {

TEST_CASE("transforms: a window's agrees with Simpson's rule, near the origin and far from it") {
  testing::Random random(3);
  std::vector<double> c{1.3};
  for (int k = 0; k < 24; ++k) c.push_back(random.between(-1, 1) * std::pow(0.5, k));
  constexpr int cells = 8000;
  std::vector<double> weighted;
  for (int j = 0; j <= cells; ++j) {
    double value = 0;
    for (unsigned k = 0; k < 24; ++k) value += c[k + 1] * std::legendre(k, 2.0 * j / cells - 1);
    weighted.push_back(value * (j % cells == 0 ? 1 : 2 + 2 * (j % 2)) / (3.0 * cells));
  }
  const double zero_of_first = 2 * testing::pi / c[0];
  for (const Complex z : {Complex(0),
                          {1e-7, 1e-8},
                          {0.3, -0.6},
                          {0, zero_of_first},
                          {-4, 9},
                          {0, 45},
                          {60, 3},
                          {-1, 90},
                          {85, 0}}) {
    for (const int order : {0, 1, 3}) {
      Complex sum = 0;
      for (int j = 0; j <= cells; ++j) {
        const double lag = c[0] * j / cells;
        sum += weighted[j] * std::pow(-lag, order) * std::exp(-z * lag);
      }
      CHECK(std::abs(window_kind().at(c, z, order) - sum) < 1e-10 * (1 + std::abs(sum)));
    }
  }
}

TEST_CASE("transforms: derivatives match differences, and the bounds hold") {
  testing::Random random(4);
  for (int trial = 0; trial < 400; ++trial) {
    const bool gamma = trial % 2 == 0;
    const FactorKind& kind = gamma ? gamma_kind() : window_kind();
    std::vector<double> c{random.between(0.1, 3), random.between(0.2, gamma ? 8 : 1)};
    for (int k = 0; k < trial % 7 && !gamma; ++k) c.push_back(random.between(-1, 1));
    const double size = std::pow(10, random.between(-1, 1.5));
    const Complex z(random.between(-0.8, 1) / c[0], size * random.between(-1, 1));
    const Complex to = z + Complex(random.between(0, 0.1), size * random.between(-1, 1));
    CHECK(std::abs(kind.at(c, z, 0)) <= kind.bound(c, z.real(), std::abs(z)) * (1 + 1e-12));
    CHECK(std::abs(kind.at(c, to, 0) - kind.at(c, z, 0)) <= kind.change_bound(c, z, to));

    constexpr double step = 1e-6;
    const auto agrees = [](Complex above, Complex below, Complex slope) {
      return std::abs((above - below) / (2 * step) - slope) <
             1e-6 * (std::abs(slope) + std::abs(above) + 1e-2);
    };
    for (const int order : {0, 1}) {
      CHECK(agrees(kind.at(c, z + step, order), kind.at(c, z - step, order), kind.at(c, z, order + 1)));
      for (int index = 0; index < std::ssize(c); ++index) {
        std::array moved{c, c};
        moved[0][index] += step;
        moved[1][index] -= step;
        CHECK(agrees(kind.at(moved[0], z, order), kind.at(moved[1], z, order),
                     kind.by_coefficient(c, index, z, order)));
      }
    }
  }
}

}  // namespace taufold::spectrum

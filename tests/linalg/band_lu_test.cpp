#include "linalg/band_lu.hpp"

#include <doctest/doctest.h>

#include "linalg/krylov.hpp"

namespace taufold::linalg {

TEST_CASE("a band matrix of any width is solved to rounding, though its diagonal is zero") {
  BandLu lu;
  for (const int size : {2, 6, 12, 18, 40}) {
    for (const int band : {1, 2, 5, 13, 14, 60}) {
      CAPTURE(size);
      CAPTURE(band);
      Eigen::MatrixXd matrix = scattered(size * size + 1).tail(size * size).reshaped(size, size);
      lu.reset(size, band);
      for (int i = 0; i < size; ++i) {
        for (int j = 0; j < size; ++j) {
          if (i == j || std::abs(i - j) > band) matrix(i, j) = 0;
          if (std::abs(i - j) <= band) lu.row(i)[j] = matrix(i, j);
        }
      }
      REQUIRE(lu.factor());
      const Eigen::VectorXd side = Eigen::VectorXd::LinSpaced(size, 1, 2);
      Eigen::VectorXd x = side;
      lu.solve(x.data());
      CHECK((matrix.lazyProduct(x) - side).norm() < 1e-13 * x.norm());
    }
  }
}

TEST_CASE("lanes are solved side by side") {
  // The second difference of k (n + 1 - k) / 2 is -1, and that of k is zero but at the last row.
  constexpr int size = 9;
  BandLu lu;
  lu.reset(size, 1);
  for (int i = 0; i < size; ++i) {
    for (int j = std::max(i - 1, 0); j < std::min(i + 2, size); ++j) lu.row(i)[j] = i == j ? 2 : -1;
  }
  REQUIRE(lu.factor());
  std::vector<Eigen::Array2d> x(size, {1, 0});
  x.back()[1] = size + 1;
  lu.solve(x.data());
  for (int k = 1; k <= size; ++k) {
    CHECK(x[k - 1][0] == doctest::Approx(k * (size + 1 - k) / 2.0).epsilon(1e-13));
    CHECK(x[k - 1][1] == doctest::Approx(k).epsilon(1e-13));
  }
}

TEST_CASE("a long factorisation is abandoned once it is cancelled") {
  constexpr int size = 600;
  BandLu lu;
  lu.reset(size, size);
  for (int i = 0; i < size; ++i) lu.row(i)[i] = 1;
  int polls = 0;
  bool finished = false;
  CHECK(!unless_cancelled([&] { return ++polls == 2; }, [&] { finished = lu.factor(); }));
  CHECK(!finished);
  CHECK(lu.factor());
  CHECK(polls == 2);
}

TEST_CASE("a singular band matrix is refused") {
  BandLu lu;
  lu.reset(3, 1);
  lu.row(0)[1] = lu.row(1)[0] = lu.row(1)[2] = lu.row(2)[1] = 1;
  CHECK(!lu.factor());
  lu.reset(12, 12);
  for (int i = 0; i < 11; ++i) lu.row(i)[i] = 1;
  CHECK(!lu.factor());
}

}  // namespace taufold::linalg

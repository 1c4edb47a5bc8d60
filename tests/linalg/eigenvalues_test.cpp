#include "linalg/eigenvalues.hpp"

#include <doctest/doctest.h>

#include <numbers>

#include "linalg/krylov.hpp"

namespace taufold::linalg {

TEST_CASE("a cyclic shift has the roots of unity, at any size of entry") {
  for (const double size : {1e-200, 1.0, 1e200}) {
    Eigen::MatrixXd shift = Eigen::MatrixXd::Zero(7, 7);
    for (int k = 0; k < 7; ++k) shift((k + 1) % 7, k) = size;
    const std::vector<Complex> values = eigenvalues(shift);
    REQUIRE(values.size() == 7);
    for (int k = 0; k < 7; ++k) {
      const Complex root = std::polar(1.0, 2 * std::numbers::pi * k / 7);
      CHECK(std::ranges::count_if(values, [&](Complex z) { return std::abs(z / size - root) < 1e-13; }) == 1);
    }
  }
  CHECK(eigenvalues(Eigen::MatrixXd::Zero(3, 3)) == std::vector<Complex>(3));
  CHECK(eigenvalues(Eigen::MatrixXd::Constant(3, 3, NAN)).empty());
}

TEST_CASE("an eigenvalue of a product near 1 survives beside one of 1e60") {
  // Triangular factors with the diagonal (1e3, 1.01, 1e-3), between rotations that cancel around the product.
  const auto rotation = [](int k) -> Eigen::MatrixXd {
    const Eigen::VectorXd v = scattered(3 * (k % 20) + 3).tail(3).normalized();
    return Eigen::MatrixXd::Identity(3, 3) - 2 * v * v.transpose();
  };
  Eigen::MatrixXd triangle(3, 3);
  triangle << 1e3, 5, 7, 0, 1.01, 3, 0, 0, 1e-3;
  std::vector<Eigen::MatrixXd> factors(20);
  for (int k = 0; k < 20; ++k) factors[k] = rotation(k + 1) * triangle * rotation(k);
  const auto values = product_eigenvalues(factors);
  CHECK(values[0].real() / 1e60 == doctest::Approx(1).epsilon(1e-9));
  CHECK(values[1].real() == doctest::Approx(std::pow(1.01, 20)).epsilon(1e-9));
  CHECK(values[2].real() / 1e-60 == doctest::Approx(1).epsilon(1e-7));
}

}  // namespace taufold::linalg

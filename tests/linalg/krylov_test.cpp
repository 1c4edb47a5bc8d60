#include "linalg/krylov.hpp"

#include <doctest/doctest.h>

namespace taufold::linalg {

using Vector = Eigen::VectorXd;

TEST_CASE("Arnoldi finds every eigenvalue outside the unit circle") {
  int vectors = 0;
  Vector diagonal(300);
  for (int k = 0; k < 300; ++k) diagonal[k] = (k % 2 == 0 ? 20.5 : -20.5) / (k + 1);
  const auto values =
      leading_eigenvalues([&](Vector& x) { x.array() *= diagonal.array(); }, 300, 1e-10, vectors)
          .value_or(std::vector<Complex>());
  REQUIRE(values.size() > 20);
  for (int k = 0; k <= 20; ++k) CHECK(values[k].real() == doctest::Approx(diagonal[k]).epsilon(1e-9));
}

TEST_CASE("Arnoldi finds a complex pair of an operator that is far from normal") {
  // Block triangular: a rotation by 1 that grows by 1.5, and the diagonal 1/k.
  const Complex pair = std::polar(1.5, 1.0);
  const auto apply = [&](Vector& x) {
    const Complex turned = pair * Complex(x[0], x[1]) + 10 * x.tail(98).sum();
    x[0] = turned.real();
    x[1] = turned.imag();
    for (int k = 2; k < 100; ++k) x[k] /= k;
  };
  int vectors = 0;
  const auto values = leading_eigenvalues(apply, 100, 1e-12, vectors).value_or(std::vector<Complex>());
  REQUIRE(values.size() >= 3);
  CHECK(std::abs(values[0] - pair) < 1e-9);
  CHECK(values[1] == std::conj(values[0]));
  CHECK(std::abs(values[2] - 0.5) < 1e-9);
}

TEST_CASE("Arnoldi gives nothing for an operator that overflows") {
  int vectors = 0;
  CHECK(!leading_eigenvalues([](Vector& x) { x *= INFINITY; }, 50, 1e-10, vectors));
}

TEST_CASE("GMRES takes as many products as there are distinct eigenvalues") {
  Vector diagonal(200);
  for (int k = 0; k < 200; ++k) diagonal[k] = k % 5 - 1.5;
  int products = 0;
  const auto apply = [&](Vector& x) {
    ++products;
    x.array() *= diagonal.array();
  };
  Vector x = scattered(200);
  solve_iteratively(apply, x, 1e-12);
  CHECK(products == 5);
  CHECK((x - scattered(200).cwiseQuotient(diagonal)).norm() < 1e-11);
}

TEST_CASE("GMRES solves a cyclic shift, on which it gains nothing until the last product") {
  const auto shift = [](Vector& x) { std::rotate(x.begin(), x.end() - 1, x.end()); };
  Vector x = Vector::Unit(30, 0);
  solve_iteratively(shift, x, 1e-12);
  CHECK((x - Vector::Unit(30, 29)).norm() < 1e-14);

  x.setZero();
  solve_iteratively(shift, x, 1e-12);
  CHECK(x.isZero(0));
}

}  // namespace taufold::linalg

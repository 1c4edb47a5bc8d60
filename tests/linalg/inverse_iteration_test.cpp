#include "linalg/inverse_iteration.hpp"

#include <doctest/doctest.h>

#include <vector>

namespace taufold::linalg {
namespace {

// For A = diag(1, 0.001, 0.01).
void solve_diagonal(Eigen::VectorXcd& v) {
  v[1] *= 1000;
  v[2] *= 100;
}

TEST_CASE("inverse iteration finds the least eigenvalue, and the next across it") {
  std::vector<Eigen::VectorXcd> known;
  for (const auto& [place, growth] : {std::pair(1, 1000.0), std::pair(2, 100.0)}) {
    Eigen::VectorXcd v = generic_vector(3, place);
    CHECK(InverseIteration{.solve = solve_diagonal, .most_steps = 30, .known = known}.run(v) ==
          doctest::Approx(growth).epsilon(1e-12));
    CHECK(std::abs(v[place] - 1.0) < 1e-14);
    known.push_back(v);
  }
}

TEST_CASE("inverse iteration solves the pencil, where a second matrix is given") {
  const auto weigh = [](Eigen::VectorXcd& v) { v[0] *= 1e5; };
  Eigen::VectorXcd v = generic_vector(3);
  CHECK(InverseIteration{.solve = solve_diagonal, .weigh = weigh, .most_steps = 30}.run(v) ==
        doctest::Approx(1e5).epsilon(1e-12));
  CHECK(std::abs(v[0] - 1.0) < 1e-14);
}

}  // namespace
}  // namespace taufold::linalg

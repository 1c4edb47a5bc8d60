// Factors other than plain lags: delayed derivatives, fractional powers, and the transform of a kernel.
#include <doctest/doctest.h>

#include <algorithm>

#include "linalg/eigenvalues.hpp"
#include "spectrum/matrix/difference_part.hpp"
#include "spectrum/matrix/powers.hpp"
#include "spectrum/matrix/transforms.hpp"
#include "tests/spectrum/family.hpp"
#include "tests/spectrum/systems.hpp"

namespace taufold::spectrum::testing {
namespace {

Shape derivative_shape() { return {&delayed_power_kind(), {1}}; }

// s + a + (c s + b) exp(-s lag).
LinearSystem neutral_scalar(double a, double b, double c, double lag) {
  return {1, {lag, lag}, {{0, 0, no_lag, -a}, {0, 0, 0, -b}, {0, 0, 1, -c}}, {{}, derivative_shape()}};
}

LinearSystem of_orders(LinearSystem system, std::vector<double> orders) {
  system.orders = std::move(orders);
  return system;
}

// The derivative at Chebyshev's points on [-lag, 0], from 0 down.
Eigen::MatrixXd chebyshev_derivative(int degree, double lag) {
  Eigen::MatrixXd matrix = Eigen::MatrixXd::Zero(degree + 1, degree + 1);
  const auto weight = [&](int i) { return (i % 2 == 0 ? 1.0 : -1.0) * (i == 0 || i == degree ? 2 : 1); };
  for (int i = 0; i <= degree; ++i) {
    for (int j = 0; j <= degree; ++j) {
      if (i == j) continue;
      matrix(i, j) =
          2 / lag * weight(i) / weight(j) / (std::cos(pi * i / degree) - std::cos(pi * j / degree));
      matrix(i, i) -= matrix(i, j);
    }
  }
  return matrix;
}

// The unstable count by a method that shares nothing with ours. Each history becomes its values at
// Chebyshev's points, and each derivative of order k / parts a chain of k derivatives of order 1 / parts.
// That leaves an eigenvalue problem in w = z^(1 / parts). Nothing if a root is too near the axis to tell.
std::optional<int> count_by_collocation(const LinearSystem& system, int parts, int degree) {
  std::vector<int> lengths;  // Of each chain.
  lengths.reserve(system.size);
  for (int i = 0; i < system.size; ++i)
    lengths.push_back(static_cast<int>(std::lround(parts * order_of(system, i))));
  std::vector<Term> links;  // From the end of one chain to the start of another.
  std::vector<int> histories(system.lags.size() * system.size);
  for (const Term& term : system.terms) {
    if (term.lag == no_lag) {
      links.push_back(term);
      continue;
    }
    const Eigen::MatrixXd derivative = chebyshev_derivative(degree, system.lags[term.lag]);
    int& first = histories[term.lag * system.size + term.column];
    const auto node = [&](int k) { return k == 0 ? term.column : first + k - 1; };
    if (first == 0) {
      first = static_cast<int>(lengths.size());
      lengths.insert(lengths.end(), degree, parts);
      for (int i = 1; i <= degree; ++i) {
        for (int j = 0; j <= degree; ++j) links.push_back({node(i), node(j), no_lag, derivative(i, j)});
      }
    }
    if (exponent_of(system, term.lag) == 0) {
      links.push_back({term.row, node(degree), no_lag, term.value});
    } else {
      for (int j = 0; j <= degree; ++j)
        links.push_back({term.row, node(j), no_lag, term.value * derivative(degree, j)});
    }
  }
  std::vector<int> starts{0};
  for (const int length : lengths) starts.push_back(starts.back() + length);
  Eigen::MatrixXd matrix = Eigen::MatrixXd::Zero(starts.back(), starts.back());
  for (int k = 1; k < starts.back(); ++k) matrix(k - 1, k) = std::ranges::binary_search(starts, k) ? 0 : 1;
  for (const Term& link : links) matrix(starts[link.row + 1] - 1, starts[link.column]) += link.value;
  int count = 0;
  for (const Complex w : linalg::unsorted_eigenvalues(matrix)) {
    const double margin = pi / 2 - parts * std::abs(std::arg(w));
    if (std::abs(margin) < 1e-3 || std::abs(w) < 1e-5) return {};
    count += margin > 0 ? 1 : 0;
  }
  return count;
}

struct Comparison {
  int compared = 0;
  int unstable = 0;

  void add(const LinearSystem& system, std::optional<int> expected) {
    const Count count = count_roots(system);
    const Spectrum spectrum = compared % 4 == 0 ? find_roots(system) : leading_roots(system);
    CHECK(count.certainty == Certainty::counted);
    CHECK(spectrum.certainty == Certainty::counted);
    CHECK(spectrum.unstable == count.roots);
    if (!expected) return;
    CHECK(count.roots == *expected);
    ++compared;
    unstable += *expected > 0 ? 1 : 0;
  }
};

TEST_CASE("the count of 1000 random neutral systems is that of collocation") {
  Random random(16);
  Comparison comparison;
  for (int trial = 0; comparison.compared < 1000; ++trial) {
    CAPTURE(trial);
    const int size = 1 + trial % 3;
    const double lag = random.between(0.1, 2);
    LinearSystem system{
        size, {lag, lag, random.between(0.1, 2)}, {}, {{}, derivative_shape(), derivative_shape()}};
    const int delayed_column = trial % size;
    for (int row = 0; row < size; ++row) {
      system.add_term({row, row, no_lag, random.between(-1, 0)});
      system.add_term({row, delayed_column, 0, random.between(-1.5, 0.7)});
      if (trial % 4 == 0) system.add_term({row, 0, 2, random.between(-0.5, 0.5)});
      for (int column = 0; column < size; ++column) {
        system.add_term({row, column, no_lag, random.between(-1, 1) / size});
        if (column < 2) system.add_term({row, column, 1, random.between(-0.8, 0.8)});
      }
    }
    if (essential_radius(system) < 0.8) comparison.add(system, count_by_collocation(system, 1, 14));
  }
  CHECK(comparison.unstable > 200);
  CHECK(comparison.unstable < 800);
}

TEST_CASE("the count of 1000 random fractional systems is that of collocation") {
  Random random(17);
  Comparison comparison;
  for (int trial = 0; comparison.compared < 1000; ++trial) {
    CAPTURE(trial);
    const int size = 1 + trial % 3;
    const bool delayed = trial % 2 == 0;
    const int parts = 2 + static_cast<int>(random.between(0, delayed ? 3 : 9));
    LinearSystem system{size, {random.between(0.2, 4)}};
    for (int row = 0; row < size; ++row) {
      system.orders.push_back(std::ceil(random.between(0.01, parts)) / parts);
      system.add_term({row, row, no_lag, random.between(-0.3, 0.1)});
      if (delayed) system.add_term({row, 0, 0, random.between(-1.2, 0.3)});
      for (int column = 0; column < size; ++column) {
        system.add_term({row, column, no_lag, random.between(-1, 1) / (delayed ? 2 * size : 0.5)});
      }
    }
    comparison.add(system, count_by_collocation(system, parts, 11));
  }
  CHECK(comparison.unstable > 200);
  CHECK(comparison.unstable < 800);
}

TEST_CASE("a vanishing neutral term, and an order near 1, give the roots of the retarded equation") {
  const Complex expected = lambert_w(-2, 0);
  for (const double small : {0.0, 1e-10}) {
    CHECK(std::abs(find_roots(neutral_scalar(0, 2, small, 1)).roots.at(0).value - expected) < 1e-9);
    CHECK(std::abs(find_roots(of_orders(scalar_system(0, -2, 1), {1 - small})).roots.at(0).value - expected) <
          1e-9);
  }
}

TEST_CASE("the essential radius is the largest over the phases of the lags") {
  LinearSystem system{2, {1, 2}, {{0, 0, 0, 0.5}, {0, 0, 1, -0.6}}, {derivative_shape(), derivative_shape()}};
  CHECK(essential_radius(system) == doctest::Approx(1.1));
  CHECK(count_roots(system).limit == Limit::essential);
  CHECK(leading_roots(system).essential == doctest::Approx(1.1));
  // The eigenvalues are 0.3 +- 0.4 i e^(i phase).
  system.terms = {{0, 0, 0, 0.3},  {1, 1, 0, 0.3},     {0, 1, 1, 0.4},
                  {1, 0, 1, -0.4}, {0, 0, no_lag, -1}, {1, 1, no_lag, -1}};
  CHECK(essential_radius(system) == doctest::Approx(0.7).epsilon(1e-12));
  CHECK(count_roots(system).certainty == Certainty::counted);
}

TEST_CASE("pairs cross, and then the essential radius does, as the neutral term grows") {
  // At a crossing, omega^2 = 3 / (1 - c^2).
  const Family family{[](double c) { return neutral_scalar(1, 2, c, 1); }};
  for (const bool upward : {true, false}) {
    Family::Outcome outcome = upward ? family.follow(0, 1.45, 12) : family.follow(1.45, 0, 12);
    CHECK(outcome.resolved);
    if (!upward) std::ranges::reverse(outcome.events);
    REQUIRE(outcome.events.size() >= 3);
    CHECK(outcome.events.back().kind == EventKind::essential);
    CHECK(outcome.events.back().position == doctest::Approx(1).epsilon(1e-12));
    for (int k = 0; k < 2; ++k) {
      const RootEvent& event = outcome.events[k];
      CHECK(event.root.value.imag() == doctest::Approx(std::sqrt(3 / (1 - event.position * event.position))));
      CHECK(std::floor(event.root.value.imag() / (2 * pi)) == k);
    }
  }
}

TEST_CASE("a fractional system gains a real root out of the origin, and a pair as its order grows") {
  const Family zero{[](double a) { return of_orders(scalar_system(a, -0.3, 1), {0.4}); }};
  Family::Outcome outcome = zero.follow(-0.2, 1, 7);
  CHECK(outcome.resolved);
  REQUIRE(outcome.events.size() == 1);
  CHECK(outcome.events[0].kind == EventKind::real_crossing);
  CHECK(outcome.events[0].position == doctest::Approx(0.3).epsilon(1e-10));
  CHECK(outcome.last.unstable == 1);

  // The eigenvalues are e^(+-i pi / 3), so Matignon's condition fails from the order 2/3 on.
  const Family pair{[](double q) { return of_orders(planar_system(2, 1, -3, -1), {q, q}); }};
  outcome = pair.follow(0.1, 1, 8);
  CHECK(outcome.resolved);
  REQUIRE(outcome.events.size() == 1);
  CHECK(outcome.events[0].position == doctest::Approx(2.0 / 3).epsilon(1e-9));
}

TEST_CASE("a kernel's transform is counted right of its branch point") {
  // z + (1 + z tau / m)^-m crosses at tau = m tan(a) / cos(a)^m, with a = pi / 2m.
  for (const double shape : {2.0, 2.5, 7.3}) {
    const double critical = shape * std::tan(pi / 2 / shape) / std::pow(std::cos(pi / 2 / shape), shape);
    for (const double share : {0.01, 0.999, 1.001}) {
      const double rate = shape / (share * critical);
      const LinearSystem system{1, {0}, {{0, 0, 0, -1}}, {{&gamma_kind(), {1 / rate, shape}}}};
      const Spectrum spectrum = find_roots(system);
      CHECK(spectrum.certainty == Certainty::counted);
      CHECK(spectrum.unstable == (share > 1 ? 2 : 0));
      CHECK(spectrum.right_of > -rate);
      CHECK(!spectrum.roots.empty());
    }
  }
}

}  // namespace
}  // namespace taufold::spectrum::testing

// The roots of linear equations with distributed delays, against transforms in closed form.
#include <doctest/doctest.h>
#include <fmt/format.h>

#include <functional>

#include "equilibria/steady_state.hpp"
#include "tests/spectrum/systems.hpp"

namespace taufold::equilibria {
namespace {

using spectrum::Complex;
using spectrum::testing::Random;
using std::numbers::pi;

struct KnownKernel {
  std::string text;  ///< With {} for the state.
  std::function<Complex(Complex)> transform;
};

// The integral of exp(-z s) over [0, h].
Complex flat(Complex z, double h) {
  const Complex u = z * h;
  return std::abs(u) < 1e-4 ? h * (1.0 - u / 2.0 + u * u / 6.0) : (1.0 - std::exp(-u)) / z;
}

KnownKernel random_kernel(Random& random) {
  const double a = random.between(0.3, 3);
  const double h = random.between(0.2, 4);
  const double gap = random.between(0, 1) < 0.6 ? 0 : random.between(0, 1.5);
  const auto over = [&](const std::string& high, const std::string& kernel, auto transform) {
    return KnownKernel{fmt::format("integral(s, 0, {}, {}*{{}}(t-s-{}))", high, kernel, gap),
                       [=](Complex z) { return transform(z) * std::exp(-z * gap); }};
  };
  const std::string width = fmt::format("{}", h);
  const int kind = static_cast<int>(random.between(0, 6));
  if (kind < 2) {
    const double m = kind == 0 ? random.between(0.3, 9) : std::floor(random.between(1, 4));
    return over("inf", fmt::format("{0}^{1}*s^({1}-1)*exp(-{0}*s)/gamma({1})", a, m),
                [=](Complex z) { return std::pow(1.0 + z / a, -m); });
  }
  if (kind == 2) return over(width, fmt::format("exp(-{}*s)", a), [=](Complex z) { return flat(z + a, h); });
  if (kind == 3) return over(width, fmt::format("(1/{})", h), [=](Complex z) { return flat(z, h) / h; });
  if (kind == 4) {
    return over(width, fmt::format("cos({0}*s)/{1}", a, h), [=](Complex z) {
      return (flat(z + Complex(0, a), h) + flat(z - Complex(0, a), h)) / (2 * h);
    });
  }
  return over(width, fmt::format("({0} - abs(s - {0}))/{0}^2", h / 2),
              [=](Complex z) { return std::pow(flat(z, h / 2) / (h / 2), 2); });
}

struct RandomEquations {
  explicit RandomEquations(Random& random) : size(static_cast<int>(random.between(1, 4))) {
    kernels = {random_kernel(random), random_kernel(random), {"{}", [](Complex) { return Complex(1); }}};
    const double lag = random.between(0.1, 2);
    kernels.push_back({fmt::format("{{}}(t-{})", lag), [=](Complex z) { return std::exp(-z * lag); }});
    for (int row = 0; row < size; ++row) {
      text += fmt::format("x{}' = 0", row);
      const auto add = [&](int column, int kernel, double value) {
        terms.push_back({row, column, kernel, value});
        text += fmt::format(" + ({})*", value) +
                fmt::format(fmt::runtime(kernels[kernel].text), fmt::format("x{}", column));
      };
      add(row, 2, random.between(-1.5, 0.5));
      add((row + 1) % size, row % 2, random.between(-6, 3));
      for (int more = 0; more < 2; ++more)
        add(static_cast<int>(random.between(0, size)), static_cast<int>(random.between(0, 4)),
            random.between(-2, 2));
      text += "\n";
    }
  }

  /// det D(z) / (z + 1)^size, which tends to 1.
  Complex determinant(Complex z) const {
    Complex d[3][3]{};
    Complex factors[4];
    for (int k = 0; k < 4; ++k) factors[k] = kernels[k].transform(z);
    for (int i = 0; i < 3; ++i) d[i][i] = i < size ? z : 1;
    for (const auto& [row, column, kernel, value] : terms) d[row][column] -= value * factors[kernel];
    Complex sum = 0;
    for (int j = 0; j < 3; ++j)
      sum += d[0][j] * (d[1][(j + 1) % 3] * d[2][(j + 2) % 3] - d[1][(j + 2) % 3] * d[2][(j + 1) % 3]);
    return sum / std::pow(z + 1.0, size);
  }

  double turn(double low, Complex first, double high, Complex last) const {
    if (std::abs(last / first - 1.0) < 0.3) return std::arg(last / first);
    const double middle = (low + high) / 2;
    const Complex value = determinant({0, middle});
    return turn(low, first, middle, value) + turn(middle, value, high, last);
  }

  /// By Nyquist's criterion, from samples along the axis.
  int unstable() const {
    double angle = 0;
    double low = 0;
    Complex last = determinant(0);
    while (low < 300) {
      const double high = low < 15 ? low + 0.1 : 1.3 * low;
      const Complex next = determinant({0, high});
      angle += turn(low, last, high, next);
      low = high;
      last = next;
    }
    return static_cast<int>(std::lround((std::arg(last) - angle) / pi));
  }

  int size;
  std::vector<KnownKernel> kernels;
  std::vector<spectrum::Term> terms;
  std::string text;
};

}  // namespace

TEST_CASE("kernels: the count agrees with Nyquist's criterion on 1,000 random linear systems") {
  Random random(16);
  std::array<int, 3> seen{};
  for (int trial = 0; trial < 1000; ++trial) {
    const RandomEquations equations(random);
    INFO(equations.text);
    const model::System system = make_system(Model::from_text(equations.text), model::Purpose::analysis);
    SteadyState steady(system);
    steady.move_to(std::vector<double>(system.size()), {});
    const int expected = equations.unstable();
    const spectrum::Count count = count_roots(steady.linearization());
    CHECK(count.certainty == spectrum::Certainty::counted);
    CHECK(count.roots == expected);
    ++seen[std::min(expected, 2)];
    if (trial % 5 != 0) continue;
    const spectrum::Spectrum found = leading_roots(steady.linearization());
    CHECK(found.certainty == spectrum::Certainty::counted);
    CHECK(found.unstable == expected);
    for (const spectrum::Root& root : found.roots) {
      if (!steady.converges_at(root.value)) continue;
      const double beside = std::abs(equations.determinant(root.value + Complex(0, 1e-6)));
      CHECK(std::abs(equations.determinant(root.value)) < 1e-3 * beside);
    }
  }
  CHECK(std::ranges::min(seen) > 100);
}

}  // namespace taufold::equilibria

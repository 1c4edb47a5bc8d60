#include "equilibria/homotopy.hpp"

#include <doctest/doctest.h>

#include <cmath>

namespace taufold::equilibria {
namespace {

class Flow {
 public:
  explicit Flow(const std::string& text)
      : model_(Model::from_text(text)),
        system_(make_system(model_, model::Purpose::analysis, {}, {})),
        steady_(system_),
        domain_(steady_, {}) {}

  std::vector<double> end_of_path(const std::vector<double>& anchor, const std::vector<double>& from) {
    Equilibrium point{from, {}, Pins(from.size())};
    follow_homotopy(steady_, domain_, {anchor, {}, point.pins}, point);
    return point.state;
  }

  int indices(const std::vector<std::vector<double>>& states) {
    std::vector<Equilibrium> points;
    for (const std::vector<double>& state : states) {
      domain_.pin(steady_, points.emplace_back(Equilibrium{state}), domain_.sizes());
    }
    return index_sum(steady_, domain_, points);
  }

 private:
  Model model_;
  model::System system_;
  SteadyState steady_;
  Domain domain_;
};

TEST_CASE("homotopy: from any anchor the path ends at the equilibrium of a steep flow") {
  // Newton's method sees no slope a few hundredths away from (0.3, -0.2).
  Flow flow("x' = -tanh(200*(x - 0.3)) + 0.5*tanh(200*(y + 0.2))\ny' = -tanh(200*(y + 0.2))");
  for (int k = 0; k < 10; ++k) {
    const std::vector anchor{2 * quasi_random(k, 0) - 1, 2 * quasi_random(k, 1) - 1};
    const std::vector<double> end = flow.end_of_path(anchor, anchor);
    CHECK(std::hypot(end[0] - 0.3, end[1] + 0.2) < 1e-5);
  }
}

TEST_CASE("homotopy: the other paths join equilibria of opposite index") {
  // (1 - s) / s is proportional to (x - x^3) / (x - anchor). For the anchor 2 that is positive on (1, 2) and
  // on (-1, 0).
  Flow flow("x' = x - x^3");
  CHECK(flow.end_of_path({2}, {2})[0] == doctest::Approx(1).epsilon(1e-5));
  CHECK(flow.end_of_path({2}, {0})[0] == doctest::Approx(-1).epsilon(1e-5));
  CHECK(std::abs(flow.end_of_path({2}, {-1})[0]) < 1e-5);
  CHECK(flow.indices({{-1}}) == 1);
  CHECK(flow.indices({{0}}) == -1);
  CHECK(flow.indices({{-1}, {0}, {1}}) == 1);
}

TEST_CASE("homotopy: an equilibrium that repels from its face has no index") {
  // Each species alone resists the other, and (1/3, 1/3) is the saddle between them.
  Flow flow("x' = x*(1 - x - 2*y)\ny' = y*(1 - y - 2*x)\ndomain x >= 0, y >= 0");
  CHECK(flow.indices({{0, 0}}) == 0);
  CHECK(flow.indices({{1, 0}, {0, 1}}) == 2);
  CHECK(flow.indices({{0, 0}, {1, 0}, {0, 1}, {1.0 / 3, 1.0 / 3}}) == 1);
}

}  // namespace
}  // namespace taufold::equilibria

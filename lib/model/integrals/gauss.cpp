#include "model/integrals/gauss.hpp"

#include <cmath>
#include <numbers>

namespace taufold::model {

void legendre_values(double point, std::span<double> values) {
  const double x = 2 * point - 1;
  for (std::size_t k = 0; k < values.size(); ++k) {
    const auto n = static_cast<double>(k);
    values[k] = k == 0 ? 1 : k == 1 ? x : ((2 * n - 1) * x * values[k - 1] - (n - 1) * values[k - 2]) / n;
  }
}

// Newton's method on P_n from Tricomi's estimate, which four steps take to rounding.
Quadrature gauss_rule(int count, int grading) {
  constexpr int newton_steps = 4;
  Quadrature rule{std::vector<double>(count), std::vector<double>(count)};
  std::vector<double> p(count + 1);
  const double n = count;
  for (int i = 0; 2 * i < count; ++i) {
    double x = -(1 - (n - 1) / (8 * n * n * n)) * std::cos(std::numbers::pi * (i + 0.75) / (n + 0.5));
    double slope = 0;
    for (int step = 0; step < newton_steps; ++step) {
      legendre_values((x + 1) / 2, p);
      slope = n * (p[count - 1] - x * p[count]) / (1 - x * x);
      x -= p[count] / slope;
    }
    rule.nodes[i] = (1 + x) / 2;
    rule.nodes[count - 1 - i] = (1 - x) / 2;
    rule.weights[i] = rule.weights[count - 1 - i] = 1 / ((1 - x * x) * slope * slope);
  }
  for (int i = 0; i < count; ++i) {
    rule.weights[i] *= grading * std::pow(rule.nodes[i], grading - 1);
    rule.nodes[i] = std::pow(rule.nodes[i], grading);
  }
  return rule;
}

}  // namespace taufold::model

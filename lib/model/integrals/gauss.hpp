#pragma once

#include <span>
#include <vector>

namespace taufold::model {

/// A rule of quadrature on [0, 1], with its nodes ascending.
struct Quadrature {
  std::vector<double> nodes;
  std::vector<double> weights;
};

/// Gauss and Legendre's rule in u, for the variable u^grading. A grading above 1 smooths a root or a pole at
/// 0.
Quadrature gauss_rule(int count, int grading = 1);

/// The Legendre polynomials on [0, 1] at a point, from degree 0 on.
void legendre_values(double point, std::span<double> values);

}  // namespace taufold::model

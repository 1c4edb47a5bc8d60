#include "linalg/inverse_iteration.hpp"

#include <cmath>

namespace taufold::linalg {

Eigen::VectorXcd generic_vector(int size, int index) {
  constexpr double golden_angle = 2.399963;
  Eigen::VectorXcd v(size);
  for (int i = 0; i < size; ++i)
    v[i] = 0.3 + std::sin(1.0 + golden_angle * i + index * (i + 1.0) * (i + 1.0));
  return v.normalized();
}

double InverseIteration::run(Eigen::VectorXcd& v) const {
  // sin^2 of the angle between two iterates < settled_angle: they differ by rounding.
  constexpr double settled_angle = 1e-26;
  double growth = 0;
  Eigen::VectorXcd next;
  for (int step = 0; step < most_steps; ++step) {
    next = v;
    if (weigh && step > 0) weigh(next);
    solve(next);
    for (const Eigen::VectorXcd& other : known) next -= other.dot(next) * other;
    // Dividing by the largest component first keeps the norm from overflowing.
    Eigen::Index largest = 0;
    (next.real().cwiseAbs() + next.imag().cwiseAbs()).maxCoeff(&largest);
    const std::complex<double> pivot = next[largest];
    next *= 1.0 / pivot;
    const double length = next.norm();
    growth = std::abs(pivot) * length;
    if (!std::isfinite(growth)) break;
    next *= 1 / length;
    const bool settled = (next - v.dot(next) * v).squaredNorm() < settled_angle;
    v.swap(next);
    if (settled || growth < least_growth) break;
  }
  return growth;
}

}  // namespace taufold::linalg

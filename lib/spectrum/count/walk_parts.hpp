#pragma once

#include <numbers>
#include <numeric>

#include "spectrum/arithmetic.hpp"
#include "spectrum/count/counting.hpp"
#include "spectrum/matrix/difference_part.hpp"

// What the walks of a count have in common.
namespace taufold::spectrum {

// Keeps the Newton step from the foot of the line and from each minimum of |det D| on it.
class SeedCollector {
 public:
  explicit SeedCollector(std::vector<Complex>& seeds) : seeds_(seeds) { seeds_.reserve(8); }

  void pass(Complex z, Complex log_derivative) {
    // d log |det D| / d omega = -Im (log det D)'.
    const bool at_minimum = previous_.imag() > 0 && log_derivative.imag() <= 0;
    if (at_minimum && modulus(previous_) > modulus(log_derivative)) {
      seeds_.push_back(previous_z_ - reciprocal(previous_));
    } else if (at_minimum || z.imag() == 0) {
      seeds_.push_back(z - reciprocal(log_derivative));
    }
    previous_z_ = z;
    previous_ = log_derivative;
  }

 private:
  std::vector<Complex>& seeds_;
  Complex previous_z_;
  Complex previous_;
};

// On the contour that runs down the line and closes to the right, symmetry halves the work: the number of
// roots is the change of the argument from +infinity to the top of the walk, less that up the walk, over pi.
inline void conclude(double half_turns, Walk& walk) {
  if (!(std::abs(half_turns - std::round(half_turns)) < 0.1 && half_turns > -0.5)) {
    walk.outcome = Walk::Outcome::met_root;
    return;
  }
  walk.roots = static_cast<int>(std::lround(half_turns));
  walk.outcome = Walk::Outcome::counted;
}

// A walk that is cut short has passed a root for each half turn backwards. Terms that overflow mean far more.
inline Walk cut_short(Walk walk, double change_of_argument, bool overflows) {
  walk.limit = overflows || -change_of_argument / std::numbers::pi > most_roots ? Limit::roots : Limit::steps;
  return walk;
}

// Beside the chain of a neutral equation, a walk takes several steps for each turn of a delayed derivative.
inline bool is_out_of_reach(const Block& block, double top, int most_steps) {
  return !std::isfinite(top) ||
         (block.essential > 0.9 && 2 * top * difference_lags(block).second > most_steps);
}

// The Frobenius norm after a diagonal similarity, which keeps trace and determinant. It is far smaller where
// a fast state follows a delayed one but hardly acts back. The matrix is overwritten.
inline double balanced_norm(std::vector<double>& matrix, int n) {
  for (double& entry : matrix) entry *= entry;
  for (int turn = 0; turn < 2 * n; ++turn) {
    const int k = turn % n;
    double row = 0;
    double column = 0;
    for (int j = 0; j < n; ++j) {
      row += j == k ? 0 : matrix[k * n + j];
      column += j == k ? 0 : matrix[j * n + k];
    }
    const double factor = std::sqrt(column / row);
    if (!(factor > tiny && factor < huge)) continue;
    const double inverse_factor = 1 / factor;
    for (int j = 0; j < n; ++j) {
      matrix[k * n + j] *= factor;
      matrix[j * n + k] *= inverse_factor;
    }
  }
  return std::sqrt(std::accumulate(matrix.begin(), matrix.end(), 0.0));
}

// For |E|_F <= rho < 1, log det(I + E) is within rho^2 / (2 - 2 rho) of tr E. At this rho that is below pi,
// so the trace tells which turn the determinant has taken.
inline constexpr double largest_relative_change = 0.85;

}  // namespace taufold::spectrum

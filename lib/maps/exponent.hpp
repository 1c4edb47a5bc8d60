#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <span>

#include "equilibria/domain.hpp"

// Lyapunov exponents, from the growth of tangent vectors.
namespace taufold::maps {

/// A tangent is brought back to size after so many steps, in which no ordinary map overflows it.
inline constexpr int steps_between_norms = 8;

/// Where the map is flat a tangent vanishes, and the exponent is minus infinity. It counts as having shrunk
/// by this factor, and begins anew.
inline constexpr double least_stretch = 1e-100;

/// A direction that shares no symmetry with any model. Each index gives another.
inline void reset_tangent(std::span<double> tangent, int index = 0) {
  for (std::size_t i = 0; i < tangent.size(); ++i)
    tangent[i] = equilibria::quasi_random(static_cast<int>(i) + 1, index) - 0.37;
}

/// Scales the tangent to a largest component of 1, and returns what that was.
inline double normalise(std::span<double> tangent) {
  double largest = 0;
  for (const double value : tangent) largest = std::max(largest, std::abs(value));
  if (!(largest > least_stretch && largest < 1 / least_stretch)) {
    reset_tangent(tangent);
    return largest > 1 ? 1 / least_stretch : least_stretch;
  }
  for (double& value : tangent) value /= largest;
  return largest;
}

/// The mean logarithm of a tangent's stretch in a step, with a standard error from the means of ten batches.
class ExponentMean {
 public:
  explicit ExponentMean(long steps) : planned_(std::max(steps, 1L)) {}

  /// The stretch over some steps, between least_stretch and its inverse.
  void add(double stretch, int steps) {
    // Stretches are multiplied for as long as is safe, since a logarithm costs more than a step.
    product_ *= stretch;
    done_ += steps;
    lengths_[batch_] += steps;
    const bool full = done_ * batches >= (batch_ + 1) * planned_;
    if (!full && product_ > least_stretch && product_ < 1 / least_stretch) return;
    sums_[batch_] += std::log(product_);
    product_ = 1;
    if (full && batch_ + 1 < batches) ++batch_;
  }

  double value() const {
    double sum = std::log(product_);
    for (const double part : sums_) sum += part;
    return sum / static_cast<double>(done_);
  }

  double error() const {
    const double mean = value();
    double squares = 0;
    int filled = 0;
    for (int k = 0; k < batches; ++k) {
      if (lengths_[k] == 0) continue;
      squares += std::pow(sums_[k] / static_cast<double>(lengths_[k]) - mean, 2);
      ++filled;
    }
    return std::sqrt(squares / (filled * (filled - 1.0)));
  }

 private:
  static constexpr int batches = 10;
  long planned_;
  long done_ = 0;
  int batch_ = 0;
  double product_ = 1;
  std::array<double, batches> sums_{};
  std::array<long, batches> lengths_{};
};

}  // namespace taufold::maps

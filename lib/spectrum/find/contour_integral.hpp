#pragma once

#include <functional>
#include <numbers>
#include <optional>
#include <vector>

#include "spectrum/matrix/linear_system.hpp"

namespace taufold::spectrum {

struct Circle {
  Complex centre;
  double radius;
};

/// The sums of powers of the zeros of f in a circle, after Delves and Lyness: that of (z_i - c)^k is the
/// integral of (z - c)^k f' / f over 2 pi i, here by the trapezoidal rule. These sums are accurate where the
/// zeros themselves are not. See "Finding" in docs/methods/spectrum.md.
class ContourIntegral {
 public:
  using LogDerivative = std::function<std::optional<Complex>(Complex)>;

  /// Nothing if f' / f cannot be had at one of the points.
  static std::optional<ContourIntegral> around(Circle circle, int points,
                                               const LogDerivative& log_derivative) {
    ContourIntegral integral;
    for (int k = 0; k < points; ++k) {
      const Complex offset = std::polar(circle.radius, std::numbers::pi * (2 * k + 1) / points);
      const std::optional<Complex> value = log_derivative(circle.centre + offset);
      if (!value) return {};
      integral.nodes_.push_back({offset, *value * offset / static_cast<double>(points)});
    }
    return integral;
  }

  /// The sum of ((z_i - centre - shift) / unit)^order.
  Complex power_sum(int order, Complex shift = 0, double unit = 1) const {
    Complex sum = 0;
    for (const auto& [offset, weight] : nodes_) sum += weight * std::pow((offset - shift) / unit, order);
    return sum;
  }

 private:
  struct Sample {
    Complex offset;
    Complex weight;
  };
  std::vector<Sample> nodes_;
};

}  // namespace taufold::spectrum

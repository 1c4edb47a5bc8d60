#pragma once

namespace taufold::continuation {

/// Hermite's cubic over a step, from the values and slopes at its ends: numbers or vectors, which must
/// outlive it. A place on it is the share r of the way.
template <typename Value>
struct HermiteCubic {
  const Value& start;
  const Value& start_slope;
  const Value& end;
  const Value& end_slope;
  double length;

  Value value(double r) const {
    const double q = 1 - r;
    return start + r * r * (3 - 2 * r) * (end - start) + length * r * q * (q * start_slope - r * end_slope);
  }

  Value slope(double r) const {
    const double q = 1 - r;
    return 6 * r * q / length * (end - start) + q * (1 - 3 * r) * start_slope + r * (3 * r - 2) * end_slope;
  }
};

}  // namespace taufold::continuation

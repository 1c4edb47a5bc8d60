#pragma once

#include <algorithm>
#include <cmath>
#include <limits>

namespace taufold::output {

/// Beyond it, differences of values would overflow.
inline constexpr double huge = 1e300;

/// The least interval that holds some values, but for those that are huge or not numbers.
struct Hull {
  double low = std::numeric_limits<double>::infinity();
  double high = -std::numeric_limits<double>::infinity();

  void add(double value) {
    if (!(std::abs(value) <= huge)) return;
    low = std::min(low, value);
    high = std::max(high, value);
  }
  bool empty() const { return low > high; }
  double span() const { return high - low; }
};

}  // namespace taufold::output

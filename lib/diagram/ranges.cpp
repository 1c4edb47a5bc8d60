#include "diagram/ranges.hpp"

#include <algorithm>
#include <cmath>

#include "equilibria/domain.hpp"

namespace taufold::diagram {

// A range such as 0.1:200 holds much of its action near the low end, so there the scale follows the value.
double parameter_scale(const Range& range, double value) {
  if (range.logarithmic) return std::max(value, range.low) * std::log(range.high / range.low);
  const double width = range.high - range.low;
  if (range.low < 0) return width;
  return std::min(width, 12 * (std::abs(value) + (range.low > 0 ? 0 : 0.002 * width)));
}

double value_at(const Range& range, double fraction) {
  if (fraction <= 0 || fraction >= 1) return fraction <= 0 ? range.low : range.high;
  return range.logarithmic ? range.low * std::pow(range.high / range.low, fraction)
                           : range.low + fraction * (range.high - range.low);
}

double fraction_of(const Range& range, double value) {
  return range.logarithmic ? std::log(value / range.low) / std::log(range.high / range.low)
                           : (value - range.low) / (range.high - range.low);
}

std::vector<double> sample_values(const Range& range, int count) {
  constexpr double inset = 1.3e-5;
  std::vector<double> fractions{inset, 1 - inset};
  for (int k = 1; k + 1 < count; ++k) {
    fractions.push_back((k + 0.3 * (equilibria::quasi_random(k, 1) - 0.5)) / (count - 1));
  }
  if (!range.logarithmic && range.low >= 0 && range.low < 0.02 * range.high) {
    fractions.push_back(0.0317);
    if (range.low > 0) fractions.push_back(0.00413);
  }
  std::ranges::sort(fractions);
  for (double& fraction : fractions) fraction = value_at(range, fraction);
  return fractions;
}

}  // namespace taufold::diagram

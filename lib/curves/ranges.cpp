#include "curves/ranges.hpp"

#include <algorithm>
#include <cmath>

#include "equilibria/domain.hpp"
#include "result/stable_stretches.hpp"

namespace taufold::curves {
namespace {

// A core is at least this share of the range: rounding at the far end limits how small it can be, should the
// model's value mislead.
constexpr double smallest_core = 1e-7;
// A range is its own core unless the core would reach no further than this share of its width.
constexpr double largest_core = 0.03;
// Steps may pass over what happens at the expected size if the core is wider than this many times that.
constexpr double widest_core = 1e6;

double expected_size(const Range& range, double own_value) {
  return std::max({own_value == 0 ? 1 : std::abs(own_value), range.low, -range.high});
}

}  // namespace

// A range such as 0.1:200 holds much of its action near the low end, so there the scale follows the value.
double parameter_scale(const Range& range, double value) {
  if (range.logarithmic) return std::max(value, range.low) * std::log(range.high / range.low);
  const double width = range.high - range.low;
  if (range.low < 0) return width;
  return std::min(width, 12 * (std::abs(value) + (range.low > 0 ? 0 : 0.002 * width)));
}

Range core_of(const Range& range, double own_value) {
  const double width = range.high - range.low;
  const double reach = std::max(30 * expected_size(range, own_value), smallest_core * width);
  if (range.logarithmic || reach > largest_core * width) return range;
  return {range.name, std::max(range.low, -reach), std::min(range.high, reach)};
}

bool is_narrower(const Range& core, const Range& range) {
  return core.low != range.low || core.high != range.high;
}

bool is_too_wide(const Range& core, double own_value) {
  return !core.logarithmic && core.high - core.low > widest_core * expected_size(core, own_value);
}

double parameter_scale(const Range& range, const Range& core, double value) {
  const double whole = parameter_scale(range, value);
  if (!is_narrower(core, range)) return whole;
  const double beyond = std::abs(value - std::clamp(value, core.low, core.high));
  return std::min(whole, parameter_scale(core, value) + 12 * beyond);
}

std::optional<double> end_near(const Range& range, const Range& core, double value, double tolerance) {
  if (fraction_of(core.low == range.low ? core : range, value) < tolerance) return range.low;
  if (fraction_of(core.high == range.high ? core : range, value) > 1 - tolerance) return range.high;
  return {};
}

double value_at(const Range& range, double fraction) {
  if (fraction <= 0 || fraction >= 1) return fraction <= 0 ? range.low : range.high;
  return range.logarithmic ? range.low * std::pow(range.high / range.low, fraction)
                           : range.low + fraction * (range.high - range.low);
}

double fraction_of(const Range& range, double value) { return results::place_in_range(range, value); }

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

}  // namespace taufold::curves

#include "simulation/extrema.hpp"

#include <algorithm>
#include <boost/math/tools/minima.hpp>
#include <limits>

namespace taufold::simulation {

Extrema::Extrema(int size, double from)
    : min(size, std::numeric_limits<double>::infinity()),
      max(size, -std::numeric_limits<double>::infinity()),
      from_(from) {}

void Extrema::observe(const Segment& step, double end) {
  if (end < from_) return;
  constexpr int intervals = 8;
  const double first = std::max((from_ - step.time) / step.length, 0.0);
  const double last = (end - step.time) / step.length;
  const auto fraction = [&](int i) {
    return first + (last - first) * std::clamp(i, 0, intervals) / intervals;
  };
  std::array<StageWeights, intervals + 1> weights;
  for (int i = 0; i <= intervals; ++i) weights[i] = basis(fraction(i));

  for (int state = 0; state < std::ssize(min); ++state) {
    std::array<double, intervals + 1> values{};
    for (int i = 0; i <= intervals; ++i) values[i] = step.value(state, weights[i]);
    const double* lowest = std::min_element(values.data(), values.data() + values.size());
    const double* highest = std::max_element(values.data(), values.data() + values.size());
    const double overshoot = 0.1 * (*highest - *lowest);
    // The least of sign * state near a sample, if that could beat the record.
    const auto improve = [&](double& record, double sign, const double* sample) {
      if (sign * *sample - overshoot >= sign * record) return;
      const int i = static_cast<int>(sample - values.data());
      const auto objective = [&](double s) { return sign * step.value(state, basis(s)); };
      const double least =
          boost::math::tools::brent_find_minima(objective, fraction(i - 1), fraction(i + 1), 20).second;
      record = sign * std::min({sign * record, sign * *sample, least});
    };
    improve(min[state], 1, lowest);
    improve(max[state], -1, highest);
  }
}

}  // namespace taufold::simulation

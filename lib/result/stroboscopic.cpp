#include "result/stroboscopic.hpp"

#include <algorithm>

namespace taufold::results {

// By the parabola through the two rows on either side and the next one, on the side where that is further.
std::vector<double> evenly_sampled(const Trajectory& profile, std::size_t state, int count) {
  const std::vector<double>& t = profile.t;
  if (t.size() < 3 || state >= profile.state.size()) return {};
  const std::vector<double>& x = profile.state[state];
  std::vector<double> values(count);
  for (int k = 0; k < count; ++k) {
    const double time = t.back() * k / count;
    const auto row =
        static_cast<std::size_t>(std::upper_bound(t.begin() + 1, t.end() - 1, time) - t.begin() - 1);
    const bool looks_back = row + 2 == t.size() || (row > 0 && t[row] - t[row - 1] > t[row + 2] - t[row + 1]);
    const std::size_t third = looks_back ? row - 1 : row + 2;
    const double slope = (x[row + 1] - x[row]) / (t[row + 1] - t[row]);
    const double bend = ((x[third] - x[row]) / (t[third] - t[row]) - slope) / (t[third] - t[row + 1]);
    values[k] = x[row] + (time - t[row]) * (slope + (time - t[row + 1]) * bend);
  }
  return values;
}

}  // namespace taufold::results

#include "diagram/line/crossings.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace taufold::diagram {
namespace {

// A local maximum counts if it rises by more than this share of the swing: the ripple of the mesh is less.
constexpr double least_rise = 1e-4;
// A state makes no loops if its swing is below this share of its size: the error of the mesh may be as large.
constexpr double least_looping_swing = 1e-5;

// Each by the parabola through its row and the two beside it. The last row repeats the first.
std::vector<double> local_maxima(const std::vector<double>& t, const std::vector<double>& x) {
  const std::size_t rows = x.size() - 1;
  const auto lowest = static_cast<std::size_t>(std::min_element(x.begin(), x.end() - 1) - x.begin());
  const double rise = least_rise * (std::ranges::max(x) - x[lowest]);
  std::vector<double> peaks;
  double trough = x[lowest];
  std::size_t top = lowest;
  for (std::size_t k = 1; k <= rows; ++k) {
    const std::size_t row = (lowest + k) % rows;
    if (x[row] > x[top]) top = row;
    if (x[top] - trough > rise && x[top] - x[row] > rise) {
      const std::size_t left = (top + rows - 1) % rows;
      const double a = t[left + 1] - t[left];
      const double b = t[top + 1] - t[top];
      const double bend = ((x[top + 1] - x[top]) / b - (x[top] - x[left]) / a) / (a + b);
      const double slope = (x[top] - x[left]) / a + bend * a;
      peaks.push_back(bend < 0 ? x[top] - slope * slope / (4 * bend) : x[top]);
      trough = x[top = row];
    } else if (x[row] < trough) {
      trough = x[top = row];
    }
  }
  std::ranges::sort(peaks);
  return peaks;
}

bool swings(const std::vector<double>& column) {
  if (column.empty()) return false;
  const auto [low, high] = std::ranges::minmax(column);
  return high - low > least_looping_swing * std::max(-low, high);
}

// Of the states that swing; never empty.
std::vector<int> loops_by_state(const std::vector<std::vector<double>>& states) {
  std::vector<int> counts;
  for (const std::vector<double>& column : states) {
    if (!swings(column)) continue;
    const auto [low, high] = std::ranges::minmax(column);
    const double middle = (low + high) / 2;
    // The last row repeats the first but for rounding, which must not add a rise or lose one.
    const std::size_t rows = column.size() - 1;
    int loops = 0;
    for (std::size_t row = 0; row < rows; ++row)
      loops += column[row] < middle && column[row + 1 < rows ? row + 1 : 0] >= middle ? 1 : 0;
    counts.push_back(std::max(loops, 1));
  }
  return counts.empty() ? std::vector{1} : counts;
}

}  // namespace

std::optional<int> Crossing::unstable() const {
  if (share == 0 || share == 1) return (share == 0 ? before : after)->unstable;
  return std::max(before->unstable, after->unstable);
}

std::vector<double> Crossing::of(std::vector<double> Solution::*member) const {
  std::vector<double> values = before->*member;
  for (std::size_t k = 0; k < values.size(); ++k)
    values[k] = std::lerp(values[k], (after->*member)[k], share);
  return values;
}

Trajectory Crossing::profile() const {
  // The row of a Hopf point has no shape.
  const bool takes_after = before->min == before->max || (share > 0.5 && after->min != after->max);
  const Solution& nearer = takes_after ? *after : *before;
  Trajectory profile{nearer.profile.t, nearer.profile.state};
  const double period = std::lerp(before->period.value_or(0), after->period.value_or(0), share);
  for (double& time : profile.t) time *= period / nearer.period.value_or(period);
  const std::vector<double> min = of(&Solution::min);
  const std::vector<double> max = of(&Solution::max);
  for (std::size_t k = 0; k < min.size(); ++k) {
    const double swing = nearer.max[k] - nearer.min[k];
    const double stretch = swing > 0 ? (max[k] - min[k]) / swing : 0;
    for (double& x : profile.state[k]) x = min[k] + stretch * (x - nearer.min[k]);
  }
  return profile;
}

std::vector<std::vector<double>> Crossing::peaks() const {
  const Trajectory between = profile();
  std::vector<std::vector<double>> all;
  for (std::size_t k = 0; k < between.state.size(); ++k) {
    std::vector<double> peaks = local_maxima(before->profile.t, before->profile.state[k]);
    const std::vector<double> later = local_maxima(after->profile.t, after->profile.state[k]);
    if (peaks.size() == later.size()) {
      for (std::size_t j = 0; j < peaks.size(); ++j) peaks[j] = std::lerp(peaks[j], later[j], share);
    } else {
      peaks = local_maxima(between.t, between.state[k]);
    }
    const bool turns = !before->winding.empty() && before->winding[k] != 0;
    all.push_back(turns ? std::vector<double>() : std::move(peaks));
  }
  return all;
}

// A row at the value itself belongs to the chord that ends there, or for the first row begins there.
std::vector<Crossing> crossings_of(std::span<const Solution> rows, int varied, double value) {
  std::vector<Crossing> found;
  for (std::size_t row = 1; row < rows.size(); ++row) {
    const double from = rows[row - 1].parameters[varied];
    const double share = (value - from) / (rows[row].parameters[varied] - from);
    if ((share > 0 || (share == 0 && row == 1)) && share <= 1)
      found.push_back({&rows[row - 1], &rows[row], share});
  }
  return found;
}

int loops_of(const std::vector<std::vector<double>>& states) {
  return std::ranges::min(loops_by_state(states));
}

int most_loops_of(const std::vector<std::vector<double>>& states) {
  return std::ranges::max(loops_by_state(states));
}

int peaks_of(const std::vector<std::vector<double>>& states) {
  std::vector<std::size_t> peaks;
  for (const std::vector<double>& column : states) {
    if (!swings(column)) continue;
    std::vector<double> rows(column.size());
    std::iota(rows.begin(), rows.end(), 0.0);
    peaks.push_back(local_maxima(rows, column).size());
  }
  return peaks.empty() ? 0 : static_cast<int>(std::ranges::min(peaks));
}

void add_stable_intervals(std::span<const Solution> rows, int varied, std::vector<Interval>& intervals) {
  bool continues = false;
  for (std::size_t row = 1; row < rows.size(); ++row) {
    const bool stable = Crossing{&rows[row - 1], &rows[row], 0.5}.unstable() == 0;
    if (stable) {
      const auto [low, high] = std::minmax(rows[row - 1].parameters[varied], rows[row].parameters[varied]);
      if (!continues) intervals.push_back({low, high});
      intervals.back() = {std::min(intervals.back().low, low), std::max(intervals.back().high, high)};
    }
    continues = stable;
  }
}

}  // namespace taufold::diagram

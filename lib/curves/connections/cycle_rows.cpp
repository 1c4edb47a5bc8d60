#include "curves/connections/cycle_rows.hpp"

#include <algorithm>
#include <numeric>

namespace taufold::curves {
namespace {

// A pass is over once the distance from the saddle exceeds this.
constexpr double pass_radius = 0.5;
// A pass that takes this share of the longest is its image under a symmetry.
constexpr double equal_pass = 0.9;
// A state's extent counts as no less than least_extent of the largest, scaled, as the mesh resolves no more.
// Below resting_extent of the largest, the state rests.
constexpr double least_extent = 1e-3;
constexpr double resting_extent = 1e-8;
constexpr int most_slow_places = 8;

}  // namespace

CycleRows::CycleRows(const InitialEquilibria& initial, const cycles::Cycle& of)
    : cycle(of), initial_(initial) {
  std::vector<double> swings;
  for (const int k : initial.study.system.reported_index) swings.push_back(cycle.max[k] - cycle.min[k]);
  measure_by(std::move(swings));
}

std::vector<double> CycleRows::state(std::size_t row) const {
  std::vector<double> values(extents_.size());
  for (std::size_t s = 0; s < values.size(); ++s) values[s] = at(s, row);
  return values;
}

double CycleRows::distance(const std::vector<double>& a, const std::vector<double>& b) const {
  double largest = 0;
  for (std::size_t s = 0; s < a.size(); ++s) largest = std::max(largest, apart(s, a[s], b[s]) / extents_[s]);
  return largest;
}

double CycleRows::distance(std::size_t row, const std::vector<double>& from) const {
  double largest = 0;
  for (std::size_t s = 0; s < from.size(); ++s)
    largest = std::max(largest, apart(s, at(s, row), from[s]) / extents_[s]);
  return largest;
}

std::size_t CycleRows::nearest_row(const std::vector<double>& to) const {
  std::vector<double> distances(rows());
  for (std::size_t row = 0; row < rows(); ++row) distances[row] = distance(row, to);
  return std::ranges::min_element(distances) - distances.begin();
}

std::vector<double> CycleRows::speeds() const {
  std::vector<double> speeds(rows(), 0.0);
  for (std::size_t row = 0; row < rows(); ++row) {
    for (std::size_t s = 0; s < extents_.size(); ++s)
      speeds[row] = std::max(speeds[row], std::abs(at(s, row + 1) - at(s, row)) / extents_[s]);
    speeds[row] *= cycle.period / (cycle.times[row + 1] - cycle.times[row]);
  }
  return speeds;
}

std::vector<std::size_t> CycleRows::slow_places() const {
  std::vector<double> left = speeds();
  std::vector<std::size_t> places;
  while (std::ssize(places) < most_slow_places) {
    const std::size_t slowest = std::ranges::min_element(left) - left.begin();
    if (!places.empty() && left[slowest] > 1) break;
    places.push_back(slowest);
    const std::vector<double> taken = state(slowest);
    for (std::size_t row = 0; row < rows(); ++row) {
      if (distance(row, taken) < dwell_radius) left[row] = INFINITY;
    }
  }
  return places;
}

Itinerary CycleRows::time_passes(Kind kind, std::vector<Saddle> saddles) {
  std::vector<double> extents(extents_.size(), 0.0);
  for (const Saddle& saddle : saddles) {
    for (std::size_t s = 0; s < extents.size(); ++s) {
      for (std::size_t row = 0; row < rows(); ++row)
        extents[s] = std::max(extents[s], apart(s, at(s, row), saddle.point.state[s]));
    }
  }
  Itinerary itinerary{kind, std::move(saddles), cycle.period, measure_by(std::move(extents))};
  std::vector<std::vector<double>> distances;
  std::vector<double> nearest(rows(), INFINITY);
  for (const Saddle& saddle : itinerary.saddles) {
    std::vector<double>& own = distances.emplace_back(rows());
    for (std::size_t row = 0; row < rows(); ++row) own[row] = distance(row, saddle.point.state);
    std::ranges::transform(nearest, own, nearest.begin(), std::ranges::min);
  }
  for (std::size_t k = 0; k < distances.size(); ++k) time_passes(distances[k], nearest, itinerary.saddles[k]);
  return itinerary;
}

double CycleRows::at(std::size_t state, std::size_t row) const {
  return cycle.states[initial_.study.system.reported_index[state]][row];
}

double CycleRows::apart(std::size_t state, double a, double b) const {
  const bool is_angle = initial_.search.domain().is_angle(static_cast<int>(state));
  return std::abs(is_angle ? std::remainder(a - b, cycles::full_turn) : a - b);
}

double CycleRows::measure_by(std::vector<double> extents) {
  const std::vector<double>& sizes = initial_.scaling.sizes;
  double size = std::numeric_limits<double>::min();
  for (std::size_t s = 0; s < extents.size(); ++s) size = std::max(size, extents[s] / sizes[s]);
  moves.resize(extents.size());
  for (std::size_t s = 0; s < extents.size(); ++s) {
    moves[s] = extents[s] > resting_extent * size * sizes[s];
    extents[s] = std::max(extents[s], least_extent * size * sizes[s]);
  }
  extents_ = std::move(extents);
  return size;
}

void CycleRows::time_passes(const std::vector<double>& own, const std::vector<double>& nearest,
                            Saddle& saddle) const {
  const auto weight = [&](std::size_t row) {
    const double squared = own[row] * own[row] / (dwell_radius * dwell_radius);
    return own[row] > nearest[row] ? 0 : 1 / (1 + squared * squared);
  };
  const std::size_t farthest = std::ranges::max_element(own) - own.begin();
  std::vector<double> passes{0};
  for (std::size_t k = 0; k < rows(); ++k) {
    const std::size_t row = (farthest + k) % rows();
    if (own[row] > pass_radius && passes.back() > 0) passes.push_back(0);
    if (own[row] > pass_radius) continue;
    passes.back() +=
        (weight(row) + weight((row + 1) % rows())) / 2 * (cycle.times[row + 1] - cycle.times[row]);
  }
  saddle.dwell = std::ranges::max(passes);
  saddle.total = std::accumulate(passes.begin(), passes.end(), 0.0);
  saddle.passes = static_cast<int>(
      std::ranges::count_if(passes, [&](double time) { return time >= equal_pass * saddle.dwell; }));
}

}  // namespace taufold::curves

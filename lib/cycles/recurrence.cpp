#include "cycles/recurrence.hpp"

#include <algorithm>

namespace taufold::cycles {
namespace {

constexpr int most_loops = 4;        // Times through the section in one period.
constexpr double recurrence = 0.02;  // How near a return must be, as a share of each state's swing.
// A trajectory oscillates if some state swings by more than this share of its size.
constexpr double least_oscillation = 1e-4;
// A state that swings by less than this share of its size is constant, but for the integrator's error.
constexpr double constant_swing = 1e-6;
constexpr double least_size = 1e-300;  // Keeps the swing of a state at zero finite.

// The last quarter of a trajectory. A place in it is a row number with a fraction.
class Tail {
 public:
  explicit Tail(const Samples& samples) : samples_(samples), rows_(static_cast<int>(samples.times.size())) {
    for (const auto& column : samples.states) {
      const auto [low, high] = std::minmax_element(column.end() - rows_ / 4, column.end());
      lows_.push_back(*low);
      highs_.push_back(*high);
    }
  }

  static double at(const std::vector<double>& column, double place) {
    const auto row = std::min(static_cast<std::size_t>(place), column.size() - 2);
    return std::lerp(column[row], column[row + 1], place - static_cast<double>(row));
  }

  double place_of(double time) const {
    const std::vector<double>& times = samples_.times;
    const auto row = std::upper_bound(times.begin() + 1, times.end() - 1, time) - times.begin() - 1;
    return static_cast<double>(row) + (time - times[row]) / (times[row + 1] - times[row]);
  }

  // The first and last place of the last period.
  std::optional<std::array<double, 2>> last_period() const {
    const std::vector<double> places = crossings();
    for (int loops = 1; loops <= most_loops && loops < std::ssize(places); ++loops) {
      if (alike(places[loops], places[0])) return std::array{places[loops], places[0]};
    }
    return {};
  }

  Coordinate coordinate(int state, Sign sign) const {
    return {std::max(-lows_[state], highs_[state]), sign != Sign::any && lows_[state] > 0};
  }

 private:
  double relative_swing(std::size_t s) const {
    return (highs_[s] - lows_[s]) / (std::abs(highs_[s]) + std::abs(lows_[s]) + least_size);
  }

  // Where the state that swings most rises through its middle, latest first.
  std::vector<double> crossings() const {
    std::size_t lead = 0;
    for (std::size_t s = 1; s < lows_.size(); ++s) lead = relative_swing(s) > relative_swing(lead) ? s : lead;
    const std::vector<double>& x = samples_.states[lead];
    const double middle = (lows_[lead] + highs_[lead]) / 2;
    std::vector<double> places;
    for (int row = rows_ - 2; row >= rows_ / 2 && relative_swing(lead) > least_oscillation; --row) {
      if (x[row] < middle && x[row + 1] >= middle)
        places.push_back(row + (middle - x[row]) / (x[row + 1] - x[row]));
    }
    return places;
  }

  bool alike(double a, double b) const {
    for (std::size_t s = 0; s < lows_.size(); ++s) {
      const double distance = std::abs(at(samples_.states[s], a) - at(samples_.states[s], b));
      if (relative_swing(s) > constant_swing && distance > recurrence * (highs_[s] - lows_[s])) return false;
    }
    return true;
  }

  const Samples& samples_;
  int rows_;
  std::vector<double> lows_;
  std::vector<double> highs_;
};

// The rows crowd where the trajectory turns, so each interval of the mesh takes the same number of them.
Orbit orbit_between(const CycleContext& context, const Samples& samples, const Tail& tail,
                    std::array<double, 2> places, double value) {
  const double start = Tail::at(samples.times, places[0]);
  const double period = Tail::at(samples.times, places[1]) - start;
  OrbitLayout layout{
      Mesh::uniform(2 * std::clamp(static_cast<int>(places[1] - places[0]) / 8, 8, 100), collocation_degree)};
  for (int i = 1; i < layout.mesh.intervals(); ++i) {
    layout.mesh.points[i] =
        (Tail::at(samples.times, std::lerp(places[0], places[1], layout.mesh.points[i])) - start) / period;
  }
  const std::vector<double> typical = model::typical_sizes(context.system(), std::array{value});
  for (int s = 0; s < std::ssize(typical); ++s) {
    Coordinate& coordinate = layout.coordinates.emplace_back(tail.coordinate(s, context.signs[s]));
    if (coordinate.unit == 0) coordinate.unit = typical[s];
  }
  Vector u(layout.parameter_index(1));
  double* next = u.data();
  for (const double time : layout.mesh.node_times()) {
    const double place = tail.place_of(start + time * period);
    for (int s = 0; s < layout.states(); ++s) {
      const double ratio = Tail::at(samples.states[s], place) / layout.coordinates[s].unit;
      *next++ = layout.coordinates[s].logarithmic ? std::log(ratio) : ratio;
    }
  }
  u.tail(2) << std::log(period), value;
  return {layout, {u, Vector::Unit(u.size(), u.size() - 1)}};
}

}  // namespace

std::optional<Start> start_from_trajectory(const CycleContext& context, const Samples& samples, double value,
                                           double direction) {
  if (samples.times.size() < 100) return {};
  const Tail tail(samples);
  const auto places = tail.last_period();
  if (!places) return {};
  Orbit orbit = orbit_between(context, samples, tail, *places, value);
  CycleProblem problem(context, orbit.layout, orbit.point.u, orbit.point.u, {});
  // The first correction keeps the mesh: the corners of the straight lines would mislead its refinement.
  for (const double tolerance : {1e9, context.coarse_tolerance()}) {
    if (!problem.refine({&orbit.point, 1}, tolerance, 0)) return {};
  }
  const auto nodal = problem.layout().nodal(orbit.point.u);
  if ((nodal.rowwise().maxCoeff() - nodal.rowwise().minCoeff()).maxCoeff() < constant_swing) return {};
  return Start{{problem.layout(), {orbit.point.u, direction * orbit.point.tangent}}, {}, Origin::range};
}

}  // namespace taufold::cycles

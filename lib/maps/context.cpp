#include "maps/context.hpp"

#include <algorithm>
#include <cmath>

#include "continuation/corrector.hpp"

namespace taufold::maps {
namespace {

// A point is in the domain if it passes a bound by <= bound_rounding * its size.
constexpr double bound_rounding = 1e-10;
// At a special point, a multiplier that repeats a critical one has |ln |mu|| <= on_circle_nearly.
constexpr double on_circle_nearly = 1e-7;

}  // namespace

Context::Context(const curves::InitialEquilibria& first_look)
    : initial(first_look),
      study(first_look.study),
      search(first_look.search),
      map(study.system, study.own_values) {
  require_dense_size(map);
}

std::span<const double> Context::visit(int period, const Vector& u) {
  map.set_parameters(parameters(period, u));
  return {u.data(), static_cast<std::size_t>(period) * size()};
}

Orbit Context::orbit_of(const equilibria::Equilibrium& point) const {
  Orbit orbit{1, Vector(size() + map.parameter_count()), point.pins};
  for (int i = 0; i < size(); ++i) orbit.u[i] = point.state[map.coordinate(i).state];
  std::ranges::copy(point.parameters, orbit.u.data() + size());
  orbit.pins.resize(map.states());
  return orbit;
}

Orbit Context::orbit_of(std::span<const double> points, std::span<const double> values) {
  const int period = static_cast<int>(points.size()) / size();
  Orbit orbit{period, Vector(points.size() + values.size()), equilibria::Pins(map.states(), true)};
  std::ranges::copy(values, std::ranges::copy(points, orbit.u.data()).out);
  equilibria::Equilibrium point{.parameters = {values.begin(), values.end()}};
  for (int j = 0; j < period && std::ranges::count(orbit.pins, true) > 0; ++j) {
    point.state.assign(&points[j * size()], &points[j * size()] + map.states());
    point.pins.assign(map.states(), false);
    search.domain().pin(search.steady(), point, initial.scaling.sizes);
    for (int i = 0; i < map.states(); ++i) orbit.pins[i] = orbit.pins[i] && point.pins[i];
  }
  for (int k = 0; k < period * size(); ++k) {
    const int state = map.coordinate(k % size()).state;
    if (orbit.pins[state]) orbit.u[k] = point.state[state];
  }
  return orbit;
}

bool Context::contains(std::span<const double> point) {
  for (int i = 0; i < map.states(); ++i) {
    if (map.coordinate(i).turn) continue;
    const double slack = bound_rounding * size_of(i);
    if (!(point[i] >= study.system.lower[i] - slack && point[i] <= study.system.upper[i] + slack))
      return false;
  }
  return map.margin(point) >= -bound_rounding * size_of(0);
}

bool Context::contains(const Orbit& orbit) {
  const std::span<const double> points = visit(orbit.period, orbit.u);
  for (int j = 0; j < orbit.period; ++j) {
    if (!contains(points.subspan(j * size(), size()))) return false;
  }
  if (orbit.period > 1) return true;
  // Within rounding of a point where the map is 0/0, its derivatives are noise.
  const std::span<const double> values = parameters(orbit);
  equilibria::Equilibrium point{
      {points.begin(), points.begin() + map.states()}, {values.begin(), values.end()}, orbit.pins};
  point.pins.resize(map.states());
  return search.domain().is_defined_at(search.steady(), point);
}

Vector Context::scale(int period, const Vector& u) const {
  Vector scales = Vector::Ones(u.size());
  for (int i = 0; i < size(); ++i) {
    double largest = size_of(i);
    for (int j = 0; j < period; ++j) largest = std::max(largest, std::abs(u[j * size() + i]));
    const double each =
        map.coordinate(i).turn.value_or(largest) * std::sqrt(1.0 * period * size() / map.states());
    for (int j = 0; j < period; ++j) scales[j * size() + i] = each;
  }
  for (int k = 0; k < map.parameter_count(); ++k)
    scales[period * size() + k] = study.scale(k, u[period * size() + k]);
  return scales;
}

Vector Context::aligned(int period, const Vector& u, int shift, const Vector& reference) const {
  Vector moved = u;
  std::rotate(moved.data(), moved.data() + shift * size(), moved.data() + period * size());
  for (int k = 0; map.has_angles() && k < period * size(); ++k)
    moved[k] = reference[k] + map.difference(k % size(), moved[k], reference[k]);
  return moved;
}

double Context::distance(const Orbit& a, const Orbit& b) const {
  double least = INFINITY;
  if (a.period != b.period) return least;
  const Vector scales = scale(a.period, a.u);
  for (int shift = 0; shift < a.period; ++shift)
    least = std::min(least, continuation::scaled_norm(aligned(a.period, b.u, shift, a.u) - a.u, scales));
  return least;
}

Orbit Context::with_least_period(Orbit orbit, double tolerance) const {
  const Vector scales = scale(orbit.period, orbit.u);
  for (int period = 1; period < orbit.period; ++period) {
    if (orbit.period % period != 0) continue;
    if (continuation::scaled_norm(aligned(orbit.period, orbit.u, period, orbit.u) - orbit.u, scales) >
        tolerance)
      continue;
    Orbit shorter{period, Vector(period * size() + map.parameter_count()), orbit.pins};
    std::ranges::copy(parameters(orbit), std::copy_n(orbit.u.data(), period * size(), shorter.u.data()));
    return shorter;
  }
  return orbit;
}

Solution Context::describe(int period, const Vector& u, std::span<const Complex> critical) {
  const std::span<const double> values = parameters(period, u);
  Solution solution{.parameters = {values.begin(), values.end()}};
  solution.multipliers = multipliers(period, u);
  if (!solution.multipliers.empty()) {
    Multipliers others = solution.multipliers;
    for (const Complex value : critical) {
      if (!others.empty()) take_nearest(others, value);
    }
    solution.unstable = count_unstable(others, critical.empty() ? on_circle : on_circle_nearly).value_or(0);
  }

  const std::size_t states = study.system.reported.size();
  Trajectory profile{{},
                     std::vector<std::vector<double>>(states),
                     std::vector<std::vector<double>>(study.system.aux.size())};
  solution.state.resize(states);
  solution.aux.resize(profile.aux.size());
  for (int j = 0; j < period; ++j) {
    std::vector<double> point(u.data() + j * size(), u.data() + (j + 1) * size());
    map.wrap(point);
    const std::vector<double> outputs = map.outputs(point);
    profile.t.push_back(j);
    for (std::size_t i = 0; i < outputs.size(); ++i) {
      (i < states ? solution.state[i] : solution.aux[i - states]) += outputs[i] / period;
      (i < states ? profile.state[i] : profile.aux[i - states]).push_back(outputs[i]);
    }
  }
  if (period == 1) return solution;

  profile.t.push_back(period);
  for (auto* columns : {&profile.state, &profile.aux}) {
    for (std::vector<double>& column : *columns) column.push_back(column.front());
  }
  for (const std::vector<double>& column : profile.state) {
    solution.min.push_back(std::ranges::min(column));
    solution.max.push_back(std::ranges::max(column));
  }
  solution.period = period;
  solution.profile = std::move(profile);
  return solution;
}

}  // namespace taufold::maps

#include "tests/robustness/map_oracle.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "tests/robustness/random_model.hpp"

namespace taufold::robustness {
namespace {

using Square = std::vector<std::vector<double>>;

Square times(const Square& a, const Square& b) {
  Square c(a.size(), std::vector<double>(a.size()));
  for (std::size_t i = 0; i < a.size(); ++i) {
    for (std::size_t j = 0; j < a.size(); ++j) {
      for (std::size_t k = 0; k < a.size(); ++k) c[i][j] += a[i][k] * b[k][j];
    }
  }
  return c;
}

// Faddeev and LeVerrier's polynomial, and its roots by Durand and Kerner's iteration.
std::vector<std::complex<double>> spectrum_of(const Square& a) {
  const int size = static_cast<int>(a.size());
  std::vector<double> polynomial{1};
  Square m(size, std::vector<double>(size));
  for (int k = 1; k <= size; ++k) {
    for (int i = 0; i < size; ++i) m[i][i] += polynomial.back();
    m = times(a, m);
    double trace = 0;
    for (int i = 0; i < size; ++i) trace += m[i][i];
    polynomial.push_back(-trace / k);
  }
  std::vector<std::complex<double>> roots(size);
  for (int i = 0; i < size; ++i) roots[i] = std::polar(1 + std::abs(polynomial[1]), 0.4 + 6.0 * i / size);
  for (int round = 0; round < 120; ++round) {
    for (int i = 0; i < size; ++i) {
      std::complex<double> value = 0;
      for (const double coefficient : polynomial) value = value * roots[i] + coefficient;
      for (int j = 0; j < size; ++j) value /= j == i ? 1 : roots[i] - roots[j];
      if (std::isfinite(std::abs(value))) roots[i] -= value;
    }
  }
  return roots;
}

// Gaussian elimination with pivoting.
std::vector<double> solved_for(Square a, std::vector<double> b) {
  for (std::size_t k = 0; k < b.size(); ++k) {
    for (std::size_t i = k + 1; i < b.size(); ++i) {
      if (std::abs(a[i][k]) <= std::abs(a[k][k])) continue;
      std::swap(a[i], a[k]);
      std::swap(b[i], b[k]);
    }
    for (std::size_t i = 0; i < b.size(); ++i) {
      const double ratio = i == k ? 0 : a[i][k] / a[k][k];
      for (std::size_t j = 0; j < b.size(); ++j) a[i][j] -= ratio * a[k][j];
      b[i] -= ratio * b[k];
    }
  }
  for (std::size_t k = 0; k < b.size(); ++k) b[k] /= a[k][k];
  return b;
}

}  // namespace

double largest_difference(const RandomMap::State& a, const RandomMap::State& b) {
  double most = 0;
  for (std::size_t i = 0; i < std::min(a.size(), b.size()); ++i)
    most = std::isfinite(a[i] - b[i]) ? std::max(most, std::abs(a[i] - b[i])) : INFINITY;
  return most;
}

MapOracle::State MapOracle::image(State point) const {
  map_.step(point, p_, q_);
  return point;
}

MapOracle::Matrix MapOracle::derivative(const State& point) const {
  Matrix matrix(point.size(), point);
  for (std::size_t j = 0; j < point.size(); ++j) {
    const double step = 1e-6 * std::max(1.0, std::abs(point[j]));
    State up = point;
    State down = point;
    up[j] += step;
    down[j] -= step;
    up = image(up);
    down = image(down);
    for (std::size_t i = 0; i < point.size(); ++i) matrix[i][j] = (up[i] - down[i]) / (2 * step);
  }
  return matrix;
}

MapOracle::State MapOracle::random_point(std::mt19937& random) const {
  State point(map_.size());
  for (double& value : point) value = uniform(random, map_.low, map_.high);
  return point;
}

std::optional<MapOracle::Limit> MapOracle::limit_from(State point, int steps) const {
  State before = point;
  for (int step = 1; step <= steps; ++step) {
    map_.step(point, p_, q_);
    if (!(std::abs(point[0]) < 1e9)) return {};
    // A multiple of all short periods.
    if (step % 240 == 0 && largest_difference(point, std::exchange(before, point)) < 1e-14) break;
  }
  Limit limit{point, 0, point, point};
  for (int step = 1; step <= 1000 && limit.period == 0; ++step) {
    map_.step(point, p_, q_);
    if (!(std::abs(point[0]) < 1e9)) return {};
    if (step <= 64 && largest_difference(point, limit.point) < 1e-11) limit.period = step;
    for (std::size_t i = 0; i < point.size(); ++i) {
      limit.min[i] = std::min(limit.min[i], point[i]);
      limit.max[i] = std::max(limit.max[i], point[i]);
    }
  }
  // An orbit that spirals in returns sooner after a multiple of its period.
  point = limit.point;
  for (int step = 1; step < limit.period; ++step) {
    map_.step(point, p_, q_);
    if (largest_difference(point, limit.point) < 1e-6) limit.period = step;
  }
  return limit;
}

bool MapOracle::attracts(const Limit& cycle) const {
  State point = cycle.point;
  Matrix matrix = derivative(point);
  for (int step = 1; step < cycle.period; ++step) matrix = times(derivative(point = image(point)), matrix);
  return std::ranges::all_of(spectrum_of(matrix), [](auto z) { return std::abs(z) < 1; });
}

std::vector<MapOracle::Limit> MapOracle::limits(std::mt19937& random) const {
  std::vector<Limit> found;
  for (int start = 0; start < 40; ++start) {
    const std::optional<Limit> limit = limit_from(random_point(random), 2400);
    if (!limit || (limit->period > 0 && !attracts(*limit))) continue;
    const double slack = limit->period > 0 ? 1e-6 : 0.1 * largest_difference(limit->min, limit->max);
    const auto same = std::ranges::find_if(found, [&](const Limit& other) {
      return other.period == limit->period && largest_difference(other.min, limit->min) < slack &&
             largest_difference(other.max, limit->max) < slack;
    });
    if (same == found.end()) {
      found.push_back(*limit);
    } else {
      ++same->starts;
    }
  }
  return found;
}

std::vector<MapOracle::State> MapOracle::fixed_points(std::mt19937& random) const {
  std::vector<State> found;
  for (int start = 0; start < 40; ++start) {
    State point = random_point(random);
    for (int round = 0; round < 30 && largest_difference(point, image(point)) > 1e-13; ++round) {
      Matrix matrix = derivative(point);
      State change = image(point);
      for (std::size_t i = 0; i < point.size(); ++i) {
        matrix[i][i] -= 1;
        change[i] -= point[i];
      }
      change = solved_for(matrix, change);
      for (std::size_t i = 0; i < point.size(); ++i) point[i] -= change[i];
    }
    const auto [least, most] = std::ranges::minmax(point);
    if (largest_difference(point, image(point)) > 1e-13 || least < (map_.nonnegative ? -1e-9 : -1e3) ||
        most > 1e3)
      continue;
    if (std::ranges::none_of(found,
                             [&](const State& known) { return largest_difference(known, point) < 1e-6; }))
      found.push_back(point);
  }
  return found;
}

MapOracle::State MapOracle::point_of(const Solution& solution, int index) const {
  const int period = static_cast<int>(solution.period.value_or(1));
  const auto value = [&](std::size_t i, int lag) {
    const double own =
        period == 1 ? solution.state[i] : solution.profile.state[i][(index + lag * (period - 1)) % period];
    return own / map_.units[i];
  };
  State point;
  for (std::size_t i = 0; i < map_.units.size(); ++i) point.push_back(value(i, 0));
  for (int lag = 1; lag <= map_.lag; ++lag) point.push_back(value(0, lag));
  return point;
}

double MapOracle::defect(const Solution& solution) const {
  double most = 0;
  for (int j = 0; j < solution.period.value_or(1); ++j) {
    const State next = point_of(solution, j + 1);
    most = std::max(most, largest_difference(image(point_of(solution, j)), next) /
                              (1 + largest_difference(next, State(next.size()))));
  }
  return most;
}

std::vector<std::complex<double>> MapOracle::multipliers(const Solution& solution) const {
  Matrix matrix = derivative(point_of(solution));
  for (int j = 1; j < solution.period.value_or(1); ++j)
    matrix = times(derivative(point_of(solution, j)), matrix);
  return spectrum_of(matrix);
}

}  // namespace taufold::robustness

#include "simulation/lyapunov.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "simulation/random.hpp"

namespace taufold::simulation {
namespace {

// Between orthonormalisations no tangent should fall behind another by more than a factor
// exp(largest_spread), or the error allowed in the one would swamp what is left of the other.
constexpr double largest_spread = 3;
constexpr int longest_interval = 64;

constexpr std::size_t most_records = 8192;

// The orbit, with tangents that are random and, over the lags, smooth.
Orbit with_tangents(const Flow& flow, const Orbit& from) {
  Random random(1);
  std::vector<std::array<double, 3>> waves(flow.size());
  for (int i = 0; i < flow.size(); ++i) {
    const int tangent = i / flow.states;
    waves[i] = {random.push(), 3 * (tangent + random.fraction()), 6 * random.fraction()};
  }
  const Path& path = from.path;
  const double reach = from.reach(flow);
  std::vector<double> knots{from.time};
  if (reach > 0) {
    knots.clear();
    for (int knot = path.find(from.time - reach); knot <= path.pieces(); ++knot)
      knots.push_back(path.time(knot));
  }
  const auto tangent_history = [&](double time, int i) {
    const auto [height, frequency, phase] = waves[i];
    const double angle = reach > 0 ? frequency * (time - from.time) / from.longest_lag : 0;
    return flow.coordinates[i % flow.states].held_size() * height * std::cos(angle + phase);
  };
  Orbit orbit(flow, knots, [&](double time, int i) {
    if (i >= flow.states) return tangent_history(time, i);
    return reach > 0 ? path.value(time, i) : from.state[i];
  });
  std::copy_n(from.state.begin(), flow.states, orbit.state.begin());
  orbit.units = from.units;
  orbit.longest_lag = from.longest_lag;
  orbit.control = from.control;
  orbit.control.last_switch = 0;
  return orbit;
}

}  // namespace

Lyapunov::Lyapunov(const model::System& system, const std::vector<Coordinate>& coordinates, int exponents,
                   std::span<const double> parameters, const Orbit& from, std::vector<bool> ignored)
    : flow_(system, coordinates, exponents),
      ensemble_(flow_, parameters),
      orbit_(with_tangents(flow_, from)),
      growth_(exponents) {
  ignored.resize(flow_.states);
  for (int i = 0; i < flow_.states; ++i) weights_.push_back(ignored[i] ? 0 : 1 / coordinates[i].held_size());
  orthonormalise();
  std::ranges::fill(growth_, 0.0);
  record();
}

void Lyapunov::advance(int tries, double tolerance, long kept_steps, double until) {
  const std::array orbits{&orbit_};
  while (tries > 0 && !orbit_.fault && orbit_.time < until) {
    const double before = orbit_.time;
    ensemble_.advance(orbits, interval_, tolerance, until);
    tries -= interval_;
    if (orbit_.time == before) continue;
    const double spread = orthonormalise();
    if (spread > largest_spread) interval_ = std::max(interval_ / 2, 1);
    if (spread < largest_spread / 3) interval_ = std::min(2 * interval_, longest_interval);
    record();
    orbit_.forget(flow_, kept_steps);
  }
}

// The product of the present values, plus its mean over the longest lag by Simpson's rule.
double Lyapunov::inner_product(int first_piece, int left, int right) const {
  const Path& path = orbit_.path;
  const double oldest = orbit_.time - orbit_.longest_lag;
  double total = 0;
  for (int i = 0; i < flow_.states; ++i) {
    const int u = (1 + left) * flow_.states + i;
    const int v = (1 + right) * flow_.states + i;
    double sum = orbit_.state[u] * orbit_.state[v];
    for (int piece = path.pieces() - 1; piece >= first_piece && path.time(piece + 1) > oldest; --piece) {
      const double share = std::min((path.time(piece + 1) - oldest) / path.length(piece), 1.0);
      const auto product = [&](double s) { return path.at(piece, u)(s) * path.at(piece, v)(s); };
      sum += share * path.length(piece) / orbit_.longest_lag *
             (product(1 - share) + 4 * product(1 - share / 2) + product(1)) / 6;
    }
    total += sum * weights_[i] * weights_[i];
  }
  return total;
}

void Lyapunov::add_multiple(int first_piece, int target, double factor, int source) {
  for (int i = 0; i < flow_.states; ++i) {
    const int to = (1 + target) * flow_.states + i;
    const int from = (1 + source) * flow_.states + i;
    orbit_.state[to] += factor * orbit_.state[from];
    for (int piece = first_piece; piece < orbit_.path.pieces(); ++piece) {
      orbit_.path.at(piece, to).add(factor, orbit_.path.at(piece, from));
    }
  }
}

void Lyapunov::rescale(int first_piece, int tangent, double factor) {
  for (int i = 0; i < flow_.states; ++i) {
    const int component = (1 + tangent) * flow_.states + i;
    const double kept = weights_[i] > 0 ? factor : 0;
    orbit_.state[component] *= kept;
    for (int piece = first_piece; piece < orbit_.path.pieces(); ++piece) {
      Quartic scaled;
      scaled.add(kept, orbit_.path.at(piece, component));
      orbit_.path.at(piece, component) = scaled;
    }
  }
}

// Returns how far the tangents have drawn apart, as a logarithm.
double Lyapunov::orthonormalise() {
  const Path& path = orbit_.path;
  const int first_piece = flow_.lags.empty() ? path.pieces() : path.find(orbit_.time - orbit_.reach(flow_));
  double spread = 0;
  for (int k = 0; k < flow_.tangents; ++k) {
    const double whole = k == 0 ? 0 : inner_product(first_piece, k, k);
    for (int j = 0; j < k; ++j) add_multiple(first_piece, k, -inner_product(first_piece, k, j), j);
    const double square = inner_product(first_piece, k, k);
    if (!(square > 0 && std::isfinite(square))) {
      orbit_.fault = Orbit::Fault::stalled;
      return spread;
    }
    rescale(first_piece, k, 1 / std::sqrt(square));
    growth_[k] += std::log(square) / 2;
    if (k > 0) spread = std::max(spread, std::log(whole / square) / 2);
  }
  return spread;
}

void Lyapunov::record() {
  if (records_++ % stride_ != 0) return;
  times_.push_back(orbit_.time);
  growths_.insert(growths_.end(), growth_.begin(), growth_.end());
  if (times_.size() <= most_records) return;
  const std::size_t left = (times_.size() + 1) / 2;
  for (std::size_t row = 1; row < left; ++row) {
    times_[row] = times_[2 * row];
    std::copy_n(&growths_[2 * row * growth_.size()], growth_.size(), &growths_[row * growth_.size()]);
  }
  times_.resize(left);
  growths_.resize(left * growth_.size());
  stride_ *= 2;
}

double Lyapunov::growth_at(int tangent, double time) const {
  const auto row = std::upper_bound(times_.begin() + 1, times_.end(), time) - times_.begin() - 1;
  const bool last = row + 1 == std::ssize(times_);
  const double next_time = last ? orbit_.time : times_[row + 1];
  const double next = last ? growth_[tangent] : growths_[(row + 1) * flow_.tangents + tangent];
  if (time >= next_time) return next;
  return std::lerp(growths_[row * flow_.tangents + tangent], next,
                   (time - times_[row]) / (next_time - times_[row]));
}

std::vector<GrowthRate> Lyapunov::exponents(double since) const {
  const double duration = orbit_.time - since;
  std::vector<GrowthRate> rates(flow_.tangents);
  for (int k = 0; k < flow_.tangents; ++k) {
    const auto growth = [&](int part) { return growth_at(k, since + duration * part / run_parts); };
    rates[k].value = (growth(run_parts) - growth(0)) / duration;
    double squares = 0;
    for (int part = 0; part < run_parts; ++part) {
      const double deviation = (growth(part + 1) - growth(part)) * run_parts / duration - rates[k].value;
      squares += deviation * deviation;
    }
    rates[k].error = std::sqrt(squares / (run_parts * (run_parts - 1)));
  }
  return rates;
}

}  // namespace taufold::simulation

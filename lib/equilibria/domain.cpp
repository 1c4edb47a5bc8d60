#include "equilibria/domain.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>
#include <utility>

namespace taufold::equilibria {
namespace {

constexpr double full_turn = 2 * std::numbers::pi;
// Beyond this, no state is tried singly as an angle or for a face.
constexpr int most_states_probed = 64;
constexpr double most_faces_tried = 1024;
// A state is an angle when a full turn changes the rates by < periodic_change * what one radian does.
constexpr double periodic_change = 1e-10;
// A rate vanishes on a face when |rate| <= cancelled_rate * the size of its terms: by rounding alone.
constexpr double cancelled_rate = 1e-14;
// Probes keep corner_inset * range from the ends of a range, where a model is often degenerate.
constexpr double corner_inset = 1e-4;
// A constraint holds when margin >= -state_rounding * the largest state, and |x| < state_rounding * size may
// be 0.
constexpr double state_rounding = 1e-13;

double inside(double low, double high, double size, double fraction) {
  if (high - low < 3 * size) return low + (0.15 + 0.3 * fraction) * (high - low);
  const double offset = size * (0.3 + 0.6 * fraction);
  return high <= 2 * size ? high - offset : std::max(low, 0.0) + offset;
}

}  // namespace

// Kronecker's sequence, with the square roots of primes as increments.
double quasi_random(int index, int dimension) {
  static constexpr std::array primes{2, 3, 7, 5, 11, 13, 19, 23, 29, 31, 41, 43, 47, 53, 59, 61};
  const int cycle = dimension / static_cast<int>(primes.size());
  const double increment = std::sqrt(primes[dimension % primes.size()] + 0.37 * cycle);
  const double value = 0.5 + (index + 1) * increment;
  return value - std::floor(value);
}

Domain::Domain(SteadyState& steady, const ParameterBox& box)
    : lower_(steady.system().lower), upper_(steady.system().upper), angles_(steady.size()), probes_(2) {
  for (int k = 0; k < 2; ++k) {
    for (std::size_t j = 0; j < box.low.size(); ++j) {
      const double fraction = 0.1 + 0.35 * (k + quasi_random(k, static_cast<int>(j)));
      probes_[k].parameters.push_back(box.low[j] + fraction * (box.high[j] - box.low[j]));
    }
    if (k == 0) sizes_ = typical_sizes(steady.system(), probes_[0].parameters);
    for (int i = 0; i < steady.size(); ++i) {
      probes_[k].state.push_back(inside(lower_[i], upper_[i], sizes_[i], quasi_random(7 + k, i)));
    }
  }
  steady.move_to(probes_[0].state, probes_[0].parameters);
  typical_rates_ = row_sums(steady.linearization(), probes_[0].state);
  find_angles(steady);
  find_faces(steady);
  challenge_faces(steady, box);
  pinnable_.resize(steady.size());
  for (const Equilibrium& face : faces_) {
    for (int i = 0; i < steady.size(); ++i)
      pinnable_[i] = pinnable_[i] || (face.pins[i] && face.state[i] == 0);
  }
}

void Domain::find_angles(SteadyState& steady) {
  if (steady.size() > most_states_probed) return;
  const auto shifted_rates = [&](const Equilibrium& probe, int state, double shift) {
    std::vector<double> shifted = probe.state;
    shifted[state] += shift;
    steady.move_to(shifted, probe.parameters);
    const auto rates = steady.rates();
    return std::vector<double>(rates.begin(), rates.end());
  };
  const auto change = [&](const Equilibrium& probe, int state, double shift) {
    const std::vector<double> before = shifted_rates(probe, state, 0);
    const std::vector<double> after = shifted_rates(probe, state, shift);
    double sum = 0;
    for (std::size_t i = 0; i < before.size(); ++i) sum += std::abs(after[i] - before[i]);
    return sum;
  };
  for (int i = 0; i < steady.size(); ++i) {
    if (std::isfinite(lower_[i]) || std::isfinite(upper_[i])) continue;
    angles_[i] = std::ranges::all_of(probes_, [&](const Equilibrium& probe) {
      return change(probe, i, full_turn) + change(probe, i, -full_turn) <
             periodic_change * change(probe, i, 1);
    });
    if (!angles_[i]) continue;
    lower_[i] = first_angle;
    upper_[i] = first_angle + full_turn;
  }
}

std::vector<double> Domain::edge_values(int state) const {
  std::vector<double> values;
  if (lower_[state] < 0 && upper_[state] > 0) values.push_back(0);
  if (angles_[state]) return values;
  if (std::isfinite(lower_[state])) values.push_back(lower_[state]);
  if (std::isfinite(upper_[state])) values.push_back(upper_[state]);
  return values;
}

bool Domain::release_moving(SteadyState& steady, const Equilibrium& probe, Equilibrium& point) const {
  std::vector<double> state(point.state.size());
  for (std::size_t i = 0; i < state.size(); ++i) state[i] = point.pins[i] ? point.state[i] : probe.state[i];
  steady.move_to(state, probe.parameters);
  const auto rates = steady.rates();
  std::vector<double> terms;
  bool released = false;
  for (std::size_t i = 0; i < state.size(); ++i) {
    if (!point.pins[i] || rates[i] == 0) continue;
    if (terms.empty()) terms = row_sums(steady.linearization(), state);
    if (std::abs(rates[i]) <= cancelled_rate * terms[i]) continue;
    point.pins[i] = false;
    released = true;
  }
  return released;
}

void Domain::keep_invariant(SteadyState& steady, Equilibrium& point) const {
  for (bool changed = true; changed && std::ranges::count(point.pins, true) > 0;) {
    changed = false;
    for (const Equilibrium& probe : probes_) changed = release_moving(steady, probe, point) || changed;
  }
}

// A point at a corner of the box or within it, with states of any size and sign.
Equilibrium Domain::far_probe(const ParameterBox& box, int index) const {
  Equilibrium probe;
  for (int j = 0; j < std::ssize(box.low); ++j) {
    const double corner = (index >> (j % 3)) % 2 == 0 ? corner_inset : 1 - corner_inset;
    probe.parameters.push_back(
        std::lerp(box.low[j], box.high[j], index < 8 ? corner : quasi_random(index, j)));
  }
  for (int i = 0; i < std::ssize(sizes_); ++i) {
    const double size = sizes_[i] * std::pow(30.0, 2 * quasi_random(index, i + 3) - 1);
    const bool negative = lower_[i] < -size && quasi_random(index + 1, i + 4) < 0.4;
    probe.state.push_back(negative ? -size : inside(lower_[i], upper_[i], size, 0.5));
  }
  return probe;
}

// Below a threshold, or far down a sigmoid, a rate vanishes on a face that is not invariant. A probe that
// shows a finite rate there joins the others.
void Domain::challenge_faces(SteadyState& steady, const ParameterBox& box) {
  constexpr int far_probes = 24;
  constexpr std::size_t most_faces_challenged = 64;
  for (int index = 0; index < far_probes && faces_.size() > 1; ++index) {
    const Equilibrium probe = far_probe(box, index);
    const auto refuted = [&](Equilibrium face) {
      if (!release_moving(steady, probe, face)) return false;
      return std::ranges::all_of(steady.rates(), [](double rate) { return std::isfinite(rate); });
    };
    const auto end = faces_.begin() + std::min(faces_.size(), most_faces_challenged);
    if (std::none_of(faces_.begin() + 1, end, refuted) && !refuted(faces_.back())) continue;
    probes_.push_back(probe);
    find_faces(steady);
  }
}

void Domain::find_faces(SteadyState& steady) {
  const int size = steady.size();
  const Equilibrium interior{probes_[0].state, {}, Pins(size)};
  faces_ = {interior};
  const auto consider = [&](Equilibrium face) {
    keep_invariant(steady, face);
    for (int i = 0; i < size; ++i) {
      if (!face.pins[i]) face.state[i] = interior.state[i];
    }
    const auto same = [&](const Equilibrium& known) {
      return known.pins == face.pins && known.state == face.state;
    };
    if (std::ranges::none_of(faces_, same)) faces_.push_back(std::move(face));
  };

  std::vector<std::vector<double>> edges(size);
  double combinations = 1;
  for (int i = 0; i < size; ++i) {
    edges[i] = edge_values(i);
    combinations *= static_cast<double>(edges[i].size() + 1);
  }
  // choice(i) is 0 to leave state i free, or else the number of an edge.
  const auto face_of = [&](const auto& choice) {
    Equilibrium face = interior;
    for (int i = 0; i < size; ++i) {
      const std::size_t edge = choice(i);
      face.pins[i] = edge > 0 && edge <= edges[i].size();
      if (face.pins[i]) face.state[i] = edges[i][edge - 1];
    }
    return face;
  };
  if (combinations <= most_faces_tried) {
    for (std::size_t code = 1; code < static_cast<std::size_t>(combinations); ++code) {
      std::size_t rest = code;
      consider(face_of(
          [&](int i) { return std::exchange(rest, rest / (edges[i].size() + 1)) % (edges[i].size() + 1); }));
    }
    return;
  }
  consider(face_of([](int) { return 1; }));
  for (int chosen = 0; chosen < size && size <= most_states_probed; ++chosen) {
    consider(face_of([&](int i) { return i == chosen ? 0 : 1; }));
    consider(face_of([&](int i) { return i == chosen ? 1 : 0; }));
  }
}

void Domain::pin(SteadyState& steady, Equilibrium& point, std::span<const double> sizes,
                 double tolerance) const {
  const std::vector<double> original = point.state;
  point.pins.assign(original.size(), false);
  for (std::size_t i = 0; i < original.size(); ++i) {
    for (const double edge : {0.0, lower_[i], upper_[i]}) {
      if (!(std::abs(original[i] - edge) <= tolerance * sizes[i])) continue;
      point.state[i] = edge;
      point.pins[i] = true;
    }
  }
  keep_invariant(steady, point);
  for (std::size_t i = 0; i < original.size(); ++i) {
    const bool strayed =
        point.state[i] != original[i] && (original[i] < lower_[i] || original[i] > upper_[i]);
    if (!point.pins[i] && !strayed) point.state[i] = original[i];
  }
}

bool Domain::contains(SteadyState& steady, const Equilibrium& point) const {
  double largest = 0;
  for (std::size_t i = 0; i < point.state.size(); ++i) {
    const double slack = on_face * sizes_[i];
    if (point.state[i] < lower_[i] - slack || point.state[i] > upper_[i] + slack) return false;
    largest = std::max(largest, std::abs(point.state[i]));
  }
  if (!is_defined_at(steady, point)) return false;
  steady.move_to(point.state, point.parameters);
  return std::ranges::all_of(steady.margins(),
                             [&](double margin) { return margin >= -state_rounding * largest; });
}

bool Domain::is_defined_at(SteadyState& steady, const Equilibrium& point) const {
  const auto strays = [&](std::size_t i) {
    return !point.pins[i] && std::abs(point.state[i]) < state_rounding * sizes_[i];
  };
  std::vector<double> snapped;
  for (std::size_t i = 0; i < point.state.size(); ++i) {
    if (strays(i) && snapped.empty()) snapped = point.state;
    if (strays(i)) snapped[i] = 0;
  }
  if (snapped.empty()) return true;
  steady.move_to(snapped, point.parameters);
  return std::ranges::all_of(steady.rates(), [](double rate) { return std::isfinite(rate); });
}

bool Domain::pinned_at_edge(const Equilibrium& point, int state) const {
  return point.pins[state] && (point.state[state] == lower_[state] || point.state[state] == upper_[state]);
}

}  // namespace taufold::equilibria

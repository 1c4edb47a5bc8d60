#include "simulation/coordinates.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "model/algebra/tape.hpp"
#include "model/system/forcing.hpp"
#include "simulation/random.hpp"

namespace taufold::simulation {
namespace {

constexpr int face_probes = 16;
// A state at a probe lies within this factor of its size. For the signs of the rates there is also a wider
// draw, as a gate that is all but shut at rest may open a thousandfold.
constexpr double usual_spread = 30;
constexpr double wide_spread = 3000;
// Each state costs an evaluation of all the rates, so beyond this many only the domain is asked.
constexpr int most_probed_states = 400;
// A rate f is proportional to x if f / x at exp(least_logarithm) * size and at near_face * size differ by at
// most proportional_within times the largest f / x seen. This fails for sqrt(x), and for 1 - exp(x), which
// rounds to zero.
constexpr double near_face = 1e-9;
constexpr double proportional_within = 1e-2;

/// The rates at points in general position, of which one state at a time is moved to its face.
class FaceProbes {
 public:
  FaceProbes(const model::System& system, std::span<const double> parameters, std::span<const double> sizes)
      : system_(system),
        sizes_(sizes),
        tape_(system.graph, system.rates),
        variables_((system.time_variable() + 1) * face_probes),
        rates_(system.size() * face_probes) {
    tape_.set_parameters(parameters);
    if (system.clock) phases_ = system.clock->telling_phases(parameters);
  }

  /// Draws the points, with either sign for the states that are not `positive`.
  void draw(const std::vector<bool>& positive, double spread) {
    for (int v = 0; v < system_.time_variable(); ++v) {
      const int i = v < system_.size() ? v : system_.delayed[v - system_.size()].state;
      for (int probe = 0; probe < face_probes; ++probe) {
        double value = sizes_[i] * std::pow(spread, 2 * random_.fraction() - 1);
        if (!positive[i] && random_.fraction() < 0.5) value = -value;
        if (value < system_.lower[i] || value > system_.upper[i]) {
          value = std::lerp(std::max(system_.lower[i], std::min(system_.upper[i], 0.0) - sizes_[i]),
                            std::min(system_.upper[i], std::max(system_.lower[i], 0.0) + sizes_[i]),
                            random_.fraction());
        }
        // Half of the probes have the forcing at an extreme.
        if (system_.clock && v == system_.size() - 1) {
          const int choice = probe < face_probes / 2 ? probe % 2 : probe - face_probes / 2 + 2;
          value = 2 * std::numbers::pi * phases_[choice % phases_.size()];
        }
        variables_[v * face_probes + probe] = value;
      }
    }
  }

  bool points_inward(int state) {
    return std::ranges::none_of(rates_at(state, 0), [](double rate) { return rate < 0; });
  }

  bool is_invariant(int state, double value) {
    const auto is_zero = [](double rate) { return rate == 0; };
    return std::ranges::all_of(rates_at(state, value), is_zero) &&
           !std::ranges::all_of(rates_at(state, value / 2), is_zero);
  }

  bool is_proportional(int state) {
    const auto per_head = [&](double share) {
      std::vector<double> rates = rates_at(state, share * sizes_[state]);
      for (double& rate : rates) rate /= share;
      return rates;
    };
    const auto deep = per_head(std::exp(least_logarithm));
    const auto near = per_head(near_face);
    const auto far = per_head(1);
    double largest = 0;
    double difference = 0;
    for (int probe = 0; probe < face_probes; ++probe) {
      if (!std::isfinite(near[probe])) continue;
      if (!std::isfinite(deep[probe])) return false;
      largest = std::fmax(std::max(largest, std::abs(deep[probe])), std::abs(far[probe]));
      difference = std::max(difference, std::abs(deep[probe] - near[probe]));
    }
    // A source, however weak, makes f / x at the deep probes vast.
    const bool sourced = std::ranges::any_of(rates_at(state, 0), [](double f) { return std::abs(f) > 0; });
    return !sourced && largest > 0 && difference <= proportional_within * largest;
  }

 private:
  std::vector<double> rates_at(int state, double value) {
    const auto row = variables_.begin() + state * face_probes;
    const std::vector<double> saved(row, row + face_probes);
    std::fill_n(row, face_probes, value);
    tape_.evaluate_batch(face_probes, variables_, rates_);
    std::ranges::copy(saved, row);
    return {rates_.begin() + state * face_probes, rates_.begin() + (state + 1) * face_probes};
  }

  const model::System& system_;
  std::span<const double> sizes_;
  model::Tape tape_;
  Random random_{1};
  std::vector<double> phases_;
  std::vector<double> variables_;
  std::vector<double> rates_;
};

}  // namespace

std::vector<Coordinate> choose_coordinates(const model::System& system, std::span<const double> parameters,
                                           std::span<const double> sizes, const std::vector<bool>& angles) {
  const int size = system.size();
  const bool probed = size <= most_probed_states;
  const auto is_angle = [&](int i) { return !angles.empty() && angles[i]; };
  std::vector<bool> positive(size);
  for (int i = 0; i < size; ++i) {
    positive[i] = system.lower[i] >= 0 || (probed && !is_angle(i) && system.upper[i] > 0);
  }
  // The largest set of states that keep each other positive.
  FaceProbes probes(system, parameters, sizes);
  for (bool shrunk = probed; shrunk;) {
    shrunk = false;
    for (const double spread : {wide_spread, usual_spread}) {
      probes.draw(positive, spread);
      for (int i = 0; i < size; ++i) {
        if (!positive[i] || system.lower[i] >= 0 || probes.points_inward(i)) continue;
        positive[i] = false;
        shrunk = true;
      }
    }
  }
  std::vector<Coordinate> coordinates(size);
  for (int i = 0; i < size; ++i) {
    coordinates[i] = {is_angle(i) ? Scale::angle : positive[i] ? Scale::positive : Scale::plain, sizes[i]};
    if (probed && positive[i] && system.lower[i] <= 0 && probes.is_proportional(i)) {
      coordinates[i].scale = Scale::logarithmic;
    }
    if (!probed || !positive[i] || is_angle(i)) continue;
    Coordinate& coordinate = coordinates[i];
    coordinate.is_fenced = coordinate.scale == Scale::positive && probes.points_inward(i);
    const double full = std::isfinite(system.upper[i]) ? system.upper[i] : 1;
    if (coordinate.scale == Scale::logarithmic && probes.is_invariant(i, full))
      coordinate.ceiling = std::log(full / sizes[i]);
  }
  return coordinates;
}

}  // namespace taufold::simulation

#include "attractors/symmetries.hpp"

#include <algorithm>
#include <cmath>

#include "attractors/description.hpp"
#include "model/system/forcing.hpp"

namespace taufold::attractors {
namespace {

// Two rates are equal if |difference| <= same_rate * |rate|: their terms may be summed in another order.
constexpr double same_rate = 1e-9;
// These bound the search among identical units, of which every permutation is a symmetry.
constexpr int most_partial_maps = 2000;
constexpr std::size_t most_symmetries = 7;

// The states get their targets one at a time. Those that have none yet are NaN, and so is each rate that
// needs them, on both sides if the map can be completed.
class SymmetryFinder {
 public:
  SymmetryFinder(const model::System& system, std::span<const double> sizes,
                 std::span<const double> parameters)
      : system_(system), size_(system.size()), tape_(system.graph, system.rates) {
    tape_.set_parameters(parameters);
    simulation::Random random(1);
    for (std::size_t row = 0; row <= system.lags.size(); ++row) {
      for (int i = 0; i < size_; ++i) point_.push_back(sizes[i] * std::abs(random.push()));
    }
    time_ = random.fraction();
  }

  // Time in the rates is counted in periods of the forcing.
  std::vector<Symmetry> run(double shift) {
    shift_ = shift;
    extend();
    return std::move(found_);
  }

 private:
  void extend() {
    const int next = static_cast<int>(map_.targets.size());
    if (next == size_) {
      const bool is_identity =
          std::ranges::is_sorted(map_.targets) && std::ranges::count(map_.signs, 1.0) == size_;
      if (!is_identity) found_.push_back(map_);
      return;
    }
    for (int step = 0; step < size_; ++step) {
      const int target = (next + step) % size_;
      if (std::ranges::count(map_.targets, target) > 0) continue;
      for (const double sign : {1.0, -1.0}) {
        if (sign < 0 && system_.lower[target] >= 0) continue;
        if (++tried_ > most_partial_maps || found_.size() == most_symmetries) return;
        map_.targets.push_back(target);
        map_.signs.push_back(sign);
        if (commutes()) extend();
        map_.targets.pop_back();
        map_.signs.pop_back();
      }
    }
  }

  bool commutes() {
    std::vector<double> known(point_.size(), NAN);
    std::vector<double> image = known;
    for (std::size_t row = 0; row < point_.size(); row += size_) {
      for (std::size_t i = 0; i < map_.targets.size(); ++i) {
        known[row + i] = point_[row + i];
        image[row + map_.targets[i]] = map_.signs[i] * point_[row + i];
      }
    }
    const std::vector<double> rates = rates_at(known, time_ + shift_);
    const std::vector<double> others = rates_at(image, time_);
    const bool is_whole = std::ssize(map_.targets) == size_;
    for (std::size_t i = 0; i < map_.targets.size(); ++i) {
      const double other = map_.signs[i] * others[map_.targets[i]];
      const bool is_open = !is_whole && std::isnan(rates[i]) && std::isnan(other);
      if (!is_open && !(std::abs(rates[i] - other) <= same_rate * std::abs(other))) return false;
    }
    return true;
  }

  std::vector<double> rates_at(const std::vector<double>& point, double time) {
    std::vector<double> variables(point.begin(), point.begin() + size_);
    for (const model::DelayedTerm& term : system_.delayed)
      variables.push_back(point[(term.lag + 1) * size_ + term.state]);
    variables.push_back(time);
    std::vector<double> rates(size_);
    tape_.evaluate(variables, rates);
    return rates;
  }

  const model::System& system_;
  int size_;
  model::Tape tape_;
  std::vector<double> point_;  // A row of states for the present, and one for each lag.
  double time_;
  double shift_ = 0;
  Symmetry map_;
  int tried_ = 0;
  std::vector<Symmetry> found_;
};

}  // namespace

std::vector<Symmetry> find_symmetries(const model::System& system, std::span<const double> sizes,
                                      std::span<const double> parameters) {
  std::vector<Symmetry> found = SymmetryFinder(system, sizes, parameters).run(0);
  if (!system.forcing) return found;
  for (Symmetry& symmetry : SymmetryFinder(system, sizes, parameters).run(0.5)) {
    symmetry.time_shift = system.forcing->period(parameters) / 2;
    found.push_back(std::move(symmetry));
  }
  return found;
}

Attractor image_of(const Attractor& cycle, const Symmetry& symmetry) {
  const std::size_t size = symmetry.targets.size();
  const double period = cycle.profile.times.back();
  Attractor image{.fate = Fate::cycle, .winding = std::vector<int>(size)};
  Samples& profile = image.profile;
  profile.times = {0, period};
  for (const double time : cycle.profile.times)
    profile.times.push_back(std::fmod(time - symmetry.time_shift + period, period));
  std::ranges::sort(profile.times);
  profile.times.erase(std::unique(profile.times.begin(), profile.times.end()), profile.times.end());
  profile.states.resize(size);
  profile.logarithmic.resize(size);
  const SampledFunction original(cycle.profile, true);
  for (int i = 0; i < std::ssize(symmetry.targets); ++i) {
    const int target = symmetry.targets[i];
    const bool flips = symmetry.signs[i] < 0;
    profile.logarithmic[target] = !flips && original.is_logarithmic(i);
    image.winding[target] = flips ? -cycle.winding[i] : cycle.winding[i];
    for (const double time : profile.times) {
      const double earlier = time + symmetry.time_shift;
      profile.states[target].push_back(flips ? -original.plain(earlier, i) : original.column(earlier, i));
    }
  }
  return image;
}

}  // namespace taufold::attractors

#include "attractors/catalogue.hpp"

#include <cmath>
#include <numbers>

#include "attractors/description.hpp"
#include "model/system/forcing.hpp"

namespace taufold::attractors {
namespace {

// The radii of tubes, as shares of the swings. A known cycle may be a few percent off.
constexpr double known_radius = 0.06;
constexpr double found_radius = 0.03;
// An equilibrium that was found is a listed one if distance <= same_equilibrium, a hundred times its error.
constexpr double same_equilibrium = 1e-3;
// A cycle that no tube held is still a known one if cycle_distance <= roughly_known.
constexpr double roughly_known = 0.1;
// In cycle_distance, a range counts as at least least_cycle_range times the state's size or value.
constexpr double least_cycle_range = 1e-3;

constexpr int most_cloud_points = 1500;
constexpr int cloud_checks = 24;
constexpr int loops_in_cloud = 4;  // that an orbit must make to be held

Attractor describe_known(const SearchContext& context, const KnownCycle& known, int index) {
  Attractor cycle{.fate = Fate::cycle, .known = index};
  cycle.period = known.profile.times.back() - known.profile.times.front();
  for (int i = 0; i < context.size(); ++i) {
    Range range = SampledFunction(known.profile, true).plain_range(i);
    const std::vector<double>& column = known.profile.states[i];
    if (context.scale(i) == Scale::angle && std::abs(column.back() - column.front()) > std::numbers::pi) {
      range = {-std::numbers::pi, std::numbers::pi};
    }
    cycle.min.push_back(range.low);
    cycle.max.push_back(range.high);
  }
  return cycle;
}

// Two responses to a forcing may have like ranges and differ in phase, or by one of many periods.
bool is_in_step(const SearchContext& context, const Attractor& found, const KnownCycle& known) {
  const double period = context.system.clock->period(context.query.parameters);
  const long periods = std::lround(found.period / period);
  const double known_period = known.profile.times.back() - known.profile.times.front();
  if (periods != std::lround(known_period / period) || found.peaks.front().empty()) return false;
  const SampledFunction function(known.profile, true);
  for (long k = 0; k < periods; ++k) {
    bool near = true;
    for (int i = 0; i + 1 < context.size() && near; ++i) {
      const double value =
          function.plain(known_period * static_cast<double>(k) / static_cast<double>(periods), i);
      near =
          std::abs(context.difference(i, found.peaks[i].front(), value)) <=
          roughly_known * std::max(found.max[i] - found.min[i], least_cycle_range * context.space.sizes[i]);
    }
    if (near) return true;
  }
  return false;
}

}  // namespace

double cycle_distance(const SearchContext& context, const Attractor& a, const Attractor& b) {
  double distance = std::abs(a.period / b.period - 1);
  for (int i = 0; i < context.size(); ++i) {
    const double magnitude =
        std::max({-a.min[i], a.max[i], context.is_population(i) ? 0 : context.space.sizes[i]});
    const double range = std::max({a.max[i] - a.min[i], b.max[i] - b.min[i], least_cycle_range * magnitude});
    const double gap = std::max(std::abs(context.difference(i, a.min[i], b.min[i])),
                                std::abs(context.difference(i, a.max[i], b.max[i])));
    if (gap > 0) distance = std::max(distance, gap / range);
  }
  return distance;
}

Catalogue::Catalogue(SearchContext& context, int starts)
    : context_(context), starts_(starts), attractors_(starts) {
  const Query& query = context.query;
  for (int k = 0; k < std::ssize(query.equilibria); ++k) {
    if (!query.equilibria[k].stable) continue;
    const std::vector<double>& state = query.equilibria[k].state;
    const int index =
        add({.fate = Fate::equilibrium, .known = k, .min = state, .max = state, .state = state});
    points_.emplace_back(index, PointTrap(context, state));
  }
  for (int k = 0; k < std::ssize(query.cycles); ++k) {
    const KnownCycle& cycle = query.cycles[k];
    if (cycle.stable) trap_cycle(add(describe_known(context, cycle, k)), cycle.profile, known_radius);
  }
}

int Catalogue::add(Attractor attractor) {
  attractors_.push_back(std::move(attractor));
  return static_cast<int>(attractors_.size()) - 1;
}

void Catalogue::trap_cycle(int index, const Samples& profile, double radius) {
  const SampledFunction cycle(profile, true);
  const Path::Function solution = [&](double time, int state) { return cycle.plain(time, state); };
  std::vector<double> start(context_.size());
  for (int i = 0; i < context_.size(); ++i) start[i] = solution(profile.times[0], i);
  tubes_.emplace_back(index, TubeTrap(context_, profile.times, solution, context_.longest_lag_at(start),
                                      profile.times.back() - profile.times.front(), radius));
  // Another attractor may be made of nearly the same arcs as a subharmonic, in another order.
  if (context_.system.clock) tubes_.back().second.ask_for_repetition();
}

std::optional<int> Catalogue::captor(const Window& window) const {
  for (const auto& [index, trap] : points_) {
    if (trap.holds(window)) return index;
  }
  for (const auto& [index, trap] : tubes_) {
    if (trap.holds(window)) return index;
  }
  return {};
}

int Catalogue::add_equilibrium(Attractor equilibrium) {
  const PointTrap trap(context_, equilibrium.state);
  const auto is_same = [&](const std::vector<double>& state) {
    return trap.distance(context_, state) <= same_equilibrium;
  };
  for (int index = 0; index < std::ssize(attractors_); ++index) {
    if (attractors_[index].fate == Fate::equilibrium && is_same(attractors_[index].state)) return index;
  }
  // One that is unstable only across the edge of the domain attracts all the same.
  for (int k = 0; k < std::ssize(context_.query.equilibria); ++k) {
    if (is_same(context_.query.equilibria[k].state)) equilibrium.known = k;
  }
  // Orbits may pass close by a singular point, and leave again.
  if (!equilibrium.singular) points_.emplace_back(attractors_.size(), trap);
  return add(std::move(equilibrium));
}

int Catalogue::add_cycle(Attractor cycle) {
  for (int index = 0; index < std::ssize(attractors_); ++index) {
    const Attractor& other = attractors_[index];
    if (other.fate != Fate::cycle || !other.known || cycle_distance(context_, cycle, other) > roughly_known)
      continue;
    if (context_.system.clock && !is_in_step(context_, cycle, context_.query.cycles[*other.known])) continue;
    trap_cycle(index, cycle.profile, found_radius);
    return index;
  }
  trap_cycle(static_cast<int>(attractors_.size()), cycle.profile, found_radius);
  return add(std::move(cycle));
}

bool Catalogue::resembles_unstable_cycle(const Attractor& cycle) const {
  return std::ranges::any_of(context_.query.cycles, [&](const KnownCycle& known) {
    return !known.stable &&
           cycle_distance(context_, cycle, describe_known(context_, known, 0)) <= found_radius;
  });
}

int Catalogue::add_aperiodic(Attractor attractor, const Window& window, double loops) {
  const int index =
      attractor.fate == Fate::unknown ? add_other(std::move(attractor)) : add(std::move(attractor));
  trap_stretch(index, window, loops);
  return index;
}

void Catalogue::trap_stretch(int index, const Window& window, double loops) {
  if (loops < 2 * loops_in_cloud) return;
  // The tube follows the later steps, and is as wide as it must be to hold the earlier ones.
  const Orbit& orbit = window.orbit;
  const int first = std::max(window.middle, orbit.path.pieces() - most_cloud_points);
  std::vector<double> times;
  for (int knot = first; knot <= orbit.path.pieces(); ++knot) times.push_back(orbit.path.time(knot));
  const Path::Function solution = [&](double time, int state) { return context_.plain(orbit, state, time); };
  const double stay = loops_in_cloud * (orbit.time - window.start()) / loops;
  TubeTrap tube(context_, times, solution, orbit.longest_lag, stay, found_radius);
  times.clear();
  for (int k = 0; k < cloud_checks; ++k)
    times.push_back(orbit.path.time(first - (first - window.first) * k / cloud_checks));
  tube.widen(context_, times, solution);
  tubes_.emplace_back(index, std::move(tube));
}

int Catalogue::add_other(Attractor attractor) {
  if (attractor.fate == Fate::equilibrium) return add_equilibrium(std::move(attractor));
  const auto same =
      std::ranges::find(attractors_.begin() + starts_, attractors_.end(), attractor.fate, &Attractor::fate);
  if (same == attractors_.end()) return add(std::move(attractor));
  for (int i = 0; i < context_.size(); ++i) {
    same->min[i] = std::min(same->min[i], attractor.min[i]);
    same->max[i] = std::max(same->max[i], attractor.max[i]);
  }
  return static_cast<int>(same - attractors_.begin());
}

void Catalogue::resolve(int start, int attractor) {
  attractors_[attractor].orbits += 1 + std::exchange(attractors_[start].orbits, 0);
  ways_.redirect(start, attractor);
}

int Catalogue::waiting_orbits() const {
  int count = 0;
  for (int start = 0; start < starts_; ++start) count += attractors_[start].orbits;
  return count;
}

bool Catalogue::has(Fate fate) const {
  return std::ranges::count(attractors_.begin() + starts_, attractors_.end(), fate, &Attractor::fate) > 0;
}

double Catalogue::longest_stay() const {
  double longest = 0;
  for (const auto& tube : tubes_) longest = std::max(longest, tube.second.stay());
  return longest;
}

std::vector<Attractor> Catalogue::reached() const {
  std::vector<Attractor> list(attractors_.begin() + starts_, attractors_.end());
  std::erase_if(list, [](const Attractor& attractor) { return attractor.orbits == 0; });
  return list;
}

}  // namespace taufold::attractors

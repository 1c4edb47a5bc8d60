#include "attractors/watch.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "attractors/description.hpp"

namespace taufold::attractors {
namespace {

// An orbit has left the domain once it is beyond a bound by more than outside_slack times the state's size,
// or a constraint is below -outside_slack times its change over such a size. That is ten times the error of a
// step.
constexpr double outside_slack = 1e-3;

// In its first steps, an orbit from far out may pass the bounds of escape by this factor, and still come
// back.
constexpr long overshoot_steps = 300;
constexpr double overshoot = 1e4;

// A population is in a trough while ln(x / size) < -trough_level.
constexpr double trough_level = 25;
// On the way to a heteroclinic cycle, the depths grow geometrically. To tell that from the way to a deep
// cycle, it takes fewer troughs the deeper they are.
struct Evidence {
  int troughs;
  double depth;
};
constexpr std::array<Evidence, 2> heteroclinic_evidence{{{5, 3000}, {12, 100}}};
constexpr Evidence abyss{3, 1e5};
constexpr double abyss_ratio = 1.5;
// A series deepens steadily if each increment >= steady_increment * the one before.
constexpr double steady_increment = 0.98;
// It must also gain this share of its depth, which the errors of the steps could not.
constexpr double least_deepening = 1e-2;

// A state is on a crest while the room below its ceiling is less than crest_room. Crests lead to a
// heteroclinic cycle if the last that is not blurred is crest_ratio times as high as the one before, in
// logarithms.
constexpr double crest_room = 0.3;
constexpr double blurred_room = 30 * simulation::least_room;
constexpr double crest_ratio = 1.3;
// Rounding makes the steps crawl there, so only so many are taken.
constexpr int most_blurred_steps = 2000;

// All populations are at a singular origin once ln(x / size) < -singular_depth for each. They are then still
// above least_logarithm, below which their ratios are lost.
constexpr double singular_depth = 80;

// An orbit that stalls while |x| > blow_up_size * size, and has grown by the factor blow_up_growth over the
// last half of its steps, is on its way to infinity. On the way to a pole it would all but stand still.
constexpr double blow_up_size = 10;
constexpr double blow_up_growth = 1.05;
// One whose last half of at least crawling_steps steps took less than crawling_time times its whole time is
// stuck at a pole or a switch, unless some state has moved by spike_share of its magnitude in them.
constexpr double spike_share = 0.1;
constexpr long crawling_steps = 2000;
constexpr double crawling_time = 1e-4;

// The rates are smooth at a state if a move of smooth_reach sizes along them changes them by less than half.
constexpr double smooth_reach = 1e-6;

bool has_smooth_rates(SearchContext& context, const Orbit& orbit) {
  std::vector<double> state(context.size());
  for (int i = 0; i < context.size(); ++i) state[i] = orbit.plain(context.flow, i, orbit.state[i]);
  const std::vector<double> rates = context.rates_at(state);
  double speed = 0;
  for (int i = 0; i < context.size(); ++i)
    speed = std::max(speed, std::abs(rates[i]) / context.space.sizes[i]);
  for (int i = 0; i < context.size(); ++i) state[i] += smooth_reach * rates[i] / speed;
  const std::vector<double> ahead = context.rates_at(state);
  for (int i = 0; i < context.size(); ++i) {
    if (!(std::abs(ahead[i] - rates[i]) < speed * context.space.sizes[i] / 2)) return false;
  }
  return true;
}

bool has_travelled(const SearchContext& context, const Orbit& orbit, int since) {
  for (int i = 0; i < context.size(); ++i) {
    const double now = orbit.plain(context.flow, i, orbit.state[i]);
    const double then = orbit.plain(context.flow, i, orbit.path.at(since, i).start);
    if (std::abs(now - then) > spike_share * std::max(context.space.sizes[i], std::abs(now))) return true;
  }
  return false;
}

bool is_blurred(double depth) { return depth > -std::log(blurred_room); }

bool is_outside(SearchContext& context, const std::vector<double>& state) {
  const double margin = context.margin_at(state);
  if (!(margin < 0)) return false;
  double slack = 0;
  for (int i = 0; i < context.size(); ++i) {
    std::vector<double> moved = state;
    moved[i] += outside_slack * context.space.sizes[i];
    slack += std::abs(context.margin_at(moved) - margin);
  }
  return margin < -slack;
}

Attractor describe_until(const SearchContext& context, const Orbit& orbit, Fate fate, double time) {
  return describe_extent(context, orbit, fate, std::max(orbit.path.time(0), 0.0), time);
}

}  // namespace

bool Watch::Troughs::deepen(int count, double ratio) const {
  if (std::ssize(depths) < count) return false;
  return std::adjacent_find(depths.end() - count, depths.end(),
                            [&](double a, double b) { return b < ratio * a; }) == depths.end();
}

bool Watch::Troughs::deepen_without_end() const {
  if (depths.back() > abyss.depth && deepen(abyss.troughs, abyss_ratio)) return true;
  return std::ranges::any_of(heteroclinic_evidence, [&](const Evidence& evidence) {
    if (depths.back() < evidence.depth || !deepen(evidence.troughs, 1)) return false;
    const double* last = &depths.back();
    for (const double* depth = last - evidence.troughs + 3; depth <= last; ++depth) {
      if (depth[0] - depth[-1] < steady_increment * (depth[-1] - depth[-2])) return false;
    }
    return *last - last[1 - evidence.troughs] > least_deepening * *last;
  });
}

Attractor Watch::describe_heteroclinic(const SearchContext& context, const Orbit& orbit,
                                       const Troughs& troughs) const {
  const double from = std::max(troughs.ends[troughs.ends.size() - 2], orbit.path.time(0));
  Attractor cycle = describe_extent(context, orbit, Fate::heteroclinic, from, orbit.time);
  for (int i = 0; i < context.size(); ++i) {
    if (!troughs_[i].depths.empty()) (orbit.units[i] > 0 ? cycle.min : cycle.max)[i] = 0;
  }
  return cycle;
}

std::optional<Attractor> Watch::read(SearchContext& context, const Orbit& orbit) {
  troughs_.resize(context.size());
  crests_.resize(context.size());
  const int unread = static_cast<int>(std::min<long>(orbit.steps - steps_read_, orbit.path.pieces()));
  steps_read_ = orbit.steps;
  context.charge(4.0 * unread * context.size());
  for (int piece = orbit.path.pieces() - unread; piece < orbit.path.pieces(); ++piece) {
    if (auto fate = read_step(context, orbit, piece)) return fate;
  }
  return read_fault(context, orbit);
}

std::optional<Attractor> Watch::read_step(SearchContext& context, const Orbit& orbit, int piece) {
  const double time = orbit.path.time(piece + 1);
  const auto value = [&](int i) { return orbit.plain(context.flow, i, orbit.path.at(piece, i).end()); };
  int sunken = 0;
  for (int i = 0; i < context.size(); ++i) {
    const double held = orbit.path.at(piece, i).end();
    if (context.scale(i) == Scale::angle) continue;
    if (context.flow.coordinates[i].ceiling) {
      if (auto fate = read_crest(context, orbit, piece, i)) return fate;
    }
    if (context.scale(i) == Scale::logarithmic) {
      Troughs& troughs = troughs_[i];
      if (held < -trough_level) {
        troughs.current = std::max(troughs.current.value_or(0), -held);
        sunken += held < -singular_depth ? 1 : 0;
      } else if (troughs.current) {
        troughs.depths.push_back(*troughs.current);
        troughs.ends.push_back(time);
        troughs.current.reset();
        if (troughs.deepen_without_end()) return describe_heteroclinic(context, orbit, troughs);
      }
      const double size = context.space.sizes[i];
      if (held < 0 && size <= std::min(context.system.upper[i], context.space.escape[i])) continue;
    }
    const double x = value(i);
    const double slack = outside_slack * context.space.sizes[i];
    if (x < context.system.lower[i] - slack || x > context.system.upper[i] + slack) {
      return describe_until(context, orbit, Fate::leaves_domain, time);
    }
    const double bound = (orbit.steps - (orbit.path.pieces() - piece) < overshoot_steps ? overshoot : 1) *
                         context.space.escape[i];
    if (std::abs(x) > bound) return describe_until(context, orbit, Fate::unbounded, time);
  }
  // A fall that the past drives ends once the past has fallen too.
  const auto was_low = [&](int i) { return orbit.path.value(time - orbit.longest_lag, i) < -trough_level; };
  if (sunken == context.size() && std::ranges::all_of(context.delayed_states, was_low)) {
    const std::vector<double> origin(context.size());
    if (!context.is_defined_at(origin)) return describe_equilibrium(context, origin);
  }
  if (context.system.constraints.empty()) return {};
  std::vector<double> state(context.size());
  for (int i = 0; i < context.size(); ++i) state[i] = value(i);
  if (is_outside(context, state)) return describe_until(context, orbit, Fate::leaves_domain, time);
  return {};
}

// Once rounding hides how near to its ceiling a state comes, time after time, the orbit would seem periodic.
// It is judged by the crests before that.
std::optional<Attractor> Watch::read_crest(SearchContext& context, const Orbit& orbit, int piece, int state) {
  const simulation::Coordinate& coordinate = context.flow.coordinates[state];
  const double room =
      std::abs(coordinate.ceiling.value_or(0) - orbit.path.at(piece, state).end()) / coordinate.held_size();
  Troughs& crests = crests_[state];
  if (room < crest_room) crests.current = std::max(crests.current.value_or(0), -std::log(room));
  if (room < blurred_room && ++blurred_steps_ > most_blurred_steps)
    return describe_crests(context, orbit, crests);
  if (room < crest_room || !crests.current) return {};
  crests.depths.push_back(*std::exchange(crests.current, std::nullopt));
  crests.ends.push_back(orbit.path.time(piece + 1));
  if (std::ranges::count_if(crests.depths, is_blurred) < 2) return {};
  return describe_crests(context, orbit, crests);
}

Attractor Watch::describe_crests(const SearchContext& context, const Orbit& orbit, Troughs crests) const {
  std::erase_if(crests.depths, is_blurred);
  if (crests.deepen(2, crest_ratio)) return describe_heteroclinic(context, orbit, crests);
  Attractor attractor = describe_until(context, orbit, Fate::unknown, orbit.time);
  attractor.blurred = true;
  return attractor;
}

std::optional<Attractor> Watch::read_fault(SearchContext& context, const Orbit& orbit) const {
  const Path& path = orbit.path;
  const int half = static_cast<int>(std::min<long>(orbit.steps / 2, path.pieces()));
  const bool crawls =
      2 * half >= crawling_steps && orbit.time - path.time(path.pieces() - half) < crawling_time * orbit.time;
  if (!orbit.fault && !crawls) return {};
  for (int i = 0; i < context.size() && orbit.steps > 0; ++i) {
    // The clock cannot resolve the end of a trough that is deep enough.
    const Troughs& troughs = troughs_[i];
    if (troughs.deepen(2, abyss_ratio) && troughs.depths.back() > abyss.depth) {
      return describe_heteroclinic(context, orbit, troughs);
    }
    const auto size_at = [&](double held) { return std::abs(orbit.plain(context.flow, i, held)); };
    const double now = size_at(orbit.state[i]);
    if (context.scale(i) != Scale::angle && now > blow_up_size * context.space.sizes[i] &&
        now > blow_up_growth * size_at(path.at(path.pieces() - std::max(half, 1), i).start)) {
      return describe_until(context, orbit, Fate::unbounded, orbit.time);
    }
  }
  // Steps that fail where nothing is wrong with the rates tell nothing of the orbit.
  const bool is_stuck = crawls && !has_travelled(context, orbit, path.pieces() - half);
  const bool is_unexplained = !is_stuck && context.flow.lags.empty() && has_smooth_rates(context, orbit);
  return describe_until(context, orbit, is_unexplained ? Fate::unknown : Fate::undefined, orbit.time);
}

}  // namespace taufold::attractors

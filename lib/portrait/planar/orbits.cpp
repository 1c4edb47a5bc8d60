#include "portrait/planar/orbits.hpp"

#include <algorithm>

#include "geometry/noding.hpp"

namespace taufold::portrait {
namespace {

// Among closed orbits, a separatrix returns to a saddle. It misses that by about the square root of its
// error, which must be well within the saddle's neighbourhood. It begins this share of that neighbourhood
// away.
constexpr double returning_tolerance = 1e-10;
constexpr double separatrix_offset = 1e-3;
// A component of an eigenvector is zero, as along a face, if it is below this share of the other.
constexpr double zero_component = 1e-10;
constexpr double orbit_tolerance = 1e-7;
constexpr double traced_tolerance = 1e-8;
constexpr long most_orbit_steps = 60'000;
// A chord is halved while it misses by more than this share of a coordinate, down to this share of a step.
constexpr double chord_error = 2e-4;
constexpr double shortest_chord = 1.0 / 256;
// An orbit is left once it is so many windows away, or has turned so often outside the window.
constexpr double far_outside = 100;
constexpr int turns_outside = 6;
// A spiral is left once it is within this share of the window from its limit, or after so many turns. That
// of a stable manifold parts basins, and so goes on.
constexpr double spiral_end = 5e-4;
constexpr int unstable_turns = 8;
constexpr int stable_turns = 60;
// In unit coordinates, an orbit retraces itself if two of its highest or lowest points are this near, with
// least_loop between them.
constexpr double retraced_along = 1e-2;
constexpr double retraced_across = 2e-4;
constexpr double least_loop = 0.05;
constexpr int turning_samples = 16;

// In unit coordinates. Closed orbits are closed_spacing apart on their section. Other orbits begin where
// nothing is drawn within seed_room, and end in a cell of the occupancy grid that another line has entered.
constexpr double closed_spacing = 0.075;
constexpr double seed_room = 0.13;
constexpr int seed_grid = 30;
constexpr int occupancy_grid = 90;
constexpr int most_filling_orbits = 40;
constexpr double filling_overshoot = 0.5;
// In half turns.
constexpr int filling_turns = 7;
constexpr int filling_turns_back = 2;

// In logarithms one step may cover a long bend, so it is halved until chords follow it.
void append_step(Polyline& line, const Step& step, double from = 0, double to = 1) {
  const Vertex end = to == 1 ? step.to : step.at(to);
  const Vertex middle = step.at((from + to) / 2);
  const auto bends = [&](int k) {
    const double chord = (line.back()[k] + end[k]) / 2;
    return std::abs(middle[k] - chord) >
           chord_error * std::max(step.flow.size(k), step.flow.is_angle(k) ? 0 : std::abs(chord));
  };
  if (to - from > shortest_chord && (to - from == 1 || bends(0) || bends(1))) {
    append_step(line, step, from, (from + to) / 2);
    append_step(line, step, (from + to) / 2, to);
  } else {
    line.insert(line.end(), {middle, end});
  }
}

class TurnCount {
 public:
  /// The half turns so far.
  int see(const Step& step) {
    const double change = step.to[1] - step.from[1];
    count_ += change * last_ < 0 ? 1 : 0;
    last_ = change != 0 ? change : last_;
    return count_;
  }

 private:
  int count_ = 0;
  double last_ = 0;
};

/// Tells when an orbit runs through one of its own turning points again, as far as print can show. Further
/// turns would add nothing, and cross each other at every step.
class Retracing {
 public:
  /// The earlier point.
  std::optional<Vertex> see(const Step& step, const Window& window) {
    const Vertex from = window.to_unit(step.from);
    const Vertex to = window.to_unit(step.to);
    travelled_ += std::abs(to[0] - from[0]) + std::abs(to[1] - from[1]);
    const int count = turns_.see(step);
    if (std::exchange(count_, count) == count || window.excess(step.from) > 0) return {};
    const Vertex place = turning_point(step);
    for (const auto& [earlier, when] : places_) {
      const Vertex near = step.flow.beside(earlier, place);
      const bool is_same = std::abs(near[0] - place[0]) < retraced_along * window.sides[0].span() &&
                           std::abs(near[1] - place[1]) < retraced_across * window.sides[1].span();
      if (is_same && travelled_ - when > least_loop) return near;
    }
    places_.emplace_back(place, travelled_);
    return {};
  }

 private:
  // It lies in this step or the last.
  static Vertex turning_point(const Step& step) {
    const double sign = step.to[1] > step.from[1] ? 1 : -1;
    Step before = step;
    before.piece = std::max(step.piece - 1, 0);
    Vertex best = step.from;
    for (int k = 0; k < 2 * turning_samples; ++k) {
      const Vertex point = (k < turning_samples ? before : step)
                               .at(static_cast<double>(k % turning_samples) / turning_samples);
      if (sign * point[1] < sign * best[1]) best = point;
    }
    return best;
  }

  TurnCount turns_;
  int count_ = 0;
  double travelled_ = 0;
  std::vector<std::pair<Vertex, double>> places_;
};

class Filler {
 public:
  Filler(LimitSets& sets, const Window& window)
      : sets_(sets), window_(window), occupied_(occupancy_grid * occupancy_grid) {
    for (int k = 0; k < seed_grid * seed_grid; ++k) {
      const int row = k / seed_grid;
      const Vertex unit{(k % seed_grid + 0.43) / seed_grid, (row + 0.57) / seed_grid};
      // Seeds keep away from the edges as if from lines at twice the distance.
      const double edge = std::min({unit[0], unit[1], 1 - unit[0], 1 - unit[1]});
      if (sets.flow.contains(window.from_unit(unit))) seeds_.push_back({unit, seed_room + edge});
    }
  }

  void occupy(const Polyline& line) {
    for (std::size_t k = 1; k < line.size(); ++k) {
      const double length = std::hypot(line[k][0] - line[k - 1][0], line[k][1] - line[k - 1][1]);
      const int parts = 1 + static_cast<int>(2 * length * occupancy_grid);
      for (int part = 0; part <= parts; ++part) {
        const double share = static_cast<double>(part) / parts;
        const Vertex unit{std::lerp(line[k - 1][0], line[k][0], share),
                          std::lerp(line[k - 1][1], line[k][1], share)};
        if (std::exchange(occupied_[cell_of(unit)], 1) != 0) continue;
        marks_.push_back(unit);
        for (Seed& seed : seeds_) seed.room = std::min(seed.room, gap(seed.unit, unit));
      }
    }
  }

  std::vector<PlanarOrbit> run(std::optional<Vertex> first_seed) {
    for (const Trap& trap : sets_.traps) {
      if (trap.limit.kind == Limit::Kind::closed && trap.time == Time::forward) add_family(trap);
    }
    if (first_seed && orbits_.empty()) add_from(*first_seed, false);
    for (int k = 0; k < most_filling_orbits && !seeds_.empty() && !sets_.flow.subject.cancelled(); ++k) {
      Seed& seed = *std::ranges::max_element(seeds_, {}, &Seed::room);
      if (std::exchange(seed.room, 0) < seed_room) break;
      add_from(window_.from_unit(seed.unit), true);
    }
    return std::move(orbits_);
  }

 private:
  struct Seed {
    Vertex unit;
    double room;
  };

  static double gap(Vertex a, Vertex b) { return std::sqrt(geometry::squared_distance(a, b)); }
  static int cell_of(Vertex unit) {
    const auto index = [](double share) {
      return std::min(static_cast<int>(share * occupancy_grid), occupancy_grid - 1);
    };
    return index(unit[1]) * occupancy_grid + index(unit[0]);
  }

  void keep(PlanarOrbit orbit) {
    for (const Polyline& piece : window_.pieces(orbit.points)) occupy(piece);
    orbits_.push_back(std::move(orbit));
  }

  void add_closed(const Section& section, double y) {
    if (auto loop = loop_from(sets_.flow, section, y, Time::forward))
      keep({std::move(loop->points), {Limit::Kind::closed}});
  }

  // Another section may have met the same family, whose orbits then leave no room.
  void add_family(const Trap& trap) {
    const Extent side = window_.sides[1];
    const Extent y{std::max(trap.y.low, side.low), std::min(trap.y.high, side.high)};
    const double gaps = std::round(y.span() / side.span() / closed_spacing);
    const std::vector<Vertex> earlier = marks_;
    for (int k = 1; k < gaps; ++k) {
      const double height = std::lerp(y.low, y.high, k / gaps);
      const Vertex unit =
          window_.to_unit(sets_.flow.beside({trap.section.x, height}, window_.from_unit({0.5, 0.5})));
      if (std::ranges::none_of(earlier, [&](Vertex mark) { return gap(mark, unit) < 0.6 * closed_spacing; }))
        add_closed(trap.section, height);
    }
  }

  Polyline half_from(Vertex seed, Time time) {
    Polyline line{seed};
    TurnCount turns;
    LimitWatch watch(sets_, time, LimitWatch::Saddles::passed);
    sets_.flow.follow(seed, time, orbit_tolerance, most_orbit_steps / 10, [&](const Step& step) {
      watch.see(step);
      const std::size_t first = line.size();
      append_step(line, step);
      for (std::size_t k = first; k < line.size(); ++k) {
        const Vertex unit = window_.to_unit(line[k]);
        const bool is_inside = unit[0] >= 0 && unit[0] <= 1 && unit[1] >= 0 && unit[1] <= 1;
        if (is_inside ? occupied_[cell_of(unit)] == 0 : window_.excess(line[k]) < filling_overshoot) continue;
        line.resize(k + 1);
        return false;
      }
      return !watch.end && std::abs(step.to[0] - seed[0]) < 2 * window_.sides[0].span() &&
             turns.see(step) < (time == Time::forward ? filling_turns : filling_turns_back);
    });
    return line;
  }

  void add_from(Vertex seed, bool both_ways) {
    LimitWatch watch(sets_, Time::forward, LimitWatch::Saddles::passed);
    const Limit limit = watch.conclude(
        sets_.flow.follow(seed, Time::forward, orbit_tolerance, most_orbit_steps / 10, [&](const Step& step) {
          watch.see(step);
          return !watch.limit;
        }));
    if (limit.kind == Limit::Kind::closed)
      return add_closed(watch.trap->section, watch.crossings[0].place[1]);
    Polyline line = both_ways ? half_from(seed, Time::backward) : Polyline{seed};
    std::ranges::reverse(line);
    line.pop_back();
    std::ranges::copy(half_from(seed, Time::forward), std::back_inserter(line));
    keep({std::move(line), limit});
  }

  LimitSets& sets_;
  const Window& window_;
  std::vector<char> occupied_;
  std::vector<Vertex> marks_;
  std::vector<Seed> seeds_;
  std::vector<PlanarOrbit> orbits_;
};

}  // namespace

PlanarOrbit trace_orbit(LimitSets& sets, Vertex start, Time time, LimitWatch::Saddles saddles,
                        const std::optional<Window>& window, int most_turns) {
  PlanarOrbit orbit{{start}};
  LimitWatch watch(sets, time, saddles);
  TurnCount turns;
  Retracing retracing;
  int last_seen = 0;
  const auto goes_on = [&](const Step& step) {
    const std::size_t before = orbit.points.size();
    append_step(orbit.points, step);
    watch.see(step);
    if (watch.end || watch.limit == Limit{Limit::Kind::heteroclinic}) return false;
    if (!window) return watch.crossings.size() < 2;
    const int count = turns.see(step);
    const double excess = window->excess(step.to);
    if (excess <= 0) last_seen = count;
    if (excess > far_outside || count > last_seen + turns_outside) return false;
    const std::optional<Vertex> earlier = retracing.see(step, *window);
    if (watch.trap == nullptr || watch.trap->limit.kind == Limit::Kind::escape) {
      orbit.target = earlier;
      return !earlier;
    }
    if (earlier) most_turns = 0;
    if (watch.trap->limit.kind == Limit::Kind::closed) return watch.crossings.size() < 2;
    const Vertex place = watch.crossings.back().place;
    if (watch.crossings.back().time < step.time(0)) return true;
    if (std::abs(place[1] - watch.trap->target) > spiral_end * window->sides[1].span() &&
        std::ssize(watch.crossings) <= most_turns)
      return true;
    orbit.points.resize(before);
    orbit.points.push_back(place);
    orbit.target = {place[0], watch.trap->target};
    return false;
  };
  const auto is_closed = [](const Trap& trap) { return trap.limit.kind == Limit::Kind::closed; };
  const double tolerance =
      std::ranges::any_of(sets.traps, is_closed) ? returning_tolerance : traced_tolerance;
  orbit.limit = watch.conclude(sets.flow.follow(start, time, tolerance, most_orbit_steps, goes_on));
  if (watch.end) orbit.points.push_back(*watch.end);
  return orbit;
}

std::vector<PlanarOrbit> separatrices(LimitSets& sets, const RestPoint& saddle, Time time,
                                      const std::optional<Window>& window) {
  PlanarFlow& flow = sets.flow;
  // In units of the sizes.
  const std::array<Vertex, 2> j = flow.jacobian(saddle.place);
  const double b = j[0][1] * flow.size(1) / flow.size(0);
  const double c = j[1][0] * flow.size(0) / flow.size(1);
  const double half = (j[0][0] - j[1][1]) / 2;
  const double root = std::sqrt(half * half + b * c) * (time == Time::forward ? 1 : -1);
  Vertex direction = half * root > 0 ? Vertex{half + root, c} : Vertex{b, root - half};
  const double length = std::max(std::abs(direction[0]), std::abs(direction[1]));
  for (double& component : direction)
    component = std::abs(component) > zero_component * length ? component / length : 0;

  std::vector<PlanarOrbit> branches;
  for (const double side : {1.0, -1.0}) {
    const double offset = side * separatrix_offset * saddle.radius;
    const Vertex start{saddle.place[0] + offset * direction[0] * flow.size(0),
                       saddle.place[1] + offset * direction[1] * flow.size(1)};
    if (!flow.contains(start) || flow.subject.cancelled()) continue;
    branches.push_back(trace_orbit(sets, start, time, LimitWatch::Saddles::reached, window,
                                   time == Time::forward ? unstable_turns : stable_turns));
    branches.back().points.insert(branches.back().points.begin(), saddle.place);
  }
  return branches;
}

std::vector<PlanarOrbit> filling_orbits(LimitSets& sets, const Window& window,
                                        std::span<const Polyline> drawn, std::optional<Vertex> first_seed) {
  Filler filler(sets, window);
  for (const Polyline& line : drawn) filler.occupy(line);
  return filler.run(first_seed);
}

}  // namespace taufold::portrait

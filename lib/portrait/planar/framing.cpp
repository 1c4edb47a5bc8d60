#include "portrait/planar/framing.hpp"

#include <algorithm>
#include <numbers>

#include "portrait/planar/contours.hpp"
#include "portrait/planar/orbits.hpp"

namespace taufold::portrait {
namespace {

// As shares of what is to be held: the room beyond an equilibrium, and beyond a cycle or a separatrix.
constexpr double room_at_equilibria = 0.3;
constexpr double room_at_orbits = 0.18;
// Orbits about a population's focus or centre are shown up to this many times its value.
constexpr double room_to_turn = 2.2;
// A population is shown from zero if that widens its side by at most this factor.
constexpr double widening_to_zero = 2;
// The turns of nullclines are sought so many sizes around the equilibria, on a coarse grid.
constexpr double knee_reach = 3;
constexpr int knee_cells = 60;
// An extent is a single value if its span is <= single_value * size.
constexpr double single_value = 1e-6;

using Box = std::array<Extent, 2>;

void include(Box& box, Vertex point) {
  for (int k = 0; k < 2; ++k) box[k].add(point[k]);
}

// A state is a population if it stays positive, and no equilibrium is negative in it.
std::array<bool, 2> populations_of(const LimitSets& sets, const Box& held) {
  const bool any_present = held[0].high > 0 || held[1].high > 0;
  std::array<bool, 2> populations{};
  for (int k = 0; k < 2; ++k) populations[k] = sets.flow.stays_positive(k) && held[k].low >= 0 && any_present;
  for (int k = 0; k < 2; ++k) populations[k] = populations[k] && (held[k].high > 0 || populations[1 - k]);
  return populations;
}

// An excitable system has one equilibrium, and its excursions go round the knees of a nullcline.
void include_knees(LimitSets& sets, const std::array<bool, 2>& populations, Box& held) {
  PlanarFlow& flow = sets.flow;
  Window around;
  for (int k = 0; k < 2; ++k) {
    const double reach = knee_reach * std::max(flow.size(k), held[k].span());
    around.sides[k] = {std::max(held[k].low - reach, populations[k] ? 0 : flow.bounds(k).low),
                       std::min(held[k].high + reach, flow.bounds(k).high)};
  }
  for (int coordinate = 0; coordinate < 2; ++coordinate) {
    for (const Polyline& line : nullclines(flow, coordinate, around, knee_cells)) {
      const Polyline corners = simplified(line);
      for (std::size_t n = 1; n + 1 < corners.size(); ++n) {
        const int k = 1 - coordinate;
        if ((corners[n][k] - corners[n - 1][k]) * (corners[n + 1][k] - corners[n][k]) < 0)
          include(held, around.from_unit(corners[n]));
      }
    }
  }
}

}  // namespace

Window choose_window(LimitSets& sets) {
  PlanarFlow& flow = sets.flow;
  const Subject& subject = flow.subject;
  Box points;
  for (const RestPoint& rest : sets.rests) include(points, rest.place);
  for (const NamedValues& orbit : subject.orbits) include(points, flow.vertex(subject.start(orbit)));
  Box orbits;
  if (subject.system.has_initial_values)
    include(sets.rests.empty() ? points : orbits, flow.vertex(subject.start({})));
  for (int k = 0; k < 2; ++k) {
    if (!(points[k].span() >= 0)) points[k].add(std::clamp(0.0, flow.bounds(k).low, flow.bounds(k).high));
  }
  const std::array<bool, 2> populations = populations_of(sets, points);
  for (const PlanarCycle& cycle : sets.cycles) {
    for (const Vertex& point : cycle.loop.points) include(orbits, point);
  }
  const auto include_bounded = [&](const PlanarOrbit& orbit) {
    if (orbit.limit.kind == Limit::Kind::escape || orbit.limit.kind == Limit::Kind::unknown) return;
    for (const Vertex& point : orbit.points) {
      if ((!populations[0] || point[0] >= 0) && (!populations[1] || point[1] >= 0)) include(orbits, point);
    }
  };
  for (const RestPoint& rest : sets.rests) {
    if (rest.type == EquilibriumType::saddle)
      std::ranges::for_each(separatrices(sets, rest, Time::forward, {}), include_bounded);
    const bool turns =
        rest.type == EquilibriumType::centre || (sets.rests.size() == 1 && sets.cycles.empty());
    for (int k = 0; k < 2 && turns; ++k) {
      if (populations[k]) orbits[k].add(room_to_turn * rest.place[k]);
    }
  }
  std::vector<NamedValues> starts = subject.orbits;
  if (starts.empty() && subject.system.has_initial_values) starts.emplace_back();
  for (const NamedValues& start : starts)
    include_bounded(trace_orbit(sets, flow.vertex(subject.start(start)), Time::forward,
                                LimitWatch::Saddles::passed, {}, 0));
  if (sets.cycles.empty() && sets.rests.size() == 1 && !flow.is_cylinder)
    include_knees(sets, populations, points);

  Window window{.is_cylinder = flow.is_cylinder};
  for (int k = 0; k < 2; ++k) {
    Extent held = points[k];
    held.add(orbits[k].low);
    held.add(orbits[k].high);
    const bool is_single = held.span() <= single_value * flow.size(k);
    const double span = is_single ? flow.size(k) / room_at_equilibria : held.span();
    Extent side{points[k].low - room_at_equilibria * span, points[k].high + room_at_equilibria * span};
    // On a cylinder, the orbits that go over the top need room too.
    const double room = (flow.is_cylinder || !populations[k] ? 1.6 : 0.8) * room_at_orbits * span;
    side.add(orbits[k].low - room);
    side.add(orbits[k].high + room);
    if (populations[k] && side.high <= widening_to_zero * side.span()) side.low = 0;
    const Extent bounds = flow.bounds(k);
    // A share is shown whole.
    if (bounds.span() <= widening_to_zero * side.span()) side = bounds;
    side = {std::max(side.low, bounds.low), std::min(side.high, bounds.high)};
    window.sides[k] = flow.is_angle(k) ? Extent{-2 * std::numbers::pi, 2 * std::numbers::pi} : side;
  }
  return window;
}

}  // namespace taufold::portrait

#include "portrait/planar/limit_sets.hpp"

#include <algorithm>

namespace taufold::portrait {
namespace {

// The neighbourhood of an equilibrium reaches widest_radius, and at most this share of the way to the next
// equilibrium or cycle.
constexpr double widest_radius = 1e-3;
constexpr double radius_share = 0.02;
// Within this share of it, the rest of an orbit is too short to see.
constexpr double end_share = 1e-2;
// An orbit tends to a degenerate equilibrium if it stays in its neighbourhood for so many steps, and to a
// loop of separatrices if it passes through those of saddles so often.
constexpr int steps_at_degenerate = 60;
constexpr int passages_of_a_loop = 14;
constexpr double limit_tolerance = 1e-6;
constexpr long most_limit_steps = 40'000;

// Closed orbits are a family if they fill more than this share of their distance from the centre, and make
// an equilibrium a centre if they reach centre_reach * size. Fewer are a cycle or a focus that barely
// attracts.
constexpr double family_width = 0.3;
constexpr double centre_reach = 0.2;
// Two loops are one cycle if their periods and heights agree to this share.
constexpr double same_loop = 1e-4;
// The trap of a cycle reaches at least this share of the size to either side: the error of an orbit on it.
constexpr double least_trap = 1e-5;

Extent heights_of(const Loop& loop) {
  Extent extent;
  for (const Vertex& point : loop.points) extent.add(point[1]);
  return extent;
}

// The last sample, going one way from `first`, up to which all drift alike on loops about the same
// equilibria. No equilibrium lies between such loops, so nothing can turn an orbit aside.
std::size_t end_of_run(const ReturnMap& map, std::size_t first, int direction) {
  const std::vector<Return>& samples = map.samples;
  std::size_t last = first;
  for (std::size_t next = first + direction; next < samples.size(); next += direction) {
    if (samples[next].drift != samples[first].drift || !samples[next].is_like(samples[first])) break;
    last = next;
  }
  return last;
}

}  // namespace

LimitSets::LimitSets(PlanarFlow& planar, std::span<const PortraitEquilibrium> equilibria) : flow(planar) {
  for (std::size_t k = 0; k < equilibria.size(); ++k)
    rests.push_back({flow.vertex(flow.subject.equilibria[k].state), equilibria[k].type, widest_radius});
  for (RestPoint& rest : rests) {
    for (const RestPoint& other : rests) {
      if (&other != &rest)
        rest.radius = std::min(rest.radius, radius_share * flow.distance(rest.place, other.place));
    }
  }
  bool scanned = false;
  for (std::size_t k = 0; k < rests.size(); ++k) {
    const Vertex place = rests[k].place;
    const auto is_on_edge = [&](int i) {
      return (place[i] == 0 && flow.is_proportional(i)) || place[i] == flow.bounds(i).low ||
             place[i] == flow.bounds(i).high;
    };
    if (rests[k].type == EquilibriumType::saddle || is_on_edge(0) || is_on_edge(1)) continue;
    for (const ReturnMap& map : return_maps(flow, rests, place)) examine(map, k);
    scanned = true;
  }
  if (flow.is_cylinder && !scanned) {
    // Off the round numbers, at which a cycle may run straight round.
    const Extent bounds = flow.bounds(1);
    const Vertex centre{1, std::clamp(-0.137 * flow.size(1), bounds.low, bounds.high)};
    for (const ReturnMap& map : return_maps(flow, rests, centre)) examine(map, {});
  }
  for (RestPoint& rest : rests) {
    for (const PlanarCycle& cycle : cycles) {
      for (const Vertex& point : cycle.loop.points)
        rest.radius = std::min(rest.radius, radius_share * flow.distance(rest.place, point));
    }
  }
}

void LimitSets::examine(const ReturnMap& map, std::optional<std::size_t> centre) {
  const std::vector<Return>& samples = map.samples;
  const std::size_t first_trap = traps.size();
  if (!map.is_resolved) doubts.push_back({map.section.x, samples.front().y});
  const bool begins_at_centre = centre && map.section.y.low == rests[*centre].place[1];
  for (std::size_t k = begins_at_centre ? examine_centre(map, *centre) : 0; k < samples.size(); ++k) {
    if (samples[k].drift == Return::Drift::closed) {
      const std::size_t first = std::exchange(k, end_of_run(map, k, 1));
      examine_closed(map, first, k);
    } else if (k > 0 && samples[k].drifts() && samples[k - 1].drifts() &&
               samples[k].is_like(samples[k - 1]) && samples[k].drift != samples[k - 1].drift) {
      add_cycle(map, k - 1, k);
    }
  }
  constexpr double endless = std::numeric_limits<double>::infinity();
  const auto add_escape = [&](const Return& outermost, Return::Drift outward, Extent y) {
    if (outermost.drifts())
      traps.push_back({map.section,
                       y,
                       outermost.drift == outward ? Time::forward : Time::backward,
                       {Limit::Kind::escape}});
  };
  if (map.reaches_far)
    add_escape(samples.back(), Return::Drift::up,
               {samples[end_of_run(map, samples.size() - 1, -1)].y, endless});
  if (map.begins_far)
    add_escape(samples.front(), Return::Drift::down, {-endless, samples[end_of_run(map, 0, 1)].y});
  // Orbits that leave a cycle or a focus too slowly to be seen go where those beside them go.
  const std::span own = std::span(traps).subspan(first_trap);
  std::vector<std::pair<Trap*, double>> wider;
  for (Trap& trap : own) {
    for (const Trap& source : own) {
      const bool is_source =
          source.limit.kind == Limit::Kind::cycle || source.limit.kind == Limit::Kind::equilibrium;
      if (is_source && source.time != trap.time && source.y.low <= trap.y.high && trap.y.low <= source.y.high)
        wider.emplace_back(&trap, source.target);
    }
  }
  for (const auto& [trap, source] : wider) trap->y.add(source);
}

// Returns the first sample that is not explained by the equilibrium.
std::size_t LimitSets::examine_centre(const ReturnMap& map, std::size_t centre) {
  const std::vector<Return>& samples = map.samples;
  RestPoint& rest = rests[centre];
  if (samples[0].drift == Return::Drift::none || samples[0].enclosed != enclosing(centre)) return 0;
  const std::size_t first = samples[0].drifts() ? 0 : end_of_run(map, 0, 1) + 1;
  const double height = rest.place[1];
  if (first > 0 && (first == samples.size() || !samples[first].is_like(samples[0]) ||
                    samples[first - 1].y - height > centre_reach * flow.size(1))) {
    if (rest.type == EquilibriumType::degenerate) rest.type = EquilibriumType::centre;
    for (const Time time : {Time::forward, Time::backward})
      traps.push_back({map.section, {height, samples[first - 1].y}, time, {Limit::Kind::closed}});
    return first;
  }
  const Time time = samples[first].drift == Return::Drift::down ? Time::forward : Time::backward;
  if (rest.type == EquilibriumType::degenerate)
    rest.type = time == Time::forward ? EquilibriumType::stable_focus : EquilibriumType::unstable_focus;
  if (!rest.attracts(time)) doubts.push_back(rest.place);
  traps.push_back({map.section,
                   {height, samples[end_of_run(map, first, 1)].y},
                   time,
                   {Limit::Kind::equilibrium, centre},
                   height});
  return first;
}

void LimitSets::examine_closed(const ReturnMap& map, std::size_t first, std::size_t last) {
  const std::vector<Return>& samples = map.samples;
  const auto drifts_beside = [&](std::size_t k) {
    return k < samples.size() && samples[k].drifts() && samples[k].is_like(samples[first]);
  };
  const double width = samples[last].y - samples[first].y;
  const double reach = std::min(samples[last].y - map.section.y.low, map.section.y.high - samples[first].y);
  if (drifts_beside(first - 1) && drifts_beside(last + 1) && width < family_width * reach) {
    if (samples[first - 1].drift != samples[last + 1].drift) return add_cycle(map, first - 1, last + 1);
    doubts.push_back({map.section.x, samples[first].y});
  }
  Extent y{samples[first].y, samples[last].y};
  if (first == 0) y.low = map.section.y.low;
  if (last + 1 == samples.size()) y.high = map.section.y.high;
  for (const Time time : {Time::forward, Time::backward})
    traps.push_back({map.section, y, time, {Limit::Kind::closed}});
}

void LimitSets::add_cycle(const ReturnMap& map, std::size_t below, std::size_t above) {
  const std::vector<Return>& samples = map.samples;
  const bool is_stable = samples[below].drift == Return::Drift::up;
  const Time time = is_stable ? Time::forward : Time::backward;
  const double y =
      above - below > 1 ? samples[(below + above) / 2].y : (samples[below].y + samples[above].y) / 2;
  std::optional<Loop> loop = loop_from(flow, map.section, y, time);
  if (!loop) return doubts.push_back({map.section.x, y});
  const Extent heights = heights_of(*loop);
  const double period = loop->times.back();
  const auto known = std::ranges::find_if(cycles, [&](const PlanarCycle& other) {
    // The rows miss the extrema by more than the error of the steps.
    const Extent others = heights_of(other.loop);
    return other.is_stable == is_stable && other.enclosed == samples[below].enclosed &&
           std::abs(other.loop.times.back() - period) <= same_loop * period &&
           std::abs(others.low - heights.low) + std::abs(others.high - heights.high) <=
               10 * same_loop * (heights.span() + least_trap * flow.size(1));
  });
  const auto index = static_cast<std::size_t>(known - cycles.begin());
  if (known == cycles.end()) cycles.push_back({*std::move(loop), is_stable, samples[below].enclosed});
  const double least = least_trap * std::min(flow.size(1), heights.span());
  const Extent reach{std::min(samples[end_of_run(map, below, -1)].y, y - least),
                     std::max(samples[end_of_run(map, above, 1)].y, y + least)};
  traps.push_back({map.section, reach, time, {Limit::Kind::cycle, index}, y});
}

Limit LimitSets::limit_of(Vertex start) {
  LimitWatch watch(*this, Time::forward, LimitWatch::Saddles::passed);
  return watch.conclude(
      flow.follow(start, Time::forward, limit_tolerance, most_limit_steps, [&](const Step& step) {
        watch.see(step);
        return !watch.limit;
      }));
}

void LimitWatch::see(const Step& step) {
  last_ = step.to;
  see_traps(step);
  const auto is_near = [&](const RestPoint& rest) {
    return sets_.flow.distance(rest.place, step.to) <= rest.radius;
  };
  const auto rest = std::ranges::find_if(sets_.rests, is_near);
  if (rest != sets_.rests.end()) see_rest(step, rest - sets_.rests.begin());
  is_near_ = rest != sets_.rests.end();
  has_left_ = has_left_ || !is_near_;
}

void LimitWatch::see_traps(const Step& step) {
  for (const Trap& each : sets_.traps) {
    if (each.time != time_ || (trap != nullptr && trap != &each)) continue;
    // Finding the crossing is dear, and no step bends by as much as its own size.
    const double slack =
        std::abs(step.to[1] - step.from[1]) + sets_.flow.distance(step.from, step.to) * sets_.flow.size(1);
    if (step.to[1] < each.y.low - slack || step.to[1] > each.y.high + slack) continue;
    const std::optional<Crossing> crossing = step.crossing(each.section.x);
    if (!crossing || !each.y.holds(crossing->place[1]) ||
        crossing->rightward != (each.section.rightward == (time_ == Time::forward)))
      continue;
    trap = &each;
    limit = each.limit;
    crossings.push_back(*crossing);
  }
}

void LimitWatch::see_rest(const Step& step, std::size_t index) {
  const PlanarFlow& flow = sets_.flow;
  const RestPoint& rest = sets_.rests[index];
  steps_near_ = is_near_ ? steps_near_ + 1 : 0;
  bool ends = false;
  if (rest.attracts(time_)) {
    limit = {Limit::Kind::equilibrium, index};
    ends = flow.distance(rest.place, step.to) <= end_share * rest.radius;
  } else if (rest.type == EquilibriumType::saddle) {
    // A population comes back from any depth, unless it is absent.
    const auto comes_back = [&](int k) {
      return flow.is_proportional(k) && rest.place[k] == 0 && step.to[k] != 0 &&
             (sets_.flow.jacobian(rest.place)[k][k] > 0) == (time_ == Time::forward);
    };
    ends = saddles_ == Saddles::reached && has_left_ && !comes_back(0) && !comes_back(1);
    passages_ += is_near_ ? 0 : 1;
    if (passages_ >= passages_of_a_loop && !limit) limit = {Limit::Kind::heteroclinic};
  } else if (rest.type == EquilibriumType::degenerate) {
    ends = steps_near_ >= steps_at_degenerate &&
           flow.distance(rest.place, step.to) <= flow.distance(rest.place, step.from);
  }
  if (!ends) return;
  limit = {Limit::Kind::equilibrium, index};
  end = flow.beside(rest.place, step.to);
}

Limit LimitWatch::conclude(Halt halt) {
  if (limit) return *limit;
  if (halt != Halt::rested) return {halt == Halt::escaped ? Limit::Kind::escape : Limit::Kind::unknown};
  const auto is_here = [&](Vertex place) { return sets_.flow.distance(place, last_) <= widest_radius; };
  const auto rest = std::ranges::find_if(sets_.rests, is_here, &RestPoint::place);
  if (rest != sets_.rests.end())
    return {Limit::Kind::equilibrium, static_cast<std::size_t>(rest - sets_.rests.begin())};
  std::vector<Vertex>& others = sets_.other_rests;
  const auto index = static_cast<std::size_t>(std::ranges::find_if(others, is_here) - others.begin());
  if (index == others.size()) others.push_back(last_);
  return {Limit::Kind::rest, index};
}

}  // namespace taufold::portrait

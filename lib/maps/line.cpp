// The diagram of a map in one parameter.
#include "maps/line.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <map>
#include <set>

#include "maps/coefficients.hpp"
#include "maps/commands.hpp"

namespace taufold::maps {
namespace {

constexpr int fixed_point_searches = 13;
constexpr int roaming_starts = 24;
// An orbit that the search finds is followed up to short_period. Up to longest_followed, it must be marked or
// last from one value to the next: chaos holds windows without number.
constexpr int short_period = 12;
constexpr int longest_followed = 64;
// The doublings of such an orbit are followed too up to this period.
constexpr int longest_doubled = 8;
constexpr int longest_switched = 1024;
// The values of the orbit diagram, unless they are given: fewer for a large map.
constexpr int usual_values = 500;
constexpr int fewest_values = 100;
constexpr int usual_coordinates = 4;
constexpr int values_of_own_choice = 48;
constexpr std::size_t shown_points = 160;
constexpr std::size_t most_borders_named = 6;
// Beside a bifurcation an orbit settles very slowly, which explains so many undecided values in a row.
constexpr int most_undecided_in_a_row = 2;

bool lasts(const std::vector<Site>& sites, std::size_t index, int period) {
  const auto has_period = [&](std::size_t k) {
    return k < sites.size() && std::ranges::any_of(sites[k].fates, [&](const Fate& fate) {
             return fate.orbit && fate.orbit->period == period;
           });
  };
  return has_period(index - 1) || has_period(index + 1);
}

// The first point is where figures put a label.
Orbit from_highest_point(const Context& context, Orbit orbit) {
  int highest = 0;
  for (int j = 1; j < orbit.period; ++j) {
    if (orbit.u[j * context.size()] > orbit.u[highest * context.size()]) highest = j;
  }
  std::rotate(orbit.u.data(), orbit.u.data() + highest * context.size(),
              orbit.u.data() + orbit.period * context.size());
  return orbit;
}

std::vector<double> values_to_search(const Context& context) {
  const curves::Study& study = context.study;
  const Range& range = study.settings.vary.front();
  const int count = study.settings.attractors.value_or(
      std::clamp(usual_values * usual_coordinates / context.size(), fewest_values, usual_values));
  std::set<double> values;
  for (int k = 0; k < count; ++k)
    values.insert(
        std::clamp(curves::value_at(range, count == 1 ? 0.5 : k / (count - 1.0)), range.low, range.high));
  if (count < fewest_values) {
    for (const double value : curves::sample_values(range, values_of_own_choice)) values.insert(value);
  }
  for (const curves::Mark& mark : study.marks) values.insert(mark.value);
  return {values.begin(), values.end()};
}

Attractor describe_fate(Context& context, const Site& site, const Fate& fate) {
  const std::size_t states = context.study.system.reported.size();
  const std::size_t size = context.size();
  const std::size_t count = fate.points.size() / size;
  Attractor attractor{.parameters = site.parameters,
                      .kind = fate.kind,
                      .min = std::vector<double>(states, INFINITY),
                      .max = std::vector<double>(states, -INFINITY),
                      .lyapunov = fate.exponent,
                      .lyapunov_error = fate.exponent_error};
  if (count > 1) attractor.peaks.resize(states);
  context.map.set_parameters(site.parameters);
  std::vector<double> values;
  for (std::size_t j = 0; j < count; ++j) {
    values.assign(&fate.points[j * size], &fate.points[j * size] + size);
    context.map.wrap(values);
    if (std::ssize(context.study.system.reported) > context.map.states())
      values = context.map.outputs(values);
    for (std::size_t i = 0; i < states; ++i) {
      attractor.min[i] = std::min(attractor.min[i], values[i]);
      attractor.max[i] = std::max(attractor.max[i], values[i]);
      if (count > 1 && (j + shown_points >= count || fate.kind == AttractorKind::cycle))
        attractor.peaks[i].push_back(values[i]);
    }
  }
  return attractor;
}

void publish_attractors(Context& context, const Branches& branches, const Site& site, Result& result) {
  const std::size_t before = result.attractors.size();
  // With hundreds of branches, solving for them all takes long.
  const bool has_time = !context.study.cancelled();
  const auto known =
      has_time ? branches.orbits_at(site.parameters[0], false) : std::vector<Branches::Solved>();
  for (const auto& [orbit, trace] : known) {
    const std::optional<Fate> fate = fate_of(context, orbit);
    if (!fate) continue;
    result.attractors.push_back(describe_fate(context, site, *fate));
    result.attractors.back().branch = static_cast<int>(trace) + 1;
  }
  for (const Fate& fate : site.fates) {
    const auto is_same = [&](const Branches::Solved& other) {
      return fate.orbit && context.distance(other.orbit, *fate.orbit) <= same_orbit;
    };
    if (std::ranges::any_of(known, is_same)) continue;
    result.attractors.push_back(describe_fate(context, site, fate));
    if (const auto trace = fate.orbit && has_time ? branches.find(*fate.orbit) : std::nullopt)
      result.attractors.back().branch = static_cast<int>(*trace) + 1;
  }
  // Some far start escapes from most maps, which is no news.
  if (site.initial_values_escape || (result.attractors.size() == before && !context.study.cancelled()))
    result.attractors.push_back({.parameters = site.parameters, .kind = AttractorKind::unbounded});
}

// A value is undecided if all that is listed there is unknown.
void report_unknowns(const curves::Study& study, Result& result) {
  std::map<double, bool> decided;
  std::set<double> unsettled;
  for (const Attractor& each : result.attractors) {
    const bool is_known = each.kind != AttractorKind::unknown;
    decided[each.parameters[0]] |= is_known;
    if (!is_known) unsettled.insert(each.parameters[0]);
  }
  if (unsettled.empty()) return;
  std::string place = "at " + study.describe(std::array{*unsettled.begin()});
  if (unsettled.size() > 1)
    place += fmt::format(" and {} more of the values, up to {:g}", unsettled.size() - 1, *unsettled.rbegin());
  int in_a_row = 0;
  for (const auto& [value, is_decided] : decided) {
    in_a_row = is_decided ? 0 : in_a_row + 1;
    if (in_a_row > most_undecided_in_a_row)
      return results::warn(result, "iteration could not tell what the orbits tend to " + place);
  }
  result.notes.push_back("some orbits had not settled " + place);
}

bool preserves_volume(const std::vector<Trace>& traces) {
  const auto is_neutral = [](const Solution& row) {
    double sum = 0;
    for (const Complex multiplier : row.multipliers) sum += growth(multiplier);
    return std::abs(sum) <= on_circle;
  };
  return !traces.empty() && std::ranges::all_of(traces, [&](const Trace& trace) {
    return trace.family.period > 1 || std::ranges::all_of(trace.rows, is_neutral);
  });
}

void note_borders(const curves::Study& study, const std::vector<Trace>& traces, Result& result) {
  std::vector<std::string> places;
  for (std::size_t k = 0; k < traces.size(); ++k) {
    for (const std::vector<double>& border : traces[k].borders) {
      const std::string place = fmt::format("branch {} at {}", k + 1, study.describe(border));
      if (std::ranges::count(places, place) == 0) places.push_back(place);
    }
  }
  if (places.empty()) return;
  const std::size_t more = places.size() - std::min(places.size(), most_borders_named);
  places.resize(places.size() - more);
  result.notes.push_back(
      fmt::format("border collisions, where an orbit meets another piece of the map and turns, ends or "
                  "changes stability with no special point: {}{}",
                  fmt::join(places, ", "), more > 0 ? fmt::format(", and {} more", more) : ""));
}

}  // namespace

void refuse_flow_settings(const curves::Study& study) {
  if (study.settings.node_focus)
    throw InputError("error: `node_focus` is for differential equations, and the model is a map");
  if (!study.watched.empty() && study.settings.vary.size() > 1)
    throw InputError("error: for a map, `watch` works in one parameter, not in two");
}

void follow_fixed_points(Context& context, std::vector<equilibria::Equilibrium> seeds,
                         std::span<const double> parameters, Branches& branches) {
  if (context.initial.searches()) {
    const Range& range = context.study.settings.vary[branches.moving()];
    const equilibria::Roaming roaming{branches.moving(), range.low, range.high};
    std::ranges::move(context.search.roam(parameters, {&roaming, 1}, roaming_starts),
                      std::back_inserter(seeds));
  }
  std::ranges::stable_sort(seeds, std::greater(), [](const equilibria::Equilibrium& seed) {
    return std::ranges::count(seed.pins, true);
  });
  for (const equilibria::Equilibrium& seed : seeds)
    branches.add(context.orbit_of(seed), context.study.settings.switch_depth);
}

std::vector<Site> search_along(Context& context, std::span<const double> parameters,
                               std::span<const double> values, Branches& branches, bool in_parallel) {
  const curves::Study& study = context.study;
  std::vector<std::vector<double>> places;
  std::vector<std::vector<Orbit>> fixed_points(values.size());
  for (std::size_t k = 0; k < values.size(); ++k) {
    places.emplace_back(parameters.begin(), parameters.end())[branches.moving()] = values[k];
    if (study.cancelled()) continue;
    for (const Trace& trace : branches.traces()) {
      if (trace.family.period > 1) continue;
      for (Passage& passage : passages(context, trace, branches.moving(), values[k]))
        fixed_points[k].push_back(std::move(passage.guess));
    }
  }
  std::vector<Site> sites = survey(context, places, fixed_points, in_parallel);

  std::vector<const Orbit*> found;
  for (std::size_t k = 0; k < sites.size(); ++k) {
    for (const Fate& fate : sites[k].fates) {
      // Where area is preserved, cycles without number neither attract nor repel.
      if (!fate.orbit || fate.orbit->period > study.allowance(longest_followed) ||
          (fate.orbit->period > 1 && fate.exponent >= -on_circle))
        continue;
      if (fate.orbit->period <= std::max<std::int64_t>(short_period, study.allowance(short_period)) ||
          study.is_marked(branches.moving(), values[k]) || lasts(sites, k, fate.orbit->period))
        found.push_back(&*fate.orbit);
    }
  }
  std::ranges::stable_sort(found, {}, &Orbit::period);
  const int depth = study.settings.switch_depth;
  for (const Orbit* orbit : found) {
    const int switches = orbit->period == 1                 ? depth
                         : orbit->period <= longest_doubled ? std::max(depth - 1, 0)
                                                            : 0;
    branches.add(from_highest_point(context, *orbit), switches);
  }
  return sites;
}

void publish(const curves::Study& study, const std::vector<Trace>& traces,
             const std::vector<SpecialPoint>& points, Result& result) {
  for (const Trace& trace : traces) {
    const Family& family = trace.family;
    const Kind kind = family.condition     ? published_kind(family.condition->kind, family.period)
                      : family.period == 1 ? Kind::equilibrium
                                           : Kind::cycle;
    Branch branch{.kind = kind, .ends = trace.ends, .solutions = trace.rows};
    for (const int side : {0, 1}) {
      const Solution& last = side == 0 ? trace.rows.front() : trace.rows.back();
      End& end = branch.ends[side];
      if (family.period == 1 || last.unstable.value_or(0) == 0 || (end != End::stalled && end != End::limit))
        continue;
      end = End::effort;
      results::note(result, "an end `effort` is where an unstable cycle could not be followed reliably");
    }
    add_branch(study, result, std::move(branch));
  }
  for (const auto& [event, trace] : points) {
    results::add_point(result, {.kind = published_kind(event.kind, event.orbit.period),
                                .branch = static_cast<int>(trace) + 1,
                                .solution = event.solution,
                                .watched = event.kind == Kind::watch ? result.aux[event.watched] : ""});
  }
}

void diagram_in_one_parameter(const curves::Study& study, Result& result) {
  refuse_flow_settings(study);
  const DiagramSettings& settings = study.settings;
  const curves::InitialEquilibria initial(
      study, {curves::sample_values(settings.vary.front(), fixed_point_searches)});
  initial.report(result);
  Context context(initial);
  const bool follows_cycles = settings.cycles.value_or(true);
  Branches branches(context, 0, follows_cycles ? longest_switched : 1);
  study.report("following the branches");
  follow_fixed_points(context, initial.found, study.own_values, branches);
  if (branches.traces().empty() && !study.cancelled()) {
    if (!initial.found.empty())
      results::warn(result, "fixed points were found, but no branch could be started from them");
    if (initial.found.empty() && initial.searches())
      result.notes.emplace_back("no isolated fixed point was found in the range");
  }

  std::vector<Site> sites;
  if (settings.attractors ? *settings.attractors > 0 : follows_cycles && initial.searches()) {
    study.report("searching for attractors");
    sites = search_along(context, study.own_values, values_to_search(context), branches, true);
  }
  publish(study, branches.traces(), branches.points(), result);
  classify_branch_points(initial, result);
  for (const Site& site : sites) publish_attractors(context, branches, site, result);
  for (const std::string& text : branches.notes()) results::note(result, text);
  for (const std::string& text : branches.warnings()) results::warn(result, text);
  note_borders(study, branches.traces(), result);
  if (!sites.empty() && preserves_volume(branches.traces())) {
    result.notes.emplace_back(
        "the map seems to preserve volume, so nothing attracts: the attractors are only some of its orbits");
  } else {
    report_unknowns(study, result);
  }
}

}  // namespace taufold::maps

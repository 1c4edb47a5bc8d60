#include "curves/initial_equilibria.hpp"
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>

#include "model/syntax/names.hpp"

namespace taufold::curves {
namespace {

// A search keeps this share of a range away from its ends, and moves about nudge_share of the parameter's
// scale off a round value.
constexpr double end_inset = 1.3e-4;
constexpr double nudge_share = 1e-4;
// A state with |value| <= zero_size * size is zero within the error of Newton's method, and tells no size.
constexpr double zero_size = 1e-8;
// A state has run off to infinity beyond escape_sizes times its size, and escape_margin times its largest
// value among the equilibria found.
constexpr double escape_sizes = 1e5;
constexpr double escape_margin = 100;

equilibria::Scaling scaling_of(const Study& study) {
  return {.box = box_of(study.settings.vary),
          .parameter_scale = [&study](int k, double value) { return study.scale(k, value); }};
}

// Just inside the ranges, since a model may be singular on their ends.
std::vector<double> moved_inside(const std::vector<Range>& ranges, std::vector<double> values) {
  for (std::size_t k = 0; k < values.size(); ++k) {
    values[k] = std::clamp(values[k], value_at(ranges[k], end_inset), value_at(ranges[k], 1 - end_inset));
  }
  return values;
}

// A model's own values often lie exactly on a bifurcation, where no branch can be started.
std::vector<double> off_round_numbers(const std::vector<Range>& ranges, const std::vector<double>& given,
                                      double side) {
  std::vector<double> values = moved_inside(ranges, given);
  for (std::size_t k = 0; k < values.size(); ++k) {
    values[k] +=
        side * (1.1 + 0.37 * static_cast<double>(k)) * nudge_share * parameter_scale(ranges[k], values[k]);
  }
  return moved_inside(ranges, values);
}

// A state's size is the median of its values inside the ranges, but for those that are zero within rounding.
// It stays near the expected size if those values are few.
std::vector<double> median_sizes(const std::vector<Equilibrium>& points, const std::vector<Range>& ranges,
                                 std::vector<double> sizes) {
  std::vector<double> values;
  for (std::size_t i = 0; i < sizes.size(); ++i) {
    values.clear();
    for (const Equilibrium& point : points) {
      const double value = std::abs(point.state[i]);
      if (value > zero_size * sizes[i] && moved_inside(ranges, point.parameters) == point.parameters)
        values.push_back(value);
    }
    if (values.empty()) continue;
    std::ranges::sort(values);
    sizes[i] = std::max(values[(values.size() - 1) / 2], (values.size() < 3 ? 0.3 : 0.01) * sizes[i]);
  }
  return sizes;
}

std::optional<Equilibrium> carried(equilibria::Search& search, Equilibrium point,
                                   const std::vector<double>& to) {
  const std::vector<double> from = point.parameters;
  double remoteness = 0;
  for (std::size_t k = 0; k < to.size(); ++k) {
    remoteness = std::max(remoteness, std::abs(to[k] - from[k]) / (std::abs(to[k]) + std::abs(from[k])));
  }
  const int stages = static_cast<int>(std::ceil(32 * remoteness));
  for (int stage = 1; stage <= stages; ++stage) {
    for (std::size_t k = 0; k < to.size(); ++k) {
      point.parameters[k] = std::lerp(from[k], to[k], static_cast<double>(stage) / stages);
    }
    if (!search.refine(point)) return {};
  }
  return point;
}

std::vector<std::vector<double>> lattice_points(const std::vector<std::vector<double>>& lattice) {
  std::vector<std::vector<double>> points(1);
  for (const std::vector<double>& values : lattice) {
    std::vector<std::vector<double>> longer;
    for (const std::vector<double>& point : points) {
      for (const double value : values) longer.emplace_back(point).push_back(value);
    }
    points = std::move(longer);
  }
  return points;
}

}  // namespace

equilibria::ParameterBox box_of(const std::vector<Range>& ranges) {
  equilibria::ParameterBox box;
  for (const Range& range : ranges) {
    box.low.push_back(range.low);
    box.high.push_back(range.high);
  }
  return box;
}

InitialEquilibria::InitialEquilibria(const Study& asked, const std::vector<std::vector<double>>& lattice)
    : study(asked),

      scaling(scaling_of(asked)),
      search(asked.steady_system(), scaling.box),
      forms(asked.steady_system()) {
  if (!searches()) {
    start_from_guess();
  } else if (study.is_large()) {
    std::vector<std::vector<double>> defaults;
    for (const double value : off_round_numbers(study.core, study.own_values, 1)) defaults.push_back({value});
    search_lattice(search, defaults);
    if (found.empty() && !lattice.empty()) search_lattice(search, lattice);
  } else {
    search_lattice(search, lattice);
  }
  scaling.sizes = median_sizes(found, study.settings.vary, search.domain().sizes());
  escape_bounds.resize(scaling.sizes.size());
  extend_escape_bounds(search.domain().sizes());
  if (study.core.size() == 1 && is_narrower(study.core.front(), study.settings.vary.front())) look_at_core();
}

// Along a parameter that moves no equilibrium, one search serves all values.
void InitialEquilibria::search_lattice(const equilibria::Search& searcher,
                                       const std::vector<std::vector<double>>& lattice) {
  std::vector<std::vector<double>> distinct = lattice;
  for (std::size_t k = 0; k < lattice.size(); ++k) {
    if (!search.steady().moves_equilibria(static_cast<int>(k)))
      distinct[k] = {lattice[k][lattice[k].size() / 2]};
  }
  const std::vector<std::vector<double>> points = lattice_points(distinct);
  const double effort = points.size() == 1 ? 4 : points.size() < 16 ? 1 : 0.6;
  std::vector<equilibria::SearchResult> searches_made(points.size());
  study.report("searching for equilibria");
  study.in_parallel(static_cast<int>(points.size()), [&](int k) {
    if (!study.cancelled()) searches_made[k] = equilibria::Search(searcher).find_all(points[k], {}, effort);
  });

  for (std::size_t k = 0; k < points.size(); ++k) {
    exhausted_ = exhausted_ && searches_made[k].exhausted;
    if (!continuum) continuum = searches_made[k].continuum;
    std::vector<std::vector<double>> served = lattice;
    for (std::size_t j = 0; j < lattice.size(); ++j) {
      if (distinct[j].size() == lattice[j].size()) served[j] = {points[k][j]};
    }
    for (const std::vector<double>& parameters : lattice_points(served)) {
      for (const Equilibrium& point : searches_made[k].equilibria)
        found.push_back({point.state, parameters, point.pins});
    }
  }
}

// The guess is for the parameters' own values. If those lie outside the ranges, the equilibrium is carried
// in.
void InitialEquilibria::start_from_guess() {
  equilibria::Search local(search);
  const std::vector<double>& given = study.own_values;
  std::vector<double> guess = local.initial_state(given);
  std::vector<std::string> names;
  for (const model::Quantity& state : study.system.reported) names.push_back(state.name);
  names.insert(names.end(), study.system.left_out.begin(), study.system.left_out.end());
  for (const auto& [name, value] : study.options.start) {
    const auto& kept = study.system.reported_index;
    const auto state = std::ranges::find(kept, model::resolve_name(name, names, "state", "`start`"));
    if (state != kept.end()) guess[state - kept.begin()] = value;
  }

  const std::optional<Equilibrium> nearest = local.nearest(guess, given);
  std::optional<Equilibrium> point;
  for (const double side : {1.0, -1.0}) {
    if (!point && nearest) point = carried(local, *nearest, off_round_numbers(study.core, given, side));
  }
  for (const double side : {1.0, -1.0}) {
    if (!point) point = local.nearest(guess, off_round_numbers(study.core, given, side));
  }
  if (point) found.push_back(std::move(*point));
}

void InitialEquilibria::extend_escape_bounds(const std::vector<double>& expected_sizes) {
  for (std::size_t i = 0; i < escape_bounds.size(); ++i) {
    escape_bounds[i] =
        std::max({escape_bounds[i], escape_sizes * expected_sizes[i], escape_sizes * scaling.sizes[i]});
    for (const Equilibrium& point : found)
      escape_bounds[i] = std::max(escape_bounds[i], escape_margin * std::abs(point.state[i]));
  }
}

// Searches the core too, and measures the states as they are there, as far as rounding elsewhere allows.
void InitialEquilibria::look_at_core() {
  constexpr int searches_in_core = 7;
  constexpr double widest_ratio = 1e7;
  const equilibria::Search near(study.steady_system(), box_of(study.core));
  if (searches_everywhere()) {
    std::vector<double> values = sample_values(study.core.front(), searches_in_core);
    values.push_back(off_round_numbers(study.core, study.own_values, 1).front());
    search_lattice(near, {values});
  }
  const std::vector<double> sizes = median_sizes(found, study.core, near.domain().sizes());
  for (std::size_t i = 0; i < sizes.size(); ++i) {
    scaling.sizes[i] = std::clamp(sizes[i], scaling.sizes[i] / widest_ratio, scaling.sizes[i] * widest_ratio);
  }
  extend_escape_bounds(near.domain().sizes());
}

void InitialEquilibria::report(Result& result) const {
  const model::System& system = study.system;
  std::vector<std::string> angles;
  for (int i = 0; i < system.size(); ++i) {
    if (search.domain().is_angle(i)) angles.push_back(system.states[i]);
  }
  if (!angles.empty()) {
    result.notes.push_back(
        fmt::format("the equations have the period 2 pi in {}, so equilibria are given for one turn, which "
                    "begins at {} radians",
                    fmt::join(angles, ", "), equilibria::first_angle));
  }
  if (continuum) {
    const std::string place = system.free.empty() ? "" : " at " + study.describe(continuum->parameters);
    result.notes.push_back("there is a continuum of equilibria" + place + "; only isolated ones are listed");
  }
  if (searches() && study.is_large()) {
    result.notes.push_back(
        fmt::format("with more than {} states, the search begins from the initial values alone",
                    equilibria::most_states_searched));
  }
  if (system.totals_may_remain && (continuum || found.empty())) {
    results::warn(
        result,
        "a conserved total that was not found may hide equilibria; if there is one, replace one of its "
        "states by the total less the others");
  }
  for (std::size_t k = 0; k < study.core.size(); ++k) {
    if (!is_too_wide(study.core[k], study.own_values[k])) continue;
    result.notes.push_back(fmt::format(
        "the range of {} is too wide to resolve what happens near {:g}: look there with a narrower one",
        study.core[k].name, study.own_values[k]));
  }
  if (!exhausted_) {
    results::warn(
        result,
        fmt::format("the search stopped at its limit of {} equilibria; narrow it with a 'domain' line",
                    equilibria::most_equilibria));
  }
  if (!searches() && found.empty())
    results::warn(result, "no equilibrium was found from the guess given by `start`");
}

}  // namespace taufold::curves

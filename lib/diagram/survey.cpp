#include "diagram/survey.hpp"
#include "model/names.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace taufold::diagram {
namespace {

equilibria::Frame frame_of(const Study& study) {
  equilibria::Frame frame;
  for (const Range& range : study.settings.vary) {
    frame.box.low.push_back(range.low);
    frame.box.high.push_back(range.high);
  }
  frame.parameter_scale = [&study](int parameter, double value) {
    return parameter_scale(study.settings.vary[parameter], value);
  };
  return frame;
}

// The values that the model, or --set, gives the varied parameters.
std::vector<double> default_values(const model::System& system) {
  std::vector<double> values;
  for (const std::string& name : system.free) {
    values.push_back(std::ranges::find(system.parameters, name, &NamedValues::value_type::first)->second);
  }
  return values;
}

// Just inside the range, since a model may be singular on its ends.
std::vector<double> moved_inside(const Study& study, std::vector<double> values) {
  for (std::size_t k = 0; k < values.size(); ++k) {
    const Range& range = study.settings.vary[k];
    values[k] = std::clamp(values[k], value_at(range, 1.3e-4), value_at(range, 1 - 1.3e-4));
  }
  return values;
}

// A model's own values often lie exactly on a bifurcation, where no branch can be started.
std::vector<double> off_round_numbers(const Study& study, const std::vector<double>& given, double side) {
  std::vector<double> values = moved_inside(study, given);
  for (std::size_t k = 0; k < values.size(); ++k) {
    values[k] += side * (1.1 + 0.37 * static_cast<double>(k)) * 1e-4 *
                 parameter_scale(study.settings.vary[k], values[k]);
  }
  return moved_inside(study, values);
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

Survey::Survey(const Study& asked, const std::vector<std::vector<double>>& lattice)
    : study(asked), frame(frame_of(asked)), search(asked.system, frame.box), forms(asked.system) {
  if (!searches()) {
    start_from_guess();
  } else if (study.is_large()) {
    std::vector<std::vector<double>> defaults;
    for (const double value : off_round_numbers(study, default_values(study.system), 1))
      defaults.push_back({value});
    search_lattice(defaults);
    if (found.empty() && !lattice.empty()) search_lattice(lattice);
  } else {
    search_lattice(lattice);
  }
  measure();
}

// Along a parameter that moves no equilibrium, one search serves all values.
void Survey::search_lattice(const std::vector<std::vector<double>>& lattice) {
  std::vector<std::vector<double>> distinct = lattice;
  for (std::size_t k = 0; k < lattice.size(); ++k) {
    if (!search.steady().rates_depend_on(static_cast<int>(k)))
      distinct[k] = {lattice[k][lattice[k].size() / 2]};
  }
  const std::vector<std::vector<double>> points = lattice_points(distinct);
  const double effort = points.size() == 1 ? 4 : points.size() < 16 ? 1 : 0.6;
  std::vector<equilibria::Findings> findings(points.size());
  study.report("searching for equilibria");
  study.in_parallel(static_cast<int>(points.size()), [&](int k) {
    if (!study.cancelled()) findings[k] = equilibria::Search(search).find_all(points[k], {}, effort);
  });

  for (std::size_t k = 0; k < points.size(); ++k) {
    exhausted_ = exhausted_ && findings[k].exhausted;
    if (!continuum) continuum = findings[k].continuum;
    std::vector<std::vector<double>> served = lattice;
    for (std::size_t j = 0; j < lattice.size(); ++j) {
      if (distinct[j].size() == lattice[j].size()) served[j] = {points[k][j]};
    }
    for (const std::vector<double>& parameters : lattice_points(served)) {
      for (const Equilibrium& point : findings[k].equilibria)
        found.push_back({point.state, parameters, point.pins});
    }
  }
}

// The guess is for the parameters' own values. If those lie outside the ranges, the equilibrium is carried
// in.
void Survey::start_from_guess() {
  equilibria::Search local(search);
  const std::vector<double> given = default_values(study.system);
  std::vector<double> guess = local.initial_state(given);
  std::vector<std::string> names;
  for (const model::Quantity& state : study.system.reported) names.push_back(state.name);
  for (const auto& [name, value] : study.options.start) {
    const auto& kept = study.system.reported_index;
    const auto state = std::ranges::find(kept, model::resolve_name(name, names, "state", "--start"));
    if (state != kept.end()) guess[state - kept.begin()] = value;
  }

  const std::optional<Equilibrium> nearest = local.nearest(guess, given);
  std::optional<Equilibrium> point;
  for (const double side : {1.0, -1.0}) {
    if (!point && nearest) point = carried(local, *nearest, off_round_numbers(study, given, side));
  }
  for (const double side : {1.0, -1.0}) {
    if (!point) point = local.nearest(guess, off_round_numbers(study, given, side));
  }
  if (point) found.push_back(std::move(*point));
}

// A state's size is the median of its values, but for those that are zero within rounding, or on the ends of
// a range.
void Survey::measure() {
  frame.sizes = search.domain().sizes();
  horizon = frame.sizes;
  std::vector<double> values;
  for (std::size_t i = 0; i < horizon.size(); ++i) {
    values.clear();
    for (const Equilibrium& point : found) {
      const double value = std::abs(point.state[i]);
      horizon[i] = std::max(horizon[i], 1e-3 * value);
      if (value > 1e-8 * frame.sizes[i] && moved_inside(study, point.parameters) == point.parameters)
        values.push_back(value);
    }
    std::ranges::sort(values);
    if (!values.empty()) {
      frame.sizes[i] =
          std::max(values[(values.size() - 1) / 2], (values.size() < 3 ? 0.3 : 0.01) * frame.sizes[i]);
    }
    horizon[i] = 1e5 * std::max(horizon[i], frame.sizes[i]);
  }
}

void Survey::report(Result& result) const {
  const model::System& system = study.system;
  std::vector<std::string> angles;
  for (int i = 0; i < system.size(); ++i) {
    if (search.domain().is_angle(i)) angles.push_back(system.states[i]);
  }
  if (!angles.empty()) {
    result.notes.push_back(
        fmt::format("the equations have the period 2 pi in {}, so equilibria are given for one turn, from {}",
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
    warn(result,
         "a conserved total that was not found may hide equilibria; if there is one, replace one of its "
         "states by the total less the others");
  }
  if (!exhausted_) {
    warn(result,
         fmt::format("the search stopped at its limit of {} equilibria; narrow it with a 'domain' line",
                     equilibria::most_equilibria));
  }
  if (!searches() && found.empty()) warn(result, "no equilibrium was found from the guess given by --start");
}

}  // namespace taufold::diagram

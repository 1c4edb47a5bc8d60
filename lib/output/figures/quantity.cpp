#include "output/figures/quantity.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>

#include "output/fields.hpp"
#include "output/figures/array_charts.hpp"
#include "output/figures/map_charts.hpp"
#include "output/hull.hpp"
#include "output/tolerances.hpp"

namespace taufold::output::figures {
namespace {

// A member of an array is livelier than an earlier one if its spread > livelier * that one's, so that
// rounding does not choose among equals.
constexpr double livelier = 1.000001;

std::optional<std::size_t> position(const std::vector<std::string>& names, std::string_view name) {
  const auto found = std::ranges::find(names, name);
  if (found == names.end()) return std::nullopt;
  return found - names.begin();
}

/// A state or an aux quantity. On a cycle, strand 0 is its maximum and strand 1 its minimum.
std::optional<Quantity> model_quantity(const Result& result, std::string_view name) {
  if (const auto index = position(result.states, name)) {
    return Quantity{{symbol(name)},
                    2,
                    [i = *index](const Solution& s, int strand) {
                      if (s.period) return value_at(strand == 0 ? s.max : s.min, i);
                      return strand == 0 ? value_at(s.state, i) : no_value;
                    },
                    Quantity::Role::state,
                    *index};
  }
  if (const auto index = position(result.aux, name)) {
    return Quantity{{symbol(name)}, 2, [i = *index](const Solution& s, int strand) {
                      if (i >= s.profile.aux.size() || s.profile.aux[i].empty())
                        return strand == 0 ? value_at(s.aux, i) : no_value;
                      return strand == 0 ? std::ranges::max(s.profile.aux[i])
                                         : std::ranges::min(s.profile.aux[i]);
                    }};
  }
  return std::nullopt;
}

/// "max:x" or "min:x": one side of the envelope, with the equilibria.
std::optional<Quantity> extremum(const Result& result, std::string_view name) {
  if (!name.starts_with("max:") && !name.starts_with("min:")) return std::nullopt;
  const std::optional<Quantity> both = model_quantity(result, name.substr(4));
  if (!both) return std::nullopt;
  return Quantity{{Text(name.substr(0, 3)) + " " + both->axis.label},
                  1,
                  [value = both->value, side = name.starts_with("min:") ? 1 : 0](const Solution& s, int) {
                    return value(s, s.period ? side : 0);
                  },
                  name.starts_with("max:") ? both->role : Quantity::Role::other,
                  both->state};
}

/// "peaks:x": the orbit diagram of a state.
std::optional<Quantity> peaks_quantity(const Result& result, std::string_view name) {
  constexpr std::string_view prefix = "peaks:";
  if (!name.starts_with(prefix)) return std::nullopt;
  std::optional<Quantity> peaks = model_quantity(result, name.substr(prefix.size()));
  if (!peaks || peaks->role != Quantity::Role::state) return std::nullopt;
  if (is_stroboscopic(result)) {
    peaks->axis.label += ", once a forcing period";
    peaks->value = [i = peaks->state](const Solution& s, int) {
      const bool turns = i < s.winding.size() && s.winding[i] != 0;
      return i < s.profile.state.size() && !turns ? value_at(s.profile.state[i], 0) : no_value;
    };
  } else {
    peaks->axis.label = "peaks of " + peaks->axis.label;
  }
  peaks->strands = 1;
  peaks->role = Quantity::Role::peaks;
  return peaks;
}

/// Euclidean. For a cycle, its root mean square over the period, by the trapezoidal rule.
double norm_of(const Solution& s, int /*strand*/) {
  const std::vector<double>& t = s.profile.t;
  if (t.size() < 2)
    return std::sqrt(std::inner_product(s.state.begin(), s.state.end(), s.state.begin(), 0.0));
  double integral = 0;
  for (const std::vector<double>& x : s.profile.state) {
    for (std::size_t i = 1; i < t.size(); ++i)
      integral += (t[i] - t[i - 1]) * (x[i] * x[i] + x[i - 1] * x[i - 1]) / 2;
  }
  return std::sqrt(integral / (t.back() - t.front()));
}

/// Of the leading root. The roots of a map's fixed point are the logarithms of its multipliers.
double real_part(const Solution& s, int /*strand*/) {
  if (!s.period && !s.multipliers.empty()) return std::log(std::abs(s.multipliers[0]));
  return s.roots.empty() ? no_value : s.roots[0].real();
}

template <class T>
auto member(std::optional<T> Solution::*which) {
  return [which](const Solution& s, int) { return s.*which ? static_cast<double>(*(s.*which)) : no_value; };
}

std::vector<std::pair<std::string, Quantity>> built_in_quantities() {
  const Text real = "Re " + symbol("lambda");
  return {{"period", {{"period"}, 1, member(&Solution::period)}},
          {"norm", {{"norm"}, 1, norm_of}},
          {"unstable", {{.label = "unstable roots", .whole_numbers = true}, 1, member(&Solution::unstable)}},
          {"rightmost", {{.label = "max " + real, .zero_line = true}, 1, real_part}},
          {"roots", {.axis = {.label = real, .zero_line = true}, .value = real_part, .of_roots = true}},
          {"essential", {{"essential radius"}, 1, member(&Solution::essential)}},
          {"omega", {{symbol("omega")}, 1, member(&Solution::omega)}},
          {"l1", {{.label = symbol("l1"), .zero_line = true}, 1, member(&Solution::l1)}},
          {"lyapunov",
           {{.label = "largest exponent", .zero_line = true},
            1,
            [](const Solution&, int) { return no_value; },
            Quantity::Role::exponent}}};
}

/// In millionths of the values, so that rounding errors do not count.
double relative_spread(const Hull& values) {
  if (!(values.span() > 0)) return 0;
  return std::round(1e6 * values.span() / std::max(std::abs(values.low), std::abs(values.high)));
}

double absolute_spread(const Hull& values) { return relative_spread(values) > 0 ? values.span() : 0; }

std::vector<Hull> state_spreads(const Result& result) {
  std::vector<Hull> spreads(result.states.size());
  for (const Branch& branch : result.branches) {
    for (const Solution& s : branch.solutions) {
      for (const std::vector<double>* values : {&s.state, &s.min, &s.max}) {
        for (std::size_t i = 0; i < std::min(values->size(), spreads.size()); ++i)
          spreads[i].add((*values)[i]);
      }
    }
  }
  for (const Attractor& attractor : result.attractors) {
    if (attractor.branch || attractor.kind == AttractorKind::unbounded) continue;
    for (std::size_t i = 0; i < spreads.size(); ++i) {
      for (const auto* values : {&attractor.min, &attractor.max}) spreads[i].add(value_at(*values, i));
      if (i >= attractor.peaks.size()) continue;
      for (const double peak : attractor.peaks[i]) spreads[i].add(peak);
    }
  }
  for (std::size_t i = 0; i < std::min(result.trajectory.state.size(), spreads.size()); ++i) {
    for (const double value : result.trajectory.state[i]) spreads[i].add(value);
  }
  return spreads;
}

/// Whether a state differs among the equilibria of the branches, as a velocity does not.
bool moves_with_equilibria(const Result& result, std::size_t state, double extent) {
  Hull values;
  for (const Branch& branch : result.branches) {
    if (branch.kind != Kind::equilibrium) continue;
    for (const Solution& solution : branch.solutions) values.add(value_at(solution.state, state));
  }
  return values.span() > least_visible * extent;
}

}  // namespace

Quantity find_quantity(const Result& result, std::string_view name) {
  std::vector<std::string> choices;
  for (std::size_t i = 0; i < result.ranges.size(); ++i) {
    const Range& range = result.ranges[i];
    choices.push_back(range.name);
    if (range.name != name) continue;
    return {{.label = symbol(name), .limits = {range.low, range.high, range.logarithmic}, .padded = false},
            1,
            [i](const Solution& s, int) { return value_at(s.parameters, i); }};
  }
  const auto in_form = [&](const Quantity& quantity) {
    return is_map(result) ? by_points(result, quantity) : quantity;
  };
  if (auto quantity = model_quantity(result, name)) return in_form(*quantity);
  if (auto quantity = extremum(result, name)) return *quantity;
  if (auto quantity = peaks_quantity(result, name)) return in_form(*quantity);
  for (auto& [built_in, quantity] : built_in_quantities()) {
    if (built_in == name) return quantity;
    choices.push_back(built_in);
  }
  choices.insert(choices.end(), result.aux.begin(), result.aux.end());
  choices.insert(choices.end(), result.states.begin(), result.states.end());
  throw unknown_choice("quantity", name, choices);
}

std::vector<std::string> telling_states(const Result& result) {
  const std::vector<std::string>& names = result.states;
  const std::vector<Hull> spreads = state_spreads(result);

  // In a large model, names that differ only in their number are one array.
  std::map<std::string_view, std::size_t> liveliest;
  for (std::size_t i = 0; i < names.size(); ++i) {
    const std::string_view name = names[i];
    const std::string_view family =
        names.size() > 8 ? name.substr(0, name.find_last_not_of("0123456789[]_") + 1) : name;
    std::size_t& best = liveliest.try_emplace(family, i).first->second;
    if (absolute_spread(spreads[i]) > livelier * absolute_spread(spreads[best])) best = i;
  }
  std::vector<std::size_t> chosen;
  chosen.reserve(liveliest.size());
  for (const auto& [family, i] : liveliest) chosen.push_back(i);
  std::ranges::sort(chosen, {}, [&](std::size_t i) {
    return std::tuple(!moves_with_equilibria(result, i, spreads[i].span()), -relative_spread(spreads[i]), i);
  });
  const auto constant = [&](std::size_t i) { return relative_spread(spreads[i]) == 0; };
  if (!std::ranges::all_of(chosen, constant)) std::erase_if(chosen, constant);
  if (chosen.size() > 4) chosen.resize(3);
  std::ranges::sort(chosen);

  std::vector<std::string> telling;
  telling.reserve(chosen.size());
  for (const std::size_t i : chosen) telling.push_back(names[i]);
  return telling;
}

std::vector<std::string> model_names(const Result& result) {
  std::vector<std::string> names = result.states;
  names.insert(names.end(), result.aux.begin(), result.aux.end());
  for (const auto& [name, value] : result.parameters) names.push_back(name);
  return names;
}

std::vector<std::string> title_symbols(const Result& result) {
  std::vector<std::string> names = model_names(result);
  for (const StateArray& array : simulated_arrays(result)) names.push_back(array.name);
  names.insert(names.end(), {"t", "lambda", "mu", "omega", result.field.coordinate});
  return names;
}

InputError unknown_choice(std::string_view what, std::string_view name,
                          const std::vector<std::string>& choices) {
  constexpr std::size_t most_listed = 30;
  std::string message = "error: unknown " + std::string(what) + " '" + std::string(name) + "'; choose from ";
  for (std::size_t i = 0; i < std::min(choices.size(), most_listed); ++i)
    message += (i > 0 ? ", " : "") + choices[i];
  return InputError(choices.size() > most_listed ? message + ", ..." : message);
}

}  // namespace taufold::output::figures

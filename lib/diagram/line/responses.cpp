#include "diagram/line/responses.hpp"

#include <algorithm>

#include "curves/periodic/cycle_report.hpp"
#include "cycles/responses.hpp"
#include "cycles/sampler.hpp"
#include "model/algebra/tape.hpp"
#include "result/stroboscopic.hpp"

namespace taufold::diagram {
namespace {

// Two responses are the same if each state differs, at each of so many times in a period of the forcing, by
// <= same_response * (its swing + still_share * its size). Reading a profile between its rows errs by a
// tenth.
constexpr int compared_times = 4;
constexpr double same_response = 5e-3;
constexpr double still_share = 1e-2;
// A state that stays below this share of its usual size is zero.
constexpr double vanished_share = 1e-9;
// A state that is below this share of its usual size at every equilibrium has no size of its own there.
constexpr double sizeless_share = 1e-8;
// An orbit escapes beyond this many times a state's usual size.
constexpr double escape_factor = 1e5;

// A state is an angle if a full turn changes the rates by < change_in_turn * what one radian does.
constexpr double change_in_turn = 1e-10;

// As fractions of the range; irregular, so as to miss special values.
constexpr std::array places_on_cut{0.047, 0.523, 0.961};

}  // namespace

int periods_of(const model::System& system, const Solution& response) {
  return static_cast<int>(
      std::lround(response.period.value_or(0) / system.forcing->period(response.parameters)));
}

namespace {

class ResponseMatcher {
 public:
  ResponseMatcher(const cycles::CycleContext& context, const std::vector<bool>& angles,
                  const Solution& response)
      : system_(context.system()),
        angles_(angles),
        periods_(periods_of(system_, response)),
        own_(values_of(response)) {
    const std::vector<double> usual = context.usual_sizes();
    for (int s = 0; s < system_.size(); ++s) {
      const int k = system_.reported_index[s];
      const double size = std::max(std::abs(response.min[k]), std::abs(response.max[k]));
      allowed_.push_back(same_response * (response.max[k] - response.min[k] + still_share * size) +
                         vanished_share * usual[s]);
    }
  }

  /// Whether it is this share of the way between two others, up to a shift by whole periods of the forcing.
  bool lies_between(const Solution& first, const Solution& second, double share) const {
    if (periods_of(system_, first) != periods_ || periods_of(system_, second) != periods_) return false;
    const auto from = values_of(first);
    const auto to = values_of(second);
    const int count = compared_times * periods_;
    for (int shift = 0; shift < count; shift += compared_times) {
      bool same = true;
      for (int at = 0; at < count * system_.size() && same; ++at) {
        const int s = at / count;
        const int other = (at + shift) % count;
        const double difference = own_[s][at % count] - std::lerp(from[s][other], to[s][other], share);
        same =
            std::abs(angles_[s] ? std::remainder(difference, cycles::full_turn) : difference) <= allowed_[s];
      }
      if (same) return true;
    }
    return false;
  }

 private:
  std::vector<std::vector<double>> values_of(const Solution& response) const {
    std::vector<std::vector<double>> values;
    for (const int k : system_.reported_index)
      values.push_back(results::evenly_sampled(response.profile, k, compared_times * periods_));
    return values;
  }

  const model::System& system_;
  const std::vector<bool>& angles_;
  int periods_;
  std::vector<std::vector<double>> own_;
  std::vector<double> allowed_;
};

// The response next to the row, at other parameters.
std::optional<Solution> solved_at(const cycles::CycleContext& context, const Cut& cut, const Solution& row,
                                  std::span<const double> parameters) {
  const model::System& system = context.system();
  cycles::SampledPeriod samples{row.profile.t};
  const double stretch = system.forcing->period(parameters) / system.forcing->period(row.parameters);
  for (double& time : samples.times) time *= stretch;
  for (const int k : system.reported_index) {
    samples.states.push_back(row.profile.state[k]);
    if (!row.winding.empty()) samples.winding.push_back(row.winding[k]);
  }
  const std::optional<cycles::Start> start = start_from_period(context, samples, parameters, cut.held());
  if (!start) return {};
  return curves::to_solution(cycles::CycleSampler(context).describe(start->orbit.layout, start->orbit.point.u,
                                                                    cycles::ordinary_rows));
}

}  // namespace

void allow_for_forcing(curves::InitialEquilibria& initial) {
  const std::vector<double> usual = curves::cycle_context(initial.study).usual_sizes();
  for (std::size_t i = 0; i < usual.size(); ++i) {
    const auto has_size = [&](const Equilibrium& point) {
      return std::abs(point.state[i]) > sizeless_share * usual[i];
    };
    if (std::ranges::none_of(initial.found, has_size)) initial.scaling.sizes[i] = usual[i];
    initial.escape_bounds[i] = std::max(initial.escape_bounds[i], escape_factor * usual[i]);
  }
}

std::vector<bool> angles_of(const curves::InitialEquilibria& initial) {
  const model::System& system = initial.study.system;
  std::vector<bool> angles(system.size());
  for (int i = 0; i < system.size(); ++i) angles[i] = initial.search.domain().is_angle(i);
  if (!system.form.has_responses || initial.study.is_large()) return angles;

  std::vector<double> parameters;
  for (const Range& range : initial.study.settings.vary)
    parameters.push_back(curves::value_at(range, places_on_cut[1]));
  model::Tape tape(system.graph, system.rates);
  tape.set_parameters(parameters);
  const auto rates_at = [&](int turned, double shift) {
    std::vector<double> variables(system.time_variable() + 1, places_on_cut[0]);
    for (int v = 0; v < system.time_variable(); ++v) {
      const int state = v < system.size() ? v : system.delayed[v - system.size()].state;
      variables[v] =
          initial.scaling.sizes[state] * equilibria::quasi_random(1, v) + (state == turned ? shift : 0);
    }
    Vector rates(system.size());
    tape.evaluate(variables, std::span(rates.data(), rates.size()));
    return rates;
  };
  for (int i = 0; i < system.size(); ++i) {
    const auto change = [&](double shift) { return (rates_at(i, shift) - rates_at(i, 0)).norm(); };
    const bool is_free = std::isinf(system.lower[i]) && std::isinf(system.upper[i]);
    if (is_free && change(cycles::full_turn) + change(-cycles::full_turn) < change_in_turn * change(1))
      angles[i] = true;
  }
  return angles;
}

std::vector<Equilibrium> averaged_equilibria(const curves::InitialEquilibria& initial, const Cut& cut) {
  equilibria::Search search(initial.search);
  std::vector<Equilibrium> found;
  for (const double fraction : places_on_cut) {
    std::vector<double> place = cut.parameters;
    place[cut.varied] = curves::value_at(initial.study.settings.vary[cut.varied], fraction);
    std::vector<Equilibrium> guesses =
        initial.searches_everywhere() ? std::vector<Equilibrium>() : initial.found;
    for (Equilibrium& guess : guesses) guess.parameters = place;
    std::ranges::move(search.find_all(place, guesses, initial.searches_everywhere() ? 1 : 0).equilibria,
                      std::back_inserter(found));
  }
  return found;
}

// Those off the faces go first, and from the middle outwards, so that the main branches are the least deep.
void follow_responses(std::vector<Equilibrium> equilibria, const Cut& cut, CycleBranches& cycles) {
  const cycles::CycleContext& context = cycles.context();
  const cycles::Parameter& range = context.parameters[cut.varied];
  std::ranges::stable_sort(equilibria, {}, [&](const Equilibrium& point) {
    return std::tuple(cycles.is_outside_orthant(point.state), std::ranges::count(point.pins, true),
                      std::abs(point.parameters[cut.varied] - (range.low + range.high) / 2));
  });
  for (const Equilibrium& point : equilibria) {
    if (context.cancelled()) return;
    for (cycles::Start& start : cycles::responses_from(context, point.state, point.parameters, cut.held()))
      cycles.admit(std::move(start), CycleBranches::Role::any);
  }
}

bool runs_through(const cycles::CycleContext& context, const Cut& cut, const std::vector<bool>& angles,
                  std::span<const Solution> rows, const Solution& response) {
  const model::System& system = context.system();
  if (rows.empty() || rows.back().winding != response.winding ||
      periods_of(system, rows.back()) != periods_of(system, response))
    return false;
  const ResponseMatcher matcher(context, angles, response);
  const std::vector<Crossing> crossings = crossings_of(rows, cut.varied, response.parameters[cut.varied]);
  const auto is_close = [&](const Crossing& crossing) {
    return matcher.lies_between(*crossing.before, *crossing.after, crossing.share);
  };
  const auto leads_there = [&](const Solution* row) {
    const std::optional<Solution> solved = solved_at(context, cut, *row, response.parameters);
    return solved && matcher.lies_between(*solved, *solved, 0);
  };
  return std::ranges::any_of(crossings, is_close) ||
         std::ranges::any_of(crossings, [&](const Crossing& crossing) {
           return leads_there(crossing.before) || leads_there(crossing.after);
         });
}

void describe_response(const model::System& system, const Crossing& crossing, Attractor& attractor) {
  const Solution& before = *crossing.before;
  const Solution& after = *crossing.after;
  // A doubled branch ends on a row of half its period, and the other way round.
  const int periods = std::max(periods_of(system, before), periods_of(system, after));
  attractor.peaks.clear();
  for (std::size_t k = 0; k < before.state.size(); ++k) {
    const auto from = results::evenly_sampled(before.profile, k, periods_of(system, before));
    const auto to = results::evenly_sampled(after.profile, k, periods_of(system, after));
    std::vector<double>& values = attractor.peaks.emplace_back(periods);
    for (int j = 0; j < periods; ++j) {
      values[j] = std::lerp(from[j % from.size()], to[j % to.size()], crossing.share);
      if (!before.winding.empty() && before.winding[k] != 0)
        values[j] = std::remainder(values[j], cycles::full_turn);
    }
  }
  if (before.multipliers.empty() || after.multipliers.empty()) return;
  const auto exponent = [](const Solution& row) {
    return std::log(std::abs(row.multipliers.front())) / row.period.value_or(NAN);
  };
  if (const double value = std::lerp(exponent(before), exponent(after), crossing.share); std::isfinite(value))
    attractor.lyapunov = value;
}

}  // namespace taufold::diagram

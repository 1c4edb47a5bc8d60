#include "attractors/trial.hpp"

#include <cmath>

#include "attractors/description.hpp"
#include "attractors/singular_rest.hpp"

namespace taufold::attractors {
namespace {

constexpr long fewest_between_reviews = 12;
constexpr int most_leaps = 60;
// On a torus near a resonance the returns creep round for ever. Leaps end after so many in a row at which
// neither the creep nor any swing has gone beyond what it has been, by the factor new_ground.
constexpr int most_futile_leaps = 12;
constexpr double new_ground = 1.2;
constexpr int most_loops_between_leaps = 12;
// Returns creep if they change by more than creeping_errors * tolerance in a period. The steps alone damp a
// conservative oscillation by a tenth of that.
constexpr double creeping_errors = 30;

// An orbit at rest is pushed by rest_push times each state's magnitude, and has come back if it then rests
// within back_share of that. It has travelled if it went further than travelled_share times a state's size.
constexpr double rest_push = 1e-3;
constexpr double back_share = 0.1;
constexpr double travelled_share = 0.3;
constexpr int most_pushes = 3;
constexpr int most_lifts = 24;
// A population that has died is put back at this share of its size.
constexpr double revived = 1e-8;

// While the steps grow out of a very fast decay, the other states have had no time to move. At a true rest,
// each rate is less than what a push changes it by.
bool rates_vanish(const Window& window, const std::vector<double>& state) {
  SearchContext& context = window.context;
  std::vector<double> pushed = state;
  for (int i = 0; i < context.size(); ++i) {
    const double magnitude = context.scale(i) == Scale::logarithmic ? state[i] : window.magnitude(i);
    if (!window.dying[i]) pushed[i] += back_share * rest_push * magnitude * context.random.push();
  }
  const std::vector<double> rates = context.rates_at(state);
  const std::vector<double> others = context.rates_at(pushed);
  for (int i = 0; i < context.size(); ++i) {
    if (!window.dying[i] && std::abs(rates[i]) > std::abs(others[i] - rates[i])) return false;
  }
  return true;
}

}  // namespace

void Trial::restart(Orbit next) {
  orbit = std::move(next);
  watch_ = {};
  next_review_ = first_review;
}

Trial::Finding Trial::review(SearchContext& context, Catalogue& catalogue, double tolerance,
                             double distance) {
  if (auto fate = watch_.read(context, orbit)) {
    if (fate->singular) return {try_singular_rest(Window(context, orbit), std::move(*fate), catalogue)};
    return {catalogue.add_other(std::move(*fate))};
  }
  next_review_ = orbit.steps + std::max(fewest_between_reviews, orbit.steps / 4);
  orbit.forget(context.flow, Window::steps_to_keep(orbit));
  const Window window(context, orbit);
  if (const auto captor = catalogue.captor(window)) return {captor};
  if (window.is_at_rest()) return {try_rest(window, catalogue)};
  const Returns returns(window);
  // After so long, the last leap says nothing of how the orbit got here.
  if (returns.count() > most_loops_between_leaps) last_loop_.reset();
  const bool may_leap = leaps_ < most_leaps && futile_leaps_ < most_futile_leaps;
  if (auto further = may_leap ? returns.extrapolated(creeping_errors * tolerance) : std::nullopt) {
    if (const auto loop = returns.rough_recurrence()) {
      if (const auto joined = mark_way(window, *loop, catalogue.ways())) return {joined};
      count_leap(returns, loop->distance);
    }
    ++leaps_;
    restart(std::move(*further));
    return {};
  }
  const auto recurrence = window.covers_lags() ? returns.recurrence(distance) : std::nullopt;
  if (recurrence && !context.query.within_faces && revives_invaders(window, *recurrence)) return {};
  return {.recurrence = recurrence, .loops = returns.count()};
}

// A population that has sunk out of sight, but gains in each period, is spared its long way back.
bool Trial::revives_invaders(const Window& window, const Recurrence& recurrence) {
  const SearchContext& context = window.context;
  std::vector<double> lifts(context.size());
  for (int i = 0; i < context.size(); ++i) {
    if (window.dying[i] && context.scale(i) == Scale::logarithmic &&
        orbit.path.value(recurrence.end, i) > orbit.path.value(recurrence.start, i))
      lifts[i] = std::log(revived) - window.whole(i).high;
  }
  if (lifts_ == most_lifts || std::ranges::max(lifts) <= 0) return false;
  ++lifts_;
  last_loop_.reset();
  restart(restarted(context, orbit, orbit.time,
                    [&](double time, int i) { return orbit.path.value(time, i) + lifts[i]; }));
  return true;
}

void Trial::count_leap(const Returns& returns, double creep) {
  ++futile_leaps_;
  for (std::size_t i = 0; i <= orbit.state.size(); ++i) {
    const double value = i < orbit.state.size() ? returns.scale(static_cast<int>(i)) : creep;
    if (i == seen_.size()) seen_.push_back({value, value});
    Range& seen = seen_[i];
    if (value * new_ground >= seen.low && value <= seen.high * new_ground) continue;
    seen = {std::min(seen.low, value), std::max(seen.high, value)};
    futile_leaps_ = 0;
  }
}

// Returns where the way leads that the orbit has joined, if it has.
std::optional<int> Trial::mark_way(const Window& window, const Recurrence& recurrence, Ways& ways) {
  if (!start) return {};
  Ways::Loop loop(window, recurrence);
  if (last_loop_) ways.add(std::move(*last_loop_), loop, *start);
  const auto joined = ways.destination(loop, *start);
  last_loop_ = std::move(loop);
  return joined;
}

std::optional<int> Trial::try_singular_rest(const Window& window, Attractor rest, Catalogue& catalogue) {
  const SingularApproach approach(window, rest.state);
  if (approach.has_turned()) return {};
  Orbit higher = approach.lifted();
  // With lags, the fall that was seen may have been driven by a past that has since fallen too.
  const bool is_final = approach.is_final() && (lifts_ > 0 || orbit.longest_lag == 0);
  if (lifts_ < most_lifts && !is_final) {
    ++lifts_;
    last_loop_.reset();
    restart(std::move(higher));
    return {};
  }
  // Its basin may be a narrow cone, so the ratios are carried to the next value.
  for (int i = 0; i < window.context.size(); ++i)
    rest.last.states[i] = {higher.plain(window.context.flow, i, higher.state[i])};
  return catalogue.add_equilibrium(std::move(rest));
}

// An orbit may rest at a saddle, by symmetry or by rounding, or on a curve of equilibria.
std::optional<int> Trial::try_rest(const Window& window, Catalogue& catalogue) {
  SearchContext& context = window.context;
  Attractor equilibrium = describe_equilibrium(context, window.final_state());
  if (equilibrium.singular) return try_singular_rest(window, std::move(equilibrium), catalogue);
  if (!rates_vanish(window, equilibrium.state)) return {};
  for (int i = 0; i < context.size(); ++i) {
    if (context.scale(i) == Scale::angle || std::abs(equilibrium.state[i]) <= context.space.escape[i])
      continue;
    return catalogue.add_other({.fate = Fate::unbounded, .min = equilibrium.min, .max = equilibrium.max});
  }
  if (pushes_ > 0) {
    Attractor way =
        describe_extent(context, orbit, Fate::unknown, std::max(orbit.path.time(0), 0.0), orbit.time);
    bool back = true;
    for (int i = 0; i < context.size(); ++i) {
      const double now = equilibrium.state[i];
      const double magnitude = context.scale(i) == Scale::logarithmic ? std::abs(now) : window.magnitude(i);
      back = back && std::abs(context.difference(i, now, rest_[i])) <= back_share * rest_push * magnitude;
      const double far = travelled_share * std::max(context.flow.coordinates[i].size, std::abs(now));
      if (way.max[i] - way.min[i] > far) way.fate = Fate::heteroclinic;
    }
    if (back && way.fate != Fate::heteroclinic) return catalogue.add_equilibrium(std::move(equilibrium));
    if (pushes_ == most_pushes) return catalogue.add_other(std::move(way));
  }
  ++pushes_;
  last_loop_.reset();
  rest_ = equilibrium.state;
  std::vector<double> pushed(context.size());
  for (int i = 0; i < context.size(); ++i) {
    const double push = rest_push * window.magnitude(i) * context.random.push();
    pushed[i] = window.dying[i] ? context.held(i, revived * context.space.sizes[i]) : orbit.state[i] + push;
    const double value = orbit.plain(context.flow, i, pushed[i]);
    if (value < context.system.lower[i] || value > context.system.upper[i]) pushed[i] -= 2 * push;
  }
  restart(restarted(context, orbit, orbit.time, [&](double, int state) { return pushed[state]; }));
  return {};
}

}  // namespace taufold::attractors

#include "attractors/window.hpp"

#include <cmath>

namespace taufold::attractors {
namespace {

// An orbit keeps at most this many quartics, which is 10 MB.
constexpr long most_quartics = 250'000;
constexpr long least_kept_steps = 1000;

// A plain state has the magnitude max(|x|, least_magnitude * size).
constexpr double least_magnitude = 1e-2;

// A population is dying if x < exp(negligible) * size = 1e-12 size, and its peak has halved between the
// parts. Below exp(vanished) = 1e-80 it need only not grow, as it may be fed by one that is held at its least
// value.
constexpr double negligible = -27.6;
constexpr double vanished = -184;
// Below exp(lost_ratio), populations whose rates are 0/0 at zero are taken to stay there.
constexpr double lost_ratio = -60;

// A state has stopped if swing <= resting_swing * magnitude, unless it drifts: it moves one way, by more than
// rounding_swing * magnitude, and nearly as far in the late part as in the early one.
constexpr double resting_swing = 1e-5;
constexpr double rounding_swing = 1e-12;
constexpr double drifting_share = 0.7;
// The late part of a rest lasts at least this share of the orbit's whole time.
constexpr double resting_time = 1e-2;

// Ranges narrower than still_swing * magnitude are noise, which need not be stationary.
constexpr double still_swing = 1e-4;
// A population has outbreaks if min < outbreak_ratio * max.
constexpr double outbreak_ratio = 1e-2;

std::vector<Range> ranges_of(const Path& path, int states, int first, int last) {
  std::vector<Range> ranges(states);
  for (int piece = first; piece < last; ++piece) {
    for (int i = 0; i < states; ++i) {
      ranges[i].include(path.at(piece, i).start);
      ranges[i].include(path.at(piece, i)(0.5));
    }
  }
  for (int i = 0; i < states; ++i)
    if (last > 0) ranges[i].include(path.at(last - 1, i).end());
  return ranges;
}

}  // namespace

long Window::steps_to_keep(const Orbit& orbit) {
  return std::max(std::min(orbit.steps / 2, most_quartics / 2 / orbit.path.width()), least_kept_steps);
}

Window::Window(SearchContext& search, const Orbit& seen) : context(search), orbit(seen) {
  const int last = orbit.path.pieces();
  const int count = static_cast<int>(std::min<long>({orbit.steps / 2, steps_to_keep(orbit), last}));
  first = last - count;
  middle = last - count / 2;
  early = ranges_of(orbit.path, context.size(), first, middle);
  late = ranges_of(orbit.path, context.size(), middle, last);
  find_dying();
  context.charge(500 + 5.0 * count * context.size());
}

// Of a population, relative to its size.
double Window::logarithm(int state, double held) const {
  return context.scale(state) == Scale::logarithmic ? held
                                                    : std::log(std::abs(held) / context.space.sizes[state]);
}

void Window::find_dying() {
  dying.resize(context.size());
  std::vector<int> deep;
  for (int i = 0; i < context.size(); ++i) {
    if (!context.is_population(i)) continue;
    const auto peak = [&](const Range& range) {
      return logarithm(i, context.scale(i) == Scale::logarithmic ? range.high : range.largest_size());
    };
    const double before = peak(early[i]);
    const double now = peak(late[i]);
    dying[i] = (now < negligible && now < before - std::log(2)) || (now < vanished && now <= before + 0.01) ||
               now < std::log(simulation::least_positive);
    if (std::max(before, now) < lost_ratio) deep.push_back(i);
  }
  if (std::ranges::all_of(deep, [&](int i) { return dying[i]; })) return;
  std::vector<double> limit = final_state();
  for (const int i : deep) limit[i] = 0;
  if (context.is_defined_at(limit)) return;
  for (const int i : deep) dying[i] = true;
}

bool Window::covers_lags() const {
  const double turn = orbit.path.time(middle);
  return std::min(turn - start(), orbit.time - turn) >= orbit.longest_lag;
}

double Window::magnitude(int state) const {
  const Scale scale = context.scale(state);
  if (scale == Scale::logarithmic || scale == Scale::angle) return 1;
  const double least = scale == Scale::plain ? least_magnitude : simulation::least_positive;
  return std::max(whole(state).largest_size(), least * context.space.sizes[state]);
}

bool Window::has_stopped(int state) const {
  const double swing = late[state].width();
  if (swing > resting_swing * magnitude(state)) return false;
  const double between = orbit.path.at(middle, state).start;
  const double before = std::abs(between - orbit.path.at(first, state).start);
  const double since = std::abs(orbit.state[state] - between);
  return swing <= rounding_swing * magnitude(state) || since < drifting_share * std::max(before, swing);
}

// A trough that will end shows in a fall that slows down.
bool Window::falls_steadily(int state) const {
  const auto at = [&](int piece) { return logarithm(state, orbit.path.at(piece, state).start); };
  const double now = logarithm(state, orbit.state[state]);
  const bool held_up = context.scale(state) == Scale::positive && now < vanished;
  const bool steady = now < at(orbit.path.pieces() - 1) && at(middle) - now >= (at(first) - at(middle)) / 2;
  return held_up || steady || (now < lost_ratio && !context.is_defined_at(final_state()));
}

bool Window::is_at_rest() const {
  for (int i = 0; i < context.size(); ++i) {
    if (!(dying[i] ? falls_steadily(i) : has_stopped(i))) return false;
  }
  // Steps that shrink to nothing stand still too.
  const double late_time = orbit.time - orbit.path.time(middle);
  return covers_lags() && late_time > resting_time * orbit.time &&
         late_time > (orbit.path.time(middle) - start()) / 4;
}

bool Window::is_stationary(double share) const {
  for (int i = 0; i < context.size(); ++i) {
    const double width = whole(i).width();
    if (dying[i] || width < still_swing * magnitude(i) || context.scale(i) == Scale::angle) continue;
    const double shift =
        std::max(std::abs(early[i].low - late[i].low), std::abs(early[i].high - late[i].high));
    if (shift <= share * width) continue;
    // The outbreaks of a population that is mostly rare differ widely in height, but little in the logarithm.
    const bool breaks_out = context.scale(i) == Scale::positive && whole(i).low > 0 &&
                            whole(i).low < outbreak_ratio * whole(i).high;
    if (!breaks_out || std::abs(std::log(early[i].high / late[i].high)) > -share * std::log(outbreak_ratio))
      return false;
  }
  return true;
}

std::vector<double> Window::final_state() const {
  std::vector<double> state(context.size());
  for (int i = 0; i < context.size(); ++i) {
    state[i] = dying[i] ? 0 : context.difference(i, orbit.plain(context.flow, i, orbit.state[i]), 0);
  }
  return state;
}

Orbit restarted(const SearchContext& context, const Orbit& old, double end, const Path::Function& history) {
  const Path& path = old.path;
  std::vector<double> knots;
  if (old.longest_lag > 0) {
    for (int knot = path.find(end - old.reach(context.flow)); path.time(knot) < end; ++knot) {
      knots.push_back(path.time(knot) - end);
    }
    // A sliver at the end would be a poor guide to the first step.
    if (knots.size() > 1 && -knots.back() < (knots.back() - knots[knots.size() - 2]) / 2) knots.pop_back();
  }
  knots.push_back(0);
  Orbit orbit(context.flow, knots, [&](double time, int state) {
    // A push or a leap through a ceiling stops half way to it.
    const double value = history(end + time, state);
    const std::optional<double>& ceiling = context.flow.coordinates[state].ceiling;
    if (!ceiling || value < *ceiling) return value;
    const double before = path.value(end + time, state);
    return before <= *ceiling ? (before + *ceiling) / 2 : value;
  });
  orbit.units = old.units;
  orbit.longest_lag = old.longest_lag;
  orbit.control.stiff = old.control.stiff;
  orbit.control.explicit_reach = old.control.explicit_reach;
  return orbit;
}

Orbit resumed(const SearchContext& context, const Orbit& old) {
  return restarted(context, old, old.time, [&](double time, int i) { return old.path.value(time, i); });
}

}  // namespace taufold::attractors

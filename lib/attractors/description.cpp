#include "attractors/description.hpp"

#include <cmath>
#include <numbers>

#include "attractors/stroboscope.hpp"

namespace taufold::attractors {
namespace {

constexpr int looks_per_piece = 3;
constexpr int turn_bisections = 14;
constexpr std::size_t most_peaks = 200;
// A peak must stand out by least_prominence times the state's swing, and that must exceed least_peak_swing
// times its magnitude. Less is within the error of the steps.
constexpr double least_prominence = 1e-3;
constexpr double least_peak_swing = 1e-4;
constexpr int least_profile_rows = 200;

// Calls visit(held value) in order of time, at the ends, between the pieces and wherever the state turns.
template <class Visit>
void visit_turns(const Path& path, int state, double from, double to, const Visit& visit) {
  visit(path.value(from, state));
  for (int piece = path.find(from); piece < path.pieces() && path.time(piece) < to; ++piece) {
    const simulation::Quartic& quartic = path.at(piece, state);
    const double first = std::max((from - path.time(piece)) / path.length(piece), 0.0);
    const double last = std::min((to - path.time(piece)) / path.length(piece), 1.0);
    bool rising = quartic.slope(first) > 0;
    for (int look = 1; look <= looks_per_piece; ++look) {
      double after = first + (last - first) * look / looks_per_piece;
      if ((quartic.slope(after) > 0) == rising) continue;
      double before = after - (last - first) / looks_per_piece;
      for (int k = 0; k < turn_bisections; ++k) {
        const double middle = (before + after) / 2;
        ((quartic.slope(middle) > 0) == rising ? before : after) = middle;
      }
      visit(quartic(after));
      rising = !rising;
    }
    visit(quartic(last));
  }
}

bool keeps_turning(const SearchContext& context, int state, const Range& range) {
  return context.scale(state) == Scale::angle && range.width() > 1.99 * std::numbers::pi;
}

// Those from the time `counted` on. What comes before only tells whether the state is rising.
std::vector<double> peaks_of(const Window& window, int state, double from, double counted, double to) {
  const Range range = window.whole(state);
  std::vector<double> peaks;
  if (window.dying[state] || keeps_turning(window.context, state, range) ||
      range.width() < least_peak_swing * window.magnitude(state)) {
    return peaks;
  }
  const bool logarithmic = window.context.scale(state) == Scale::logarithmic;
  const double sign = logarithmic && window.orbit.units[state] < 0 ? -1 : 1;
  const double prominence = least_prominence * (logarithmic ? std::min(range.width(), 1.0) : range.width());
  bool rising = false;
  double record = std::numeric_limits<double>::infinity();
  const auto visit = [&](double held) {
    const double value = sign * held;
    if (rising ? value > record : value < record) record = value;
    if (std::abs(value - record) <= prominence) return;
    const double peak = window.orbit.plain(window.context.flow, state, sign * record);
    if (rising) peaks.push_back(window.context.difference(state, peak, 0));
    rising = !rising;
    record = value;
  };
  visit_turns(window.orbit.path, state, from, counted, visit);
  peaks.clear();
  visit_turns(window.orbit.path, state, counted, to, visit);
  if (peaks.size() > most_peaks) peaks.erase(peaks.begin(), peaks.end() - most_peaks);
  return peaks;
}

Samples samples_of(const Window& window, double from, double to, int least_rows) {
  const SearchContext& context = window.context;
  const Orbit& orbit = window.orbit;
  const int first = orbit.path.find(from);
  const int last = orbit.path.find(to);
  const int parts = std::max(2, least_rows / (last - first + 1) + 1);
  std::vector<double> times{from};
  for (int piece = first; piece <= last; ++piece) {
    const double gap = orbit.path.length(piece) / parts;
    for (int part = 0; part < parts; ++part) {
      const double time = orbit.path.time(piece) + part * gap;
      if (time > from + gap / 4 && time < to - gap / 4) times.push_back(time);
    }
  }
  if (to > from) times.push_back(to);

  Samples samples;
  for (const double time : times) samples.times.push_back(time - from);
  for (int i = 0; i < context.size(); ++i) {
    const bool logarithmic = context.scale(i) == Scale::logarithmic && orbit.units[i] > 0 && !window.dying[i];
    samples.logarithmic.push_back(logarithmic);
    const double start = orbit.path.value(from, i);
    const double turns = start - context.difference(i, start, 0);
    auto& column = samples.states.emplace_back(times.size());
    for (std::size_t row = 0; row < times.size() && !window.dying[i]; ++row) {
      column[row] = logarithmic ? orbit.path.value(times[row], i) + std::log(orbit.units[i])
                                : context.plain(orbit, i, times[row]) - turns;
    }
  }
  return samples;
}

Samples history_at(const Window& window, double time) {
  const Orbit& orbit = window.orbit;
  return samples_of(window, std::max(time - orbit.reach(window.context.flow), orbit.path.time(0)), time, 0);
}

Attractor describe_stretch(const Window& window, Fate fate, double from, double to) {
  const Orbit& orbit = window.orbit;
  Attractor attractor = describe_extent(window.context, orbit, fate, from, to);
  for (int i = 0; i < window.context.size(); ++i) {
    if (window.dying[i]) attractor.min[i] = attractor.max[i] = 0;
    attractor.peaks.push_back(window.context.system.clock
                                  ? strobed_values(window, i, from, to, most_peaks)
                                  : peaks_of(window, i, std::max(2 * from - to, window.start()), from, to));
  }
  attractor.last = history_at(window, to);
  return attractor;
}

}  // namespace

Attractor describe_extent(const SearchContext& context, const Orbit& orbit, Fate fate, double from,
                          double to) {
  Attractor attractor{.fate = fate};
  for (int i = 0; i < context.size(); ++i) {
    Range held;
    if (orbit.steps == 0) {
      held.include(orbit.state[i]);
    } else {
      visit_turns(orbit.path, i, from, to, [&](double value) { held.include(value); });
    }
    const double middle = (held.low + held.high) / 2;
    const double turns = middle - context.difference(i, middle, 0);
    Range range;
    for (const double value : {held.low, held.high})
      range.include(orbit.plain(context.flow, i, value) - turns);
    if (keeps_turning(context, i, held)) range = {-std::numbers::pi, std::numbers::pi};
    attractor.min.push_back(range.low);
    attractor.max.push_back(range.high);
  }
  return attractor;
}

Attractor describe_aperiodic(const Window& window, Fate fate) {
  window.context.charge(60.0 * window.context.size() * (window.orbit.path.pieces() - window.first));
  return describe_stretch(window, fate, window.start(), window.orbit.time);
}

Samples end_of(const Window& window) { return history_at(window, window.orbit.time); }

Attractor describe_equilibrium(SearchContext& context, const std::vector<double>& state) {
  Attractor attractor{.fate = Fate::equilibrium, .min = state, .max = state, .state = state};
  attractor.singular = !context.is_defined_at(state);
  attractor.last.times = {0};
  for (const double value : state) attractor.last.states.push_back({value});
  return attractor;
}

Attractor describe_cycle(const Window& window, const Recurrence& recurrence) {
  Attractor cycle = describe_stretch(window, Fate::cycle, recurrence.start, recurrence.end);
  cycle.period = recurrence.end - recurrence.start;
  cycle.profile = samples_of(window, recurrence.start, recurrence.end, least_profile_rows);
  for (int i = 0; i < window.context.size(); ++i) {
    const std::vector<double>& column = cycle.profile.states[i];
    const bool angle = window.context.scale(i) == Scale::angle;
    const double turns = angle ? (column.back() - column.front()) / (2 * std::numbers::pi) : 0;
    cycle.winding.push_back(static_cast<int>(std::lround(turns)));
  }
  return cycle;
}

double SampledFunction::column(double time, int state) const {
  const std::vector<double>& times = samples_.times;
  const std::vector<double>& values = samples_.states[state];
  if (times.size() == 1) return values[0];
  const double period = times.back() - times.front();
  const double periods = periodic_ ? std::floor((time - times.front()) / period) : 0;
  time = std::clamp(time - periods * period, times.front(), times.back());
  const auto row = std::upper_bound(times.begin() + 1, times.end() - 1, time) - times.begin() - 1;
  const double gap = times[row + 1] - times[row];
  const double value =
      gap > 0 ? std::lerp(values[row], values[row + 1], (time - times[row]) / gap) : values[row];
  return value + periods * (values.back() - values.front());
}

Range SampledFunction::plain_range(int state) const {
  Range range;
  for (const double value : samples_.states[state]) range.include(value);
  return is_logarithmic(state) ? Range{std::exp(range.low), std::exp(range.high)} : range;
}

}  // namespace taufold::attractors

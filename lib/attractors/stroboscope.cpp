#include "attractors/stroboscope.hpp"

#include <cmath>
#include <numbers>

#include "model/system/forcing.hpp"

namespace taufold::attractors {
namespace {

constexpr double clock_turn = 2 * std::numbers::pi;
// A time is at a whole period if it is within this many periods of one: more than a return's error.
constexpr double strobe_slack = 1e-4;

}  // namespace

StateSpace space_with_clock(StateSpace space) {
  space.angles.resize(space.sizes.size());
  space.sizes.push_back(1);
  space.escape.push_back(std::numeric_limits<double>::infinity());
  space.angles.push_back(true);
  return space;
}

Query query_with_clock(Query query, const model::System& forced) {
  const auto add_clock = [&](Samples& profile) {
    if (std::ssize(profile.states) != forced.size()) return;
    const double duration = profile.times.back();
    const double turns = std::max(std::round(duration / forced.forcing->period(query.parameters)), 1.0);
    std::vector<double>& clock = profile.states.emplace_back();
    for (const double time : profile.times) clock.push_back(clock_turn * turns * time / duration);
    if (!profile.logarithmic.empty()) profile.logarithmic.push_back(false);
  };
  for (KnownCycle& cycle : query.cycles) add_clock(cycle.profile);
  for (Samples& carried : query.carried) add_clock(carried);
  // No step can stride over periods of the forcing, so the slow way back from far out would take all the
  // work.
  query.far_starts = false;
  return query;
}

void remove_clock(Attractor& attractor) {
  const auto drop_last = [](auto& by_state) {
    if (!by_state.empty()) by_state.pop_back();
  };
  drop_last(attractor.min);
  drop_last(attractor.max);
  drop_last(attractor.winding);
  drop_last(attractor.peaks);
  drop_last(attractor.profile.states);
  drop_last(attractor.profile.logarithmic);
}

std::vector<double> strobed_values(const Window& window, int state, double from, double to,
                                   std::size_t most) {
  const SearchContext& context = window.context;
  const double period = context.system.clock->period(context.query.parameters);
  const double turns = window.orbit.path.value(to, context.size() - 1) / clock_turn;
  const double last = to - (turns - std::floor(turns + strobe_slack)) * period;
  const auto within =
      static_cast<std::size_t>(std::max(std::ceil((last - from) / period - strobe_slack), 0.0));
  std::vector<double> values(std::min(within, most));
  for (std::size_t k = 0; k < values.size() && !window.dying[state]; ++k) {
    const double time = last - period * static_cast<double>(values.size() - 1 - k);
    values[k] = context.difference(state, context.plain(window.orbit, state, time), 0);
  }
  return values;
}

}  // namespace taufold::attractors

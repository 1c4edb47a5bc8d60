#include "cycles/switch_corner.hpp"

#include <algorithm>

#include "model/system/forcing.hpp"

namespace taufold::cycles {
namespace {

// The new start is this scaled distance beyond the stall.
constexpr double past_corner = 1e-4;
// Two switches meet if their phases differ by less than this.
constexpr double meeting_phase = 1e-3;
// The responses before a stall creep, so their direction is taken from one this scaled distance back.
constexpr double telling_distance = 1e-3;

// The stretches between the switches and the whole periods, but for those of no length.
bool has_vanishing_stretch(std::vector<double> phases) {
  phases.insert(phases.end(), {0, 1});
  std::ranges::sort(phases);
  const auto meet = [](double a, double b) { return a < b && b - a < meeting_phase; };
  return std::ranges::adjacent_find(phases, meet) != phases.end();
}

}  // namespace

std::optional<Start> start_past_switch(const CycleContext& context, std::span<const Cycle> responses,
                                       std::optional<int> held) {
  const model::System& system = context.system();
  if (!system.forcing || responses.empty()) return {};
  const int varied = held == 0 ? 1 : 0;
  const Parameter& range = context.parameters[varied];
  const Cycle& last = responses.back();
  const double here = last.parameters[varied];
  const auto earlier = std::find_if(responses.rbegin(), responses.rend(), [&](const Cycle& each) {
    return std::abs(each.parameters[varied] - here) > telling_distance * range.scale(here);
  });
  if (earlier == responses.rend()) return {};
  const double direction = std::copysign(1.0, here - earlier->parameters[varied]);

  std::vector<double> parameters = last.parameters;
  double& there = parameters[varied];
  there = here - direction * past_corner * range.scale(here) / 10;
  if (!has_vanishing_stretch(system.forcing->switches(parameters))) return {};
  there = std::clamp(here + direction * past_corner * range.scale(here), range.low, range.high);
  for (const double mark : range.marks) {
    if ((mark - here) * (mark - there) < 0) there = mark;
  }

  SampledPeriod samples{last.times};
  const double stretch = system.forcing->period(parameters) / system.forcing->period(last.parameters);
  for (double& time : samples.times) time *= stretch;
  for (const int k : system.reported_index) {
    samples.states.push_back(last.states[k]);
    if (!last.winding.empty()) samples.winding.push_back(last.winding[k]);
  }
  std::optional<Start> start = start_from_period(context, samples, parameters, held);
  if (!start) return {};
  start->orbit.point.tangent *= direction;
  start->origin = Origin::face;
  return start;
}

}  // namespace taufold::cycles

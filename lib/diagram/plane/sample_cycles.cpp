#include "diagram/plane/sample_cycles.hpp"

#include <algorithm>

#include "curves/periodic/cycle_report.hpp"
#include "cycles/event_locator.hpp"

namespace taufold::diagram {
namespace {

// The steps that may be taken from a row of a branch to a place before the next row.
constexpr int most_steps_to_sample = 40;

std::optional<Solution> if_stable(cycles::Cycle cycle) {
  if (cycle.unstable != 0) return {};
  return curves::to_solution(std::move(cycle));
}

// Beside a fold or a Hopf point, or on a canard, an interpolated cycle is too far off for Newton's method.
std::optional<Solution> follow_to(const CycleCut& cut, const Solution& row, const ParameterPair& place) {
  const int varied = cut.cut.varied;
  cycles::CycleContext context = cut.cycles->context();
  context.parameters[varied].marks = {place[varied]};
  auto start = start_from_period(context, sampled_period(context.system(), row.profile, row.winding),
                                 row.parameters, cut.cut.held());
  if (!start) return {};
  if (place[varied] < row.parameters[varied]) start->orbit.point.tangent *= -1;
  curves::CycleBranch branch(context, *std::move(start));
  const auto mark = [&] {
    return std::ranges::find(branch.traced().cycles, Kind::mark, &cycles::Cycle::kind);
  };
  curves::Limits limits = curves::limits_of(context);
  int steps = 0;
  limits.pause = [&] { return ++steps > most_steps_to_sample || mark() != branch.traced().cycles.end(); };
  branch.advance(limits);
  if (mark() == branch.traced().cycles.end()) return {};
  return if_stable(*mark());
}

}  // namespace

std::optional<Solution> solve_stable_cycle(const cycles::CycleContext& context,
                                           const cycles::SampledPeriod& samples, const ParameterPair& place) {
  const std::optional<cycles::Start> start = start_from_period(context, samples, place, 1);
  if (!start) return {};
  cycles::CycleProblem problem = problem_from(context, *start);
  return context.unless_cancelled([&] {
    return if_stable(cycles::CycleEventLocator(problem).refine(start->orbit.point, Kind::mark, 0));
  });
}

std::optional<Solution> solve_stable_cycle(const CycleCut& cut, const Crossing& crossing,
                                           const ParameterPair& place) {
  const cycles::CycleContext& context = cut.cycles->context();
  auto cycle = solve_stable_cycle(
      context, sampled_period(context.system(), crossing.profile(), crossing.after->winding), place);
  if (cycle) return cycle;
  const Retracing retracing(cut, crossing, place[cut.cut.varied]);
  std::optional<cycles::Cycle> retraced = retracing.run_from_nearby();
  for (const Solution* row : {crossing.after, crossing.before}) {
    if (!cycle && !retraced) cycle = follow_to(cut, *row, place);
  }
  if (cycle) return cycle;
  if (!retraced) retraced = retracing.run();
  return retraced ? if_stable(*std::move(retraced)) : std::nullopt;
}

}  // namespace taufold::diagram

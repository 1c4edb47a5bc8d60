#include "diagram/plane/sample_cycles.hpp"

#include "curves/periodic/cycle_report.hpp"
#include "cycles/event_locator.hpp"
#include "linalg/work.hpp"

namespace taufold::diagram {
namespace {

// The steps that may be taken from a row of a branch to a place before the next row.
constexpr std::size_t most_steps_to_sample = 40;
// By the WorkMeter, for all ways to a cycle together: about 5 s, and 0.5 s for a long one, of which a chaotic
// region may have any number and its label needs none.
constexpr std::int64_t work_for_cycle = 30'000'000;
constexpr std::int64_t work_for_long_cycle = 3'000'000;

// A context in which whatever this thread computes is abandoned once the cycle has had its work.
cycles::CycleContext limited_for(const CycleCut& cut, const cycles::SampledPeriod& samples) {
  cycles::CycleContext context = cut.cycles->context();
  const std::int64_t limit =
      cut.study->allowance(is_long_cycle(samples.states) ? work_for_long_cycle : work_for_cycle);
  context.cancelled = [study = cut.study, meter = linalg::WorkMeter(), limit] {
    return meter.spent() > limit || study->cancelled();
  };
  return context;
}

std::optional<Solution> if_stable(std::optional<cycles::Cycle> cycle) {
  if (!cycle || cycle->unstable != 0) return {};
  return curves::to_solution(*std::move(cycle));
}

// Beside a fold or a Hopf point, or on a canard, an interpolated cycle is too far off for Newton's method.
std::optional<Solution> follow_to(const cycles::CycleContext& context, const CycleCut& cut,
                                  const Solution& row, const ParameterPair& place) {
  const int varied = cut.cut.varied;

  auto start = start_from_period(context, sampled_period(context.system(), row.profile, row.winding),
                                 row.parameters, cut.cut.held());
  if (!start) return {};
  if (place[varied] < row.parameters[varied]) start->orbit.point.tangent *= -1;
  return if_stable(follow_to_value(context, *start, varied, place[varied], most_steps_to_sample,
                                   [](const cycles::Cycle& /*cycle*/) { return true; }));
}

std::optional<Solution> solve_from(const cycles::CycleContext& context, const cycles::SampledPeriod& samples,
                                   const ParameterPair& place) {
  const std::optional<cycles::Start> start = start_from_period(context, samples, place, 1);
  if (!start) return {};
  cycles::CycleProblem problem = problem_from(context, *start);
  return context.unless_cancelled([&] {
    return if_stable(cycles::CycleEventLocator(problem).refine(start->orbit.point, Kind::mark, 0));
  });
}

}  // namespace

std::optional<Solution> solve_stable_cycle(const CycleCuts& cuts, const cycles::SampledPeriod& samples,
                                           const ParameterPair& place) {
  return solve_from(limited_for(cuts.all().front(), samples), samples, place);
}

std::optional<Solution> solve_stable_cycle(const CycleCut& cut, const Crossing& crossing,
                                           const ParameterPair& place) {
  const cycles::SampledPeriod samples =
      sampled_period(cut.study->system, crossing.profile(), crossing.after->winding);
  const cycles::CycleContext context = limited_for(cut, samples);
  auto cycle = solve_from(context, samples, place);
  if (cycle || context.cancelled()) return cycle;
  const Retracing retracing(context, cut, crossing, place[cut.cut.varied]);
  std::optional<cycles::Cycle> retraced = retracing.run_from_nearby();
  for (const Solution* row : {crossing.after, crossing.before}) {
    if (!cycle && !retraced) cycle = follow_to(context, cut, *row, place);
  }
  if (cycle) return cycle;
  return if_stable(retraced ? std::move(retraced) : retracing.run());
}

}  // namespace taufold::diagram

#include "cycles/turn_detector.hpp"

#include <algorithm>

namespace taufold::cycles {
namespace {

// A turn is deeper than turn_over_noise times the jumps from mesh to mesh, and than the tolerance.
constexpr double turn_over_noise = 10;
// The share of a jump that is remembered after each further mesh.
constexpr double noise_memory = 0.8;
// A new mesh may reverse a scaled slope that is less than this, so that a turn falls between two steps.
constexpr double doubtful_slope = 1e-3;

bool is_turning_point(const Cycle& cycle) {
  return cycle.kind == Kind::cycle_fold || cycle.kind == Kind::cycle_branch;
}

}  // namespace

TurnDetector::TurnDetector(CycleProblem& problem) : problem_(problem), at_apex_(problem.sibling()) {}

// A step starts where the last one ended, but for the change of mesh.
void TurnDetector::measure_noise(const continuation::Arc& arc) {
  const int index = problem_.varied_index();
  const double jump = extreme_ ? std::abs(arc.start().u[index] - last_value_) : 0;
  if (jump > 0) noise_ = std::max(noise_memory * noise_, jump);
  last_value_ = arc.end().u[index];
}

// Keeps the step if it goes at least as far as any so far, and may hold a turn.
void TurnDetector::note_apex(const continuation::Arc& arc, std::size_t first_row,
                             std::vector<double> positions, double reach_so_far) {
  const int index = problem_.varied_index();
  const double value = arc.end().u[index];
  const double before = arc.start().tangent[index];
  const double after = arc.end().tangent[index];
  // The slope is about linear within the step.
  const bool peaks = direction_ * before > 0 && direction_ * after <= 0;
  const double reach =
      peaks ? direction_ * (arc.start().u[index] + before * arc.length() * before / (before - after) / 2)
            : direction_ * value;
  const double farthest = std::max({reach, direction_ * value, reach_so_far});
  if (!apex_ || farthest > apex_->reach || (peaks && direction_ * arc.start().u[index] >= apex_->reach)) {
    apex_.reset();
    if (peaks || std::abs(after) < doubtful_slope * arc.scale()[index]) {
      apex_ = {arc.start(), arc.end(), arc.scale(), farthest, first_row, std::move(positions)};
      at_apex_.imitate(problem_);
    }
  }
}

void TurnDetector::see(const continuation::Arc& arc, std::size_t first_row, std::vector<double> positions,
                       std::vector<Cycle>& cycles) {
  measure_noise(arc);
  const int index = problem_.varied_index();
  const int parameter = index - problem_.layout().parameter_index(0);
  const double value = arc.end().u[index];
  const double least_depth = problem_.context().tolerance * arc.scale()[index];
  const double depth = std::max(turn_over_noise * noise_, least_depth);
  if (!extreme_) extreme_ = arc.start().u[index];
  if (direction_ == 0) {
    if (std::abs(value - *extreme_) <= depth) return;
    direction_ = std::copysign(1.0, value - *extreme_);
  }
  note_apex(arc, first_row, std::move(positions), direction_ * *extreme_);
  if (direction_ * value > direction_ * *extreme_) extreme_ = value;
  const double retreat = (apex_ ? apex_->reach : direction_ * *extreme_) - direction_ * value;
  if (retreat <= depth) return;
  if (apex_ && !has_point(cycles, direction_ * *extreme_ - depth)) {
    // The coarse mesh may be worse than its jumps have told, so the fine one has the last word.
    const Event& fold = apex_->fold ? *apex_->fold : apex_->fold.emplace(locate_fold(*apex_));
    const double reach = direction_ * fold.cycle.parameters[parameter];
    const double refined =
        CycleEventLocator(problem_).refine(arc.end(), Kind::cycle, {}).parameters[parameter];
    if (reach - direction_ * refined <= least_depth) {
      noise_ = std::max(noise_, retreat / 2);
      return;
    }
    const auto last = std::ranges::find_if(cycles.rbegin(), cycles.rend(), is_turning_point);
    if (last == cycles.rend() || std::abs(direction_ * last->parameters[parameter] - reach) > least_depth) {
      const auto earlier =
          std::ranges::count_if(apex_->positions, [&](double each) { return each < fold.position; });
      cycles.insert(cycles.begin() + static_cast<std::ptrdiff_t>(apex_->first_row) + earlier, fold.cycle);
    }
  }
  turn_row_ = first_row;
  direction_ = -direction_;
  extreme_ = value;
  apex_.reset();
}

// Whether there is a point since the last turn that goes at least this far.
bool TurnDetector::has_point(const std::vector<Cycle>& cycles, double reach) const {
  const int parameter = problem_.varied_index() - problem_.layout().parameter_index(0);
  return std::ranges::any_of(std::span(cycles).subspan(turn_row_), [&](const Cycle& cycle) {
    return is_turning_point(cycle) && direction_ * cycle.parameters[parameter] >= reach;
  });
}

Event TurnDetector::locate_fold(const Apex& apex) {
  const continuation::Arc arc(at_apex_, apex.start, apex.end, apex.scale,
                              follow_options(problem_.context()).corrector);
  return CycleEventLocator(at_apex_).apex(arc, direction_);
}

}  // namespace taufold::cycles

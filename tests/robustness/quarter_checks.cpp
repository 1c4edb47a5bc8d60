#include <fmt/format.h>

#include <algorithm>

#include "tests/robustness/checks.hpp"

namespace taufold::robustness {
namespace {

// Two listings of a special point have |difference in p| <= same_place * the width of the whole range. One
// that close to an end of the quarter may fall on either side.
constexpr double same_place = 1e-5;

// A cycle in a cascade or a window may be known to one diagram only as part of the chaos around it.
bool is_shown_between_marks(const DiagramView& view, double value, const Bracket& solution) {
  return view.has_stretch(value, solution) ||
         (solution.first.fate == Fate::cycle && view.has_entry(value, solution.first));
}

std::string compare_marks(const RandomModel& model, const DiagramView& one, const DiagramView& other,
                          double mark) {
  for (const Solution* each : one.stable_marks(mark)) {
    const LimitSet solution = as_limit_set(model, *each);
    if (!other.has_mark(mark, solution) && !(each->period && other.has_entry(mark, solution)))
      return fmt::format("{} at the mark p={}", describe(solution), mark);
  }
  for (const Attractor* entry : one.entries_off_branches(mark)) {
    const LimitSet limit = as_limit_set(model, *entry);
    const auto covers = [&](const Solution* each) { return overlap(as_limit_set(model, *each), limit); };
    if (limit.fate == Fate::aperiodic && !other.has_entry(mark, limit) &&
        std::ranges::none_of(other.stable_marks(mark), covers))
      return fmt::format("{} at the mark p={}", describe(limit), mark);
  }
  return {};
}

// A stable stretch is lacking if it is so at three values running, which span twice the least reach.
std::string compare_stretches(const RandomModel& model, const DiagramView& one, const DiagramView& other,
                              const Range& quarter) {
  const double spacing = least_reach * model.width();
  int running = 0;
  for (int k = 0; quarter.low + (k + 0.5) * spacing < quarter.high; ++k) {
    const double value = quarter.low + (k + 0.5) * spacing;
    const std::vector<Bracket> stretches = one.stable_stretches(value);
    const auto lacking = std::ranges::find_if(
        stretches, [&](const Bracket& each) { return !is_shown_between_marks(other, value, each); });
    running = lacking == stretches.end() ? 0 : running + 1;
    if (running == 3) return fmt::format("{} near p={}", describe(lacking->first), value);
  }
  return {};
}

// Whether the point ends a stable stretch of cycles that the other diagram has too.
bool ends_common_stretch(const RandomModel& model, const Point& point, const DiagramView& one,
                         const DiagramView& other) {
  const LimitSet cycle = as_limit_set(model, point.solution);
  return point.solution.unstable == 0 &&
         std::ranges::any_of(std::array{-same_place, same_place}, [&](double shift) {
           const double beside = point.solution.parameters[0] + shift * model.width();
           return one.has_stretch(beside, {cycle, cycle}) && other.has_stretch(beside, {cycle, cycle});
         });
}

// Unstable cycles may be left to save work, or be reached only from outside the quarter, and so their points
// may differ.
std::string compare_points(const RandomModel& model, const DiagramView& one, const DiagramView& other,
                           const Range& quarter) {
  const double allowed = same_place * model.width();
  for (const Point& point : one.result().points) {
    const double value = point.solution.parameters[0];
    if (point.kind == Kind::mark || value < quarter.low + allowed || value > quarter.high - allowed) continue;
    if (point.solution.period && !ends_common_stretch(model, point, one, other)) continue;
    if (std::ranges::none_of(other.result().points, [&](const Point& each) {
          return each.kind == point.kind && std::abs(each.solution.parameters[0] - value) <= allowed;
        }))
      return fmt::format("the {} point at p={}", to_string(point.kind), value);
  }
  return {};
}

}  // namespace

std::string check_contained(const RandomModel& model, const DiagramView& one, const DiagramView& other,
                            const Range& quarter, double mark) {
  std::string fault = compare_marks(model, one, other, mark);
  if (fault.empty()) fault = compare_stretches(model, one, other, quarter);
  if (fault.empty()) fault = compare_points(model, one, other, quarter);
  return fault;
}

}  // namespace taufold::robustness

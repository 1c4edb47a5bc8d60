#include "tests/robustness/diagram_view.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

namespace taufold::robustness {
namespace {

// Shares for can_agree. A mark is exact, so that the first need only cover the oracle's error; the second
// also covers a branch that bulges between two rows.
constexpr double mark_agreement = 0.01;
constexpr double stretch_agreement = 0.05;
// In every state, two sets that overlap have in common at least this share of the wider swing.
constexpr double least_overlap = 0.25;
constexpr double least_scale = 2e-3;  // In a state's unit: differences far below this are not told apart.

std::vector<double> in_units(const RandomModel& model, std::vector<double> x) {
  for (std::size_t i = 0; i < x.size(); ++i) x[i] /= model.units[i];
  return x;
}

// The swing, but no less than a part of the state's size.
double scale_of(const LimitSet& limit, std::size_t i) {
  return limit.max[i] - limit.min[i] + 0.2 * std::abs(limit.max[i]) + least_scale;
}

// Between the intervals [a, b] and [c, d], whose ends come in either order. Negative if they overlap.
double gap(double a, double b, double c, double d) {
  return std::max(std::min(a, b), std::min(c, d)) - std::min(std::max(a, b), std::max(c, d));
}

}  // namespace

LimitSet as_limit_set(const RandomModel& model, const Solution& solution) {
  if (!solution.period)
    return {Fate::equilibrium, in_units(model, solution.state), in_units(model, solution.state)};
  return {Fate::cycle, in_units(model, solution.min), in_units(model, solution.max), *solution.period};
}

LimitSet as_limit_set(const RandomModel& model, const Attractor& entry) {
  const bool aperiodic = entry.kind == AttractorKind::chaos || entry.kind == AttractorKind::torus;
  return {aperiodic ? Fate::aperiodic : Fate::undecided, in_units(model, entry.min),
          in_units(model, entry.max)};
}

bool can_agree(const Bracket& a, const Bracket& b, double share) {
  if (a.first.fate != b.first.fate) return false;
  for (std::size_t i = 0; i < a.first.min.size(); ++i) {
    const double allowed = share * std::max({scale_of(a.first, i), scale_of(a.second, i),
                                             scale_of(b.first, i), scale_of(b.second, i)});
    for (const auto side : {&LimitSet::min, &LimitSet::max}) {
      if (gap((a.first.*side)[i], (a.second.*side)[i], (b.first.*side)[i], (b.second.*side)[i]) > allowed)
        return false;
    }
  }
  // Close to a doubling, a cycle and its double cannot be told apart.
  return std::ranges::any_of(std::array{1.0, 2.0, 0.5}, [&](double factor) {
    return gap(a.first.period, a.second.period, factor * b.first.period, factor * b.second.period) <=
           share * a.first.period;
  });
}

bool overlap(const LimitSet& a, const LimitSet& b) {
  if (a.min.size() != b.min.size()) return false;
  for (std::size_t i = 0; i < a.min.size(); ++i) {
    const double wider = std::max(a.max[i] - a.min[i], b.max[i] - b.min[i]);
    const double allowance = stretch_agreement * std::max(scale_of(a, i), scale_of(b, i)) + least_scale;
    if (!(allowance - gap(a.min[i], a.max[i], b.min[i], b.max[i]) >= least_overlap * wider)) return false;
  }
  return true;
}

std::string describe(const LimitSet& limit) {
  if (limit.fate == Fate::escape) return "escape";
  if (limit.fate == Fate::equilibrium)
    return fmt::format("the stable equilibrium ({:.4g})", fmt::join(limit.min, ", "));
  const std::string name = limit.fate == Fate::cycle
                               ? fmt::format("the stable cycle of period {:.6g}", limit.period)
                               : "the aperiodic attractor";
  return fmt::format("{} from ({:.4g}) to ({:.4g})", name, fmt::join(limit.min, ", "),
                     fmt::join(limit.max, ", "));
}

std::vector<const Solution*> DiagramView::stable_marks(double value) const {
  std::vector<const Solution*> marks;
  for (const Point& point : result_.points) {
    if (point.kind == Kind::mark && point.solution.parameters[0] == value && point.solution.unstable == 0)
      marks.push_back(&point.solution);
  }
  return marks;
}

std::vector<Bracket> DiagramView::stable_stretches(double value) const {
  std::vector<Bracket> stretches;
  for (const Branch& branch : result_.branches) {
    for (std::size_t row = 1; row < branch.solutions.size(); ++row) {
      const Solution& a = branch.solutions[row - 1];
      const Solution& b = branch.solutions[row];
      if (a.unstable == 0 && b.unstable == 0 && gap(a.parameters[0], b.parameters[0], value, value) <= 0)
        stretches.push_back({as_limit_set(model_, a), as_limit_set(model_, b)});
    }
  }
  return stretches;
}

std::vector<const Attractor*> DiagramView::entries_off_branches(double value) const {
  double below = -HUGE_VAL;
  double above = HUGE_VAL;
  for (const Attractor& entry : result_.attractors) {
    if (entry.parameters[0] <= value) below = std::max(below, entry.parameters[0]);
    if (entry.parameters[0] >= value) above = std::min(above, entry.parameters[0]);
  }
  std::vector<const Attractor*> entries;
  for (const Attractor& entry : result_.attractors) {
    if (!entry.branch && (entry.parameters[0] == below || entry.parameters[0] == above))
      entries.push_back(&entry);
  }
  return entries;
}

bool DiagramView::has_mark(double value, const LimitSet& solution) const {
  return std::ranges::any_of(stable_marks(value), [&](const Solution* mark) {
    const LimitSet shown = as_limit_set(model_, *mark);
    return can_agree({shown, shown}, {solution, solution}, mark_agreement);
  });
}

bool DiagramView::has_stretch(double value, const Bracket& solution) const {
  return std::ranges::any_of(stable_stretches(value), [&](const Bracket& shown) {
    return can_agree(shown, solution, stretch_agreement);
  });
}

bool DiagramView::has_entry(double value, const LimitSet& limit) const {
  return std::ranges::any_of(entries_off_branches(value), [&](const Attractor* entry) {
    return overlap(as_limit_set(model_, *entry), limit);
  });
}

}  // namespace taufold::robustness

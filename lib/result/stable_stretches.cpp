#include "result/stable_stretches.hpp"

#include <algorithm>
#include <cmath>
#include <span>

#include "result/essential.hpp"

namespace taufold::results {
namespace {

// A row is a point's own if their scaled distance is <= own_row. Where its branch only meets the point, the
// row is as rough as the singular equations there allow, and the distance is <= meeting_row.
constexpr double own_row = 1e-9;
constexpr double meeting_row = 1e-3;
// A state is measured against at least this share of the largest, so that rounding about zero tells nothing.
constexpr double least_state_share = 1e-6;
// Rows lie at one value if their span is <= one_value * max(|value|, least_value_share * the range's width).
constexpr double one_value = 1e-9;
constexpr double least_value_share = 1e-3;

using Rows = std::vector<const Solution*>;

double parameter_of(const Solution* row) { return row->parameters.empty() ? NAN : row->parameters[0]; }

// Of a cycle, or a connecting orbit, the least or the greatest values; of an equilibrium, the state.
const std::vector<double>& extreme(const Solution& solution, bool greatest) {
  const std::vector<double>& values = greatest ? solution.max : solution.min;
  return values.empty() ? solution.state : values;
}

/// Finds the bifurcation that a row of any branch stands for. A point is listed once, for one of its
/// branches.
class BifurcationIndex {
 public:
  explicit BifurcationIndex(const Result& result) : range_(result.ranges[0]), sizes_(result.states.size()) {
    for (const Point& point : result.points) {
      const double place = place_in_range(range_, parameter_of(&point.solution));
      if (is_bifurcation(point.kind) && std::isfinite(place)) points_.emplace_back(place, &point);
    }
    std::ranges::sort(points_);
    for (const Branch& branch : result.branches) {
      for (const Solution& row : branch.solutions) measure(row);
    }
    const double least = sizes_.empty() ? 0 : least_state_share * std::ranges::max(sizes_);
    for (double& size : sizes_) size = std::max(size, least);
  }

  const Point* nearest(const Solution& row, double reach) const {
    const double place = place_in_range(range_, parameter_of(&row));
    const Point* best = nullptr;
    auto each = std::ranges::lower_bound(points_, place - reach, {}, &Placed::first);
    for (; each != points_.end() && each->first <= place + reach; ++each) {
      const double distance = std::max(std::abs(each->first - place), gap(row, each->second->solution));
      if (best ? distance >= reach : distance > reach) continue;
      best = each->second;
      reach = distance;
    }
    return best;
  }

 private:
  using Placed = std::pair<double, const Point*>;

  void measure(const Solution& row) {
    for (const bool greatest : {false, true}) {
      const std::vector<double>& values = extreme(row, greatest);
      for (std::size_t i = 0; i < std::min(values.size(), sizes_.size()); ++i)
        sizes_[i] = std::max(sizes_[i], std::abs(values[i]));
    }
  }

  double gap(const Solution& a, const Solution& b) const {
    double largest = 0;
    for (const bool greatest : {false, true}) {
      const std::vector<double>& first = extreme(a, greatest);
      const std::vector<double>& second = extreme(b, greatest);
      for (std::size_t i = 0; i < std::min({first.size(), second.size(), sizes_.size()}); ++i) {
        if (sizes_[i] > 0) largest = std::max(largest, std::abs(first[i] - second[i]) / sizes_[i]);
      }
    }
    return largest;
  }

  const Range& range_;
  std::vector<double> sizes_;
  std::vector<Placed> points_;
};

// The count of a special point leaves out its critical roots, so the greater of two counts holds between
// them.
bool is_stable_between(const Solution& a, const Solution& b) {
  return std::max(a.essential, b.essential) <= 1 + essential_error && std::max(a.unstable, b.unstable) == 0;
}

bool is_pitchfork_tip(const BifurcationIndex& index, const Rows& before, const Solution& after) {
  const double tip = parameter_of(before.back());
  if (!((tip - parameter_of(before[before.size() - 2])) * (parameter_of(&after) - tip) < 0)) return false;
  const Point* point = index.nearest(*before.back(), meeting_row);
  return point && (point->kind == Kind::branch || point->kind == Kind::cycle_branch);
}

// Where a second root is critical, rounding may count it at the point. The stability beside it still reaches
// there.
void reach_to_points(const BifurcationIndex& index, const Branch& branch, Rows& run) {
  const auto is_reached = [&](const Solution* last, const Solution* next) {
    return last->unstable == 0 && !index.nearest(*last, own_row) && index.nearest(*next, own_row);
  };
  if (run.front() != &branch.solutions.front() && is_reached(run.front(), run.front() - 1))
    run.insert(run.begin(), run.front() - 1);
  if (run.back() != &branch.solutions.back() && is_reached(run.back(), run.back() + 1))
    run.push_back(run.back() + 1);
}

std::vector<Rows> stable_runs(const BifurcationIndex& index, const Branch& branch) {
  const std::vector<Solution>& rows = branch.solutions;
  std::vector<Rows> runs;
  for (std::size_t k = 1; k < rows.size(); ++k) {
    if (!is_stable_between(rows[k - 1], rows[k])) continue;
    if (runs.empty() || runs.back().back() != &rows[k - 1] || is_pitchfork_tip(index, runs.back(), rows[k]))
      runs.push_back({&rows[k - 1]});
    runs.back().push_back(&rows[k]);
  }
  for (Rows& run : runs) reach_to_points(index, branch, run);
  if (branch.ends[0] == End::closed && runs.size() > 1 && runs.front().front() == &rows.front() &&
      runs.back().back() == &rows.back() && !is_pitchfork_tip(index, runs.back(), rows[1])) {
    runs.front().insert(runs.front().begin(), runs.back().begin(), runs.back().end() - 1);
    runs.pop_back();
  }
  return runs;
}

const Point* point_at_end(const BifurcationIndex& index, const Branch& branch, const Solution* row) {
  const bool is_first = row == &branch.solutions.front();
  if (!is_first && row != &branch.solutions.back()) return index.nearest(*row, meeting_row);
  const End end = branch.ends[is_first ? 0 : 1];
  const bool may_meet = end == End::joined || end == End::domain || end == End::closed;
  return index.nearest(*row, may_meet ? meeting_row : own_row);
}

// Beside a bifurcation, a row of unknown stability shows nothing.
bool shows_stability(const StableStretch& stretch) {
  const std::span<const Solution* const> rows = stretch.rows;
  const auto is_known = [](const Solution* row) { return has_known_stability(*row); };
  const auto inner = rows.subspan(stretch.points[0] ? 1 : 0,
                                  rows.size() - (stretch.points[0] ? 1 : 0) - (stretch.points[1] ? 1 : 0));
  return inner.empty() || std::ranges::any_of(inner, is_known);
}

bool has_width(const Range& range, const StableStretch& stretch) {
  const auto [low, high] = stretch.values;
  return high - low > one_value * std::max(std::abs(low), least_value_share * (range.high - range.low));
}

}  // namespace

bool is_bifurcation(Kind kind) {
  return kind != Kind::equilibrium && kind != Kind::cycle && kind != Kind::node_focus &&
         kind != Kind::watch && kind != Kind::mark;
}

double place_in_range(const Range& range, double value) {
  if (range.logarithmic) return std::log(value / range.low) / std::log(range.high / range.low);
  return (value - range.low) / (range.high - range.low);
}

std::vector<StableStretch> stable_stretches(const Result& result) {
  std::vector<StableStretch> stretches;
  if (result.ranges.size() != 1) return stretches;
  const BifurcationIndex index(result);
  for (const Branch& branch : result.branches) {
    for (Rows& rows : stable_runs(index, branch)) {
      if (parameter_of(rows.front()) > parameter_of(rows.back())) std::ranges::reverse(rows);
      StableStretch stretch{.branch = &branch, .rows = std::move(rows)};
      for (const int side : {0, 1}) {
        const Solution* row = side == 0 ? stretch.rows.front() : stretch.rows.back();
        const Point* point = stretch.points[side] = point_at_end(index, branch, row);
        stretch.values[side] = parameter_of(point ? &point->solution : row);
      }
      if (shows_stability(stretch) && has_width(result.ranges[0], stretch))
        stretches.push_back(std::move(stretch));
    }
  }
  return stretches;
}

}  // namespace taufold::results

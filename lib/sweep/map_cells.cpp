#include "sweep/map_cells.hpp"

#include <algorithm>
#include <cmath>

#include "maps/multipliers.hpp"
#include "sweep/plan.hpp"

namespace taufold::sweep {
namespace {

constexpr Cell cells_iterated_together = 64;

}  // namespace

MapCells::MapCells(const Plan& plan) : plan_(&plan) {
  const std::vector<double> last = plan.grid.values(plan.grid.size() - 1);
  if (plan.statics) maps::require_dense_size(statics_.emplace(*plan.statics, last));
  if (!plan.dynamics) return;
  dynamics_.emplace(*plan.dynamics, last);
  span_ = {plan.span.start, maps::whole_steps(plan.span.end - plan.span.start, "simulate"),
           std::lround(std::floor(plan.settings.transient.value_or(0) - plan.span.start))};
}

unsigned MapCells::add_stability(const equilibria::Equilibrium& point, std::vector<double>& row) {
  if (!statics_) return uncertain;
  std::vector<double> coordinates(statics_->size());
  for (int i = 0; i < statics_->size(); ++i) coordinates[i] = point.state[statics_->coordinate(i).state];
  statics_->set_parameters(point.parameters);
  const maps::Multipliers multipliers = maps::multipliers_of(*statics_, coordinates);
  const std::optional<int> unstable = maps::count_unstable(multipliers);
  if (!unstable) return uncertain;
  const Layout& layout = plan_->layout;
  row[Layout::unstable] = *unstable;
  if (layout.rightmost) {
    row[layout.root()] = std::log(std::abs(multipliers.front()));
    row[layout.root() + 1] = std::abs(std::arg(multipliers.front()));
  }
  return 0;
}

unsigned MapCells::add_orbit(Cell cell, Cell end, std::vector<double>& row) {
  if (!dynamics_) return 0;
  if (cell < first_ || cell >= first_ + std::ssize(iterated_)) {
    std::vector<std::vector<double>> cells;
    for (Cell next = cell; next < std::min(end, cell + cells_iterated_together); ++next)
      cells.push_back(plan_->grid.values(next));
    first_ = cell;
    iterated_ = maps::iterate_cells(*dynamics_, cells, span_, [this] { return plan_->cancelled(); });
    if (iterated_.empty()) return broken_off;
  }
  const maps::IteratedCell& orbit = iterated_[cell - first_];
  if (!orbit.is_bounded) return unbounded;
  const Layout& layout = plan_->layout;
  std::ranges::copy(orbit.min, row.begin() + layout.first_min());
  std::ranges::copy(orbit.max, row.begin() + layout.first_max());
  row[layout.period()] = orbit.period.value_or(0);
  if (layout.lyapunov) {
    row[layout.exponent()] = orbit.exponent;
    row[layout.exponent() + 1] = orbit.exponent_error;
  }
  return 0;
}

}  // namespace taufold::sweep

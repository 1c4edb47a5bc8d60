#include "sweep/coarse_grid_seeds.hpp"

#include <algorithm>
#include <deque>

#include "result/sweep/block.hpp"

namespace taufold::sweep {
namespace {

constexpr Cell most_coarse_cells = 4096;
constexpr Cell most_coarse_values = 1 << 20;
constexpr int trial_iterations = 10;

bool carry_into(Patch& patch, Cell cell, const EquilibriumWithSlopes& from, ParameterStepper& stepper) {
  auto carried = stepper.carry(from, patch.grid.values(cell));
  if (carried) patch[cell].equilibria.push_back(std::move(*carried));
  return carried.has_value();
}

// Breadth first, so that where the equilibrium has two values, as beside a cusp, a cell takes that of the
// nearest source.
void fill_from(std::deque<Cell> sources, Patch& patch, ParameterStepper& stepper,
               const Cancelled& cancelled) {
  for (; !sources.empty() && !cancelled(); sources.pop_front()) {
    const EquilibriumWithSlopes& from = patch[sources.front()].equilibria.front();
    if (!from.regular()) continue;
    for (int direction = 2 * patch.grid.dimension() - 1; direction >= 0; --direction) {
      auto cell = patch.neighbour(sources.front(), direction);
      if (cell && patch[*cell].equilibria.empty() && carry_into(patch, *cell, from, stepper)) {
        sources.push_back(*cell);
      }
      // A cell that lies exactly on a branch point is stepped over.
      if (!cell || patch[*cell].equilibria.empty() || patch[*cell].equilibria.front().regular()) continue;
      cell = patch.neighbour(*cell, direction);
      if (cell && patch[*cell].equilibria.empty() && carry_into(patch, *cell, from, stepper)) {
        sources.push_back(*cell);
      }
    }
  }
}

}  // namespace

CoarseGridSeeds::CoarseGridSeeds(const Grid& grid, ParameterStepper& stepper, EquilibriumWithSlopes start,
                                 const Cancelled& cancelled)
    : start_(std::move(start)) {
  if (grid.is_table()) return;
  coarse_grid_ = grid.coarsened(
      std::clamp<Cell>(most_coarse_values / std::ssize(start_.point.state), 64, most_coarse_cells));
  Patch& coarse = coarse_.emplace(*coarse_grid_, 0, coarse_grid_->size());
  std::deque<Cell> sources;
  for (const Cell cell : coarse.grid.cells_around(start_.point.parameters)) {
    if (carry_into(coarse, cell, start_, stepper)) sources.push_back(cell);
  }
  fill_from(sources, coarse, stepper, cancelled);
  nearby_.resize(coarse.contents.size());
  for (Cell cell = 0; cell < coarse.end(); ++cell) {
    const auto& own = coarse[cell].equilibria;
    if (own.empty() || !own.front().regular()) continue;
    nearby_[cell] = &own.front();
    for (int direction = 0; direction < 2 * grid.dimension(); ++direction) {
      const auto other = coarse.neighbour(cell, direction);
      if (other && nearby_[*other] == nullptr) nearby_[*other] = &own.front();
    }
  }
  if (sources.empty()) coarse_.reset();
}

bool CoarseGridSeeds::seed(Patch& patch, Cell cell, ParameterStepper& stepper) const {
  if (!coarse_) return carry_into(patch, cell, start_, stepper);
  return std::ranges::any_of(coarse_->grid.cells_around(patch.grid.values(cell)), [&](Cell coarse_cell) {
    const auto& known = (*coarse_)[coarse_cell].equilibria;
    return !known.empty() && carry_into(patch, cell, known.front(), stepper);
  });
}

// Most of the cells that come here are beyond the equilibrium's reach, which Newton's method tells more
// cheaply than carrying it does.
bool CoarseGridSeeds::seed_from_afar(Patch& patch, Cell cell, ParameterStepper& stepper) const {
  if (!coarse_) return false;
  const std::vector<double> parameters = patch.grid.values(cell);
  for (const Cell coarse_cell : coarse_->grid.cells_around(parameters)) {
    const EquilibriumWithSlopes* source = nearby_[coarse_cell];
    if (source == nullptr) continue;
    equilibria::Equilibrium trial{source->point.state, parameters, source->point.pins};
    return stepper.search().refine(trial, trial_iterations) && trial.pins == source->point.pins &&
           carry_into(patch, cell, *source, stepper);
  }
  return false;
}

void CoarseGridSeeds::follow(Patch& patch, ParameterStepper& stepper, const Cancelled& cancelled) const {
  const Cell apart = coarse_ ? patch.grid.axes().back().count / coarse_->grid.axes().back().count : 1;
  std::deque<Cell> sources;
  for (Cell cell = patch.first; cell < patch.end() && !cancelled(); cell += apart) {
    if (seed(patch, cell, stepper)) sources.push_back(cell);
  }
  if (!patch.grid.is_table()) fill_from(std::move(sources), patch, stepper, cancelled);

  // A tongue may reach into the patch between those seeds, or between the coarse cells.
  const bool has_gaps = coarse_ && coarse_->grid.size() < patch.grid.size();
  for (Cell cell = patch.first; has_gaps && cell < patch.end() && !cancelled(); ++cell) {
    if (patch[cell].equilibria.empty() && seed_from_afar(patch, cell, stepper)) {
      fill_from({cell}, patch, stepper, cancelled);
    }
  }
  for (Patch::Content& content : patch.contents) {
    if (content.equilibria.empty()) content.remarks = not_reached;
  }
}

}  // namespace taufold::sweep

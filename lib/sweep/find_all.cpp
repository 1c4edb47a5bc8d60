#include "sweep/find_all.hpp"

#include <algorithm>
#include <cmath>
#include <deque>

#include "result/sweep/block.hpp"

namespace taufold::sweep {
namespace {

// Two equilibria of a cell are one if distance < same_state, in typical sizes: well above the error of
// Newton's method.
constexpr double same_state = 1e-6;
// A search measures states by their sizes in the middle of the grid, unless those at the cell are this far
// off.
constexpr double size_mismatch = 4;

/// Searches cells of a patch, and spreads what it finds from neighbour to neighbour.
class NeighbourSearch {
 public:
  NeighbourSearch(Patch& patch, ParameterStepper& stepper, bool spreads)
      : patch_(patch), stepper_(stepper), spreads_(spreads), searched_(patch.contents.size()) {}

  void search(Cell cell) {
    if (searched_[cell - patch_.first]) return;
    searched_[cell - patch_.first] = true;
    const std::vector<double> parameters = patch_.grid.values(cell);
    if (!serves(parameters)) last_ = search_at(parameters);
    equilibria::SearchResult found = last_;
    if (found.continuum) patch_[cell].remarks |= continuum;
    if (!found.exhausted) patch_[cell].remarks |= too_many;
    for (auto& point : found.equilibria) {
      point.parameters = parameters;
      add(cell, spreads_ ? stepper_.with_slopes(std::move(point)) : EquilibriumWithSlopes{std::move(point)});
    }
    // What a warm start cannot carry on has to be searched for again.
    if (patch_[cell].remarks == 0 || !spreads_) return;
    for (int direction = 0; direction < 2 * patch_.grid.dimension(); ++direction) {
      if (const auto other = patch_.neighbour(cell, direction)) doubtful_.push_back(*other);
    }
  }

  void spread(const Cancelled& cancelled) {
    while ((!fresh_.empty() || !doubtful_.empty()) && !cancelled()) {
      if (fresh_.empty()) {
        const Cell cell = doubtful_.front();
        doubtful_.pop_front();
        search(cell);
        continue;
      }
      const auto [cell, index] = fresh_.front();
      fresh_.pop_front();
      for (int direction = 0; direction < 2 * patch_.grid.dimension(); ++direction) {
        const auto other = patch_.neighbour(cell, direction);
        if (!other || pass_on(patch_[cell].equilibria[index], *other)) continue;
        doubtful_.push_back(cell);
        doubtful_.push_back(*other);
      }
    }
  }

 private:
  // Along a pure delay, the last search need not be repeated.
  bool serves(const std::vector<double>& parameters) {
    const model::System& system = stepper_.search().steady().system();
    if (last_.equilibria.empty() || !system.constraints.empty() || system.state_dependent_lags) return false;
    equilibria::Equilibrium point = last_.equilibria.front();
    if (stepper_.moves(point.parameters, parameters)) return false;
    point.parameters = parameters;
    return stepper_.search().domain().contains(stepper_.search().steady(), point);
  }

  equilibria::SearchResult search_at(const std::vector<double>& parameters) {
    equilibria::Search& shared = stepper_.search();
    const model::System& system = shared.steady().system();
    // A cell that learns nothing from its neighbours is searched as hard as find_equilibria does.
    const double effort = spreads_ ? 1 : 4;
    const auto alike = [](double a, double b) { return a < size_mismatch * b && b < size_mismatch * a; };
    if (std::ranges::equal(model::typical_sizes(system, parameters), shared.domain().sizes(), alike)) {
      return shared.find_all(parameters, {}, effort);
    }
    equilibria::Search local(system, {parameters, parameters});
    auto found = local.find_all(parameters, {}, effort);
    for (auto& point : found.equilibria) shared.domain().pin(shared.steady(), point, local.domain().sizes());
    return found;
  }

  void add(Cell cell, EquilibriumWithSlopes found) {
    auto& known = patch_[cell].equilibria;
    const auto same = [&](const EquilibriumWithSlopes& other) {
      return equilibria::distance(other.point.state, found.point.state, stepper_.search().domain().sizes()) <
             same_state;
    };
    if (spreads_ && std::ranges::any_of(known, same)) return;
    if (known.size() >= equilibria::most_equilibria) {
      patch_[cell].remarks |= too_many;
      return;
    }
    if (spreads_) fresh_.emplace_back(cell, known.size());
    known.push_back(std::move(found));
  }

  // False if a bifurcation lies between the two cells, where other equilibria may be born.
  bool pass_on(const EquilibriumWithSlopes& from, Cell cell) {
    for (const EquilibriumWithSlopes& known : patch_[cell].equilibria) {
      if (stepper_.joined(from, known)) return known.orientation == from.orientation;
    }
    auto carried = stepper_.carry(from, patch_.grid.values(cell));
    if (!carried) return false;
    const bool plain = carried->regular() && carried->orientation == from.orientation;
    // A singular point is left to the search, which knows how to tell it from its neighbours.
    if (carried->regular()) add(cell, std::move(*carried));
    return plain;
  }

  Patch& patch_;
  ParameterStepper& stepper_;
  bool spreads_;
  equilibria::SearchResult last_;
  std::vector<bool> searched_;
  /// Equilibria, by cell and place in it, that their neighbours have yet to be offered.
  std::deque<std::pair<Cell, std::size_t>> fresh_;
  std::deque<Cell> doubtful_;  ///< Cells to be searched.
};

// The searched cells are evenly spaced along each line of the grid, and staggered from line to line. They are
// closer on the rim of the patch, where nothing spreads in from outside.
bool is_searched(const Patch& patch, Cell cell, Cell spacing) {
  if (spacing == 1 || cell == patch.first || cell == patch.end() - 1) return true;
  const int last_axis = patch.grid.dimension() - 1;
  const Cell line_length = patch.grid.axes()[last_axis].count;
  const bool on_rim =
      last_axis > 0 && (cell - line_length < patch.first || cell + line_length >= patch.end());
  if (on_rim) spacing = std::max<Cell>(spacing / 4, 2);
  const Cell line = cell / line_length;
  const double stagger = std::fmod(static_cast<double>(line) * 0.6180339887498949, 1.0);
  return (cell % line_length + static_cast<Cell>(stagger * static_cast<double>(spacing))) % spacing == 0;
}

}  // namespace

void find_all(Patch& patch, ParameterStepper& stepper, Cell spacing, const Cancelled& cancelled) {
  NeighbourSearch neighbours(patch, stepper, spacing > 1);
  for (Cell cell = patch.first; cell < patch.end() && !cancelled(); ++cell) {
    if (is_searched(patch, cell, spacing)) neighbours.search(cell);
  }
  neighbours.spread(cancelled);
  // In the order of the search: those on faces first.
  const auto key = [](const EquilibriumWithSlopes& a) {
    return std::pair<std::ptrdiff_t, const std::vector<double>&>(std::ranges::count(a.point.pins, false),
                                                                 a.point.state);
  };
  for (Patch::Content& content : patch.contents) {
    if (spacing > 1) std::ranges::sort(content.equilibria, {}, key);
    if (content.equilibria.empty() && content.remarks == 0) content.remarks = no_equilibrium;
  }
}

}  // namespace taufold::sweep

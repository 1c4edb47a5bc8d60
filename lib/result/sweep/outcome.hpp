#pragma once

#include <span>
#include <string>
#include <tuple>

namespace taufold::sweep {

/// What a cell of a sweep holds, in brief.
struct Outcome {
  unsigned absence = 0;  ///< The remarks that tell why no equilibrium can be shown, if none can.
  int equilibria = 0;
  int unstable_roots = 0;  ///< Of a lone equilibrium.
  int stable = 0;
  bool endless = false;  ///< A lone equilibrium has infinitely many unstable roots.

  /// From the rows of one cell.
  static Outcome of(std::span<const double> status, std::span<const double> unstable);

  std::string label() const;
  bool operator<(const Outcome& other) const {
    return std::tie(absence, equilibria, endless, unstable_roots, stable) <
           std::tie(other.absence, other.equilibria, other.endless, other.unstable_roots, other.stable);
  }
};

/// Calls visit(first row, number of rows) for each cell in a column of cells.
template <class Visit>
void for_each_cell(std::span<const double> cells, const Visit& visit) {
  for (std::size_t first = 0, end = 0; first < cells.size(); first = end) {
    for (end = first + 1; end < cells.size() && cells[end] == cells[first];) ++end;
    visit(first, end - first);
  }
}

}  // namespace taufold::sweep

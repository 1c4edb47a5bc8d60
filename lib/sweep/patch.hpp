#pragma once

#include <functional>
#include <vector>

#include "sweep/parameter_stepper.hpp"

namespace taufold::sweep {

/// The equilibria of a run of consecutive cells.
struct Patch {
  struct Content {
    std::vector<EquilibriumWithSlopes> equilibria;
    unsigned remarks = 0;
  };

  Patch(const Grid& whole, Cell first_cell, Cell count) : grid(whole), first(first_cell), contents(count) {}

  Cell end() const { return first + std::ssize(contents); }
  Content& operator[](Cell cell) { return contents[cell - first]; }
  const Content& operator[](Cell cell) const { return contents[cell - first]; }

  /// Direction 2 k goes down axis k, and 2 k + 1 up it. Nothing outside the patch.
  std::optional<Cell> neighbour(Cell cell, int direction) const {
    const int axis = direction / 2;
    const int sign = direction % 2 == 0 ? -1 : 1;
    const Cell other = cell + sign * grid.stride(axis);
    if (other < first || other >= end()) return {};
    const Cell index = grid.index(cell, axis) + sign;
    if (index < 0 || index >= grid.axes()[axis].count) return {};
    return other;
  }

  const Grid& grid;
  Cell first;
  std::vector<Content> contents;
};

/// Polled between cells. Once it returns true, the patch is left unfinished.
using Cancelled = std::function<bool()>;

}  // namespace taufold::sweep

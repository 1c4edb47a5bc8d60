#pragma once

#include <string>
#include <vector>

#include "result/sweep/swept_cells.hpp"

namespace taufold::output {

/// A column of a sweep's result, as users know it.
struct SweepColumn {
  std::string group;  ///< Its object within the document's `grid`; empty for `grid` itself.
  std::string name;
  int source;     ///< The column of a block that it comes from.
  int axis = -1;  ///< For a parameter, whose source is the cell.

  /// "state:x", "unstable".
  std::string key() const { return group.empty() ? name : group + ":" + name; }
  double value(const sweep::Grid& grid, double stored) const {
    return axis < 0 ? stored : grid.value(static_cast<sweep::Cell>(stored), axis);
  }
};

/// `cell` comes first, and `status` last.
std::vector<SweepColumn> sweep_columns(const sweep::SweptCells& swept);

/// Distinct names for the columns in a flat table.
std::vector<std::string> headings(const std::vector<SweepColumn>& columns);

}  // namespace taufold::output

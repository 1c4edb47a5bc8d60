#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "result/sweep/grid.hpp"

namespace taufold::output {

/// A table that holds every combination of its parameters' values, however they are spaced, as a fine even
/// grid. Each cell of that has the rows of the nearest values of the first two parameters, and of the least
/// of any others.
struct TableMap {
  std::vector<Range> ranges;
  std::vector<sweep::Cell> shape;
  /// For each row of the grid: its cell, and the row of the table that it repeats.
  std::vector<double> cells;
  std::vector<std::size_t> rows;
};

/// Nothing for any other table. `columns` has its cells and its parameters, by SweepColumn::key.
std::optional<TableMap> map_of_table(const std::vector<Range>& ranges,
                                     const std::map<std::string, std::vector<double>>& columns,
                                     sweep::Cell longest_side);

}  // namespace taufold::output

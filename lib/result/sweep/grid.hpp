#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "taufold/result.hpp"

namespace taufold::sweep {

/// The number of a cell, from 0.
using Cell = std::int64_t;

inline constexpr Cell most_cells = 1'000'000'000;

/// `count` values from one end of a range to the other, evenly spaced on the range's own scale.
struct Axis {
  Range range;
  Cell count = 0;

  double value(Cell index) const;
  /// The inverse of value; it need not be whole.
  double position(double value) const;
};

/// The parameter sets of a sweep: every combination of the values of some axes, the last axis varying
/// fastest, or else the rows of a table.
class Grid {
 public:
  /// Throws InputError past the limit on cells.
  explicit Grid(std::vector<Axis> axes);
  /// `values` holds row after row.
  Grid(const std::vector<std::string>& names, std::vector<double> values);

  Cell size() const { return size_; }
  int dimension() const { return static_cast<int>(axes_.size()); }
  /// For a table: the least and greatest value of each column, with no count.
  const std::vector<Axis>& axes() const { return axes_; }
  /// The count of each axis, or the number of rows of a table.
  std::vector<Cell> shape() const;
  bool is_table() const { return !table_.empty(); }
  std::span<const double> table() const { return table_; }
  void rename(std::span<const std::string> names);

  double value(Cell cell, int axis) const;
  std::vector<double> values(Cell cell) const;

  /// The difference in number between neighbours along an axis. Not for a table; nor is `index`.
  Cell stride(int axis) const { return strides_[axis]; }
  Cell index(Cell cell, int axis) const { return cell / strides_[axis] % axes_[axis].count; }

  /// The same ranges with at most about `cells` cells.
  Grid coarsened(Cell cells) const;
  /// Some of the cells around a point, the nearest first.
  std::vector<Cell> cells_around(std::span<const double> point) const;

 private:
  std::vector<Axis> axes_;
  std::vector<Cell> strides_;
  std::vector<double> table_;
  Cell size_ = 1;
};

}  // namespace taufold::sweep

#include "result/sweep/grid.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "result/stable_stretches.hpp"

namespace taufold::sweep {
namespace {

// A point lies on a line of the grid if |position - index| <= on_grid_line, in cells. That covers the
// rounding of a position along the longest axis.
constexpr double on_grid_line = 1e-6;

}  // namespace

double Axis::value(Cell index) const {
  if (index == 0) return range.low;
  if (index == count - 1) return range.high;
  // In this form, ends that are short decimals give values that are too.
  const auto between = [&](double low, double high) {
    return (low * static_cast<double>(count - 1 - index) + high * static_cast<double>(index)) /
           static_cast<double>(count - 1);
  };
  if (!range.logarithmic) return between(range.low, range.high);
  return std::pow(10.0, between(std::log10(range.low), std::log10(range.high)));
}

double Axis::position(double value) const {
  const double fraction = results::place_in_range(range, std::max(value, range.low));
  return std::clamp(fraction, 0.0, 1.0) * static_cast<double>(count - 1);
}

Grid::Grid(std::vector<Axis> axes) : axes_(std::move(axes)), strides_(axes_.size()) {
  double cells = 1;
  for (const Axis& axis : axes_) cells *= static_cast<double>(axis.count);
  if (cells > most_cells) {
    throw InputError(fmt::format("error: the grid has {:.4g} cells, and the limit on its size is {} cells",
                                 cells, most_cells));
  }
  for (int axis = dimension() - 1; axis >= 0; --axis) {
    strides_[axis] = size_;
    size_ *= axes_[axis].count;
  }
}

Grid::Grid(const std::vector<std::string>& names, std::vector<double> values)
    : table_(std::move(values)), size_(std::ssize(table_) / std::ssize(names)) {
  for (std::size_t column = 0; column < names.size(); ++column) {
    Range range{names[column], table_[column], table_[column]};
    for (std::size_t i = column; i < table_.size(); i += names.size()) {
      range.low = std::min(range.low, table_[i]);
      range.high = std::max(range.high, table_[i]);
    }
    axes_.push_back({range});
  }
}

std::vector<Cell> Grid::shape() const {
  if (is_table()) return {size_};
  std::vector<Cell> counts(axes_.size());
  std::ranges::transform(axes_, counts.begin(), &Axis::count);
  return counts;
}

void Grid::rename(std::span<const std::string> names) {
  for (int axis = 0; axis < dimension(); ++axis) axes_[axis].range.name = names[axis];
}

double Grid::value(Cell cell, int axis) const {
  return is_table() ? table_[cell * dimension() + axis] : axes_[axis].value(index(cell, axis));
}

std::vector<double> Grid::values(Cell cell) const {
  std::vector<double> result(axes_.size());
  for (int axis = 0; axis < dimension(); ++axis) result[axis] = value(cell, axis);
  return result;
}

Grid Grid::coarsened(Cell cells) const {
  std::vector<Axis> axes = axes_;
  for (Cell size = size_; size > cells;) {
    Cell& count = std::ranges::max_element(axes, {}, &Axis::count)->count;
    size /= count;
    count -= std::max<Cell>(1, count / 8);
    size *= count;
  }
  return Grid(axes);
}

std::vector<Cell> Grid::cells_around(std::span<const double> point) const {
  Cell nearest = 0;
  std::vector<Cell> to_other_side;
  for (int axis = 0; axis < dimension(); ++axis) {
    const double position = axes_[axis].position(point[axis]);
    const Cell index = std::llround(position);
    nearest += index * strides_[axis];
    const double offset = position - static_cast<double>(index);
    if (std::abs(offset) > on_grid_line)
      to_other_side.push_back(offset > 0 ? strides_[axis] : -strides_[axis]);
  }
  std::vector<Cell> cells{nearest};
  Cell opposite = nearest;
  for (const Cell move : to_other_side) {
    cells.push_back(nearest + move);
    opposite += move;
  }
  if (to_other_side.size() > 1) cells.push_back(opposite);
  return cells;
}

}  // namespace taufold::sweep

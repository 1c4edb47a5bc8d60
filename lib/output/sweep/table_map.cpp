#include "output/sweep/table_map.hpp"

#include <algorithm>
#include <cmath>

#include "result/stable_stretches.hpp"
#include "result/sweep/outcome.hpp"

namespace taufold::output {
namespace {

// A side has so many cells for each of its values, and at least half as many as it may have.
constexpr sweep::Cell cells_per_value = 4;
// An axis is logarithmic if its narrowest gap is then more than this many times as wide.
constexpr double logarithmic_gain = 2;

/// One parameter of a table.
class TableAxis {
 public:
  TableAxis(const std::string& name, const std::vector<double>& column) : column_(&column), values_(column) {
    std::ranges::sort(values_);
    values_.erase(std::unique(values_.begin(), values_.end()), values_.end());
    range_ = {name, values_.front(), values_.back()};
    const double linear_gap = narrowest_gap();
    range_.logarithmic = range_.low > 0;
    range_.logarithmic = range_.logarithmic && narrowest_gap() > logarithmic_gain * linear_gap;
  }

  const Range& range() const { return range_; }
  std::size_t size() const { return values_.size(); }
  /// Of a row's value, among all in rising order.
  std::size_t index(std::size_t row) const {
    return std::ranges::lower_bound(values_, (*column_)[row]) - values_.begin();
  }

  /// Equal cells that reach half a gap beyond the first and the last value. It needs two values.
  sweep::Axis even_cells(sweep::Cell longest_side) const {
    const sweep::Cell count =
        std::clamp<sweep::Cell>(cells_per_value * std::ssize(values_), longest_side / 2, longest_side);
    const double low = -place(1) / 2;
    const double high = 1 + (1 - place(size() - 2)) / 2;
    const double half_cell = (high - low) / static_cast<double>(2 * count);
    return {{range_.name, value_at(low + half_cell), value_at(high - half_cell), range_.logarithmic}, count};
  }

  std::vector<std::size_t> nearest_indices(const sweep::Axis& cells) const {
    std::vector<std::size_t> indices;
    for (std::size_t k = 0; std::ssize(indices) < cells.count; indices.push_back(k)) {
      const double centre = results::place_in_range(range_, cells.value(std::ssize(indices)));
      while (k + 1 < size() && 2 * centre > place(k) + place(k + 1)) ++k;
    }
    return indices;
  }

 private:
  double place(std::size_t k) const { return results::place_in_range(range_, values_[k]); }
  double value_at(double fraction) const {
    return range_.logarithmic ? range_.low * std::pow(range_.high / range_.low, fraction)
                              : std::lerp(range_.low, range_.high, fraction);
  }
  double narrowest_gap() const {
    double gap = 1;
    for (std::size_t k = 1; k < size(); ++k) gap = std::min(gap, place(k) - place(k - 1));
    return gap;
  }

  const std::vector<double>* column_;
  std::vector<double> values_;  ///< Each once, rising.
  Range range_;
};

}  // namespace

std::optional<TableMap> map_of_table(const std::vector<Range>& ranges,
                                     const std::map<std::string, std::vector<double>>& columns,
                                     sweep::Cell longest_side) {
  const std::vector<double>& cells = columns.at("cell");
  const auto is_finite = [](double value) { return std::isfinite(value); };
  std::vector<TableAxis> axes;
  std::size_t combinations = 1;
  for (const Range& range : ranges) {
    const auto column = columns.find("parameters:" + range.name);
    if (cells.empty() || column == columns.end() || !std::ranges::all_of(column->second, is_finite))
      return {};
    combinations *= axes.emplace_back(range.name, column->second).size();
    if (combinations > cells.size()) return {};
  }
  if (axes.size() < 2 || axes[0].size() < 2 || axes[1].size() < 2) return {};

  // The first row and the number of rows of each combination, the last parameter varying fastest.
  std::vector<std::pair<std::size_t, std::size_t>> rows_of(combinations);
  sweep::for_each_cell(cells, [&](std::size_t first, std::size_t rows) {
    std::size_t combination = 0;
    for (const TableAxis& axis : axes) combination = combination * axis.size() + axis.index(first);
    rows_of[combination] = {first, rows};
  });
  if (std::ranges::any_of(rows_of, [](const auto& rows) { return rows.second == 0; })) return {};

  const sweep::Axis x = axes[0].even_cells(longest_side);
  const sweep::Axis y = axes[1].even_cells(longest_side);
  TableMap map{{x.range, y.range}, {x.count, y.count}};
  for (std::size_t k = 2; k < axes.size(); ++k) map.ranges.push_back(axes[k].range());
  map.shape.resize(axes.size(), 1);
  const std::size_t further = combinations / (axes[0].size() * axes[1].size());
  const std::vector<std::size_t> along_y = axes[1].nearest_indices(y);
  double cell = 0;
  for (const std::size_t i : axes[0].nearest_indices(x)) {
    for (const std::size_t j : along_y) {
      const auto [first, rows] = rows_of[(i * axes[1].size() + j) * further];
      for (std::size_t row = first; row < first + rows; ++row) map.rows.push_back(row);
      map.cells.resize(map.rows.size(), cell++);
    }
  }
  return map;
}

}  // namespace taufold::output

#include "output/thinning.hpp"

#include <algorithm>

namespace taufold::output {

std::vector<std::size_t> extreme_rows(std::span<const std::span<const double>> columns, std::size_t groups) {
  const std::size_t count =
      columns.empty() ? 0 : std::ranges::min(columns, {}, [](auto column) { return column.size(); }).size();
  if (count == 0) return {};
  groups = std::clamp<std::size_t>(groups, 1, count);
  std::vector<std::size_t> rows{count - 1};
  for (std::size_t group = 0; group < groups; ++group) {
    const std::size_t first = group * count / groups;
    rows.push_back(first);
    for (const std::span<const double> column : columns) {
      const auto run = column.subspan(first, (group + 1) * count / groups - first);
      const auto [low, high] = std::minmax_element(run.begin(), run.end());
      for (const auto extreme : {low, high}) rows.push_back(first + (extreme - run.begin()));
    }
  }
  std::ranges::sort(rows);
  rows.erase(std::unique(rows.begin(), rows.end()), rows.end());
  return rows;
}

}  // namespace taufold::output

#include <algorithm>
#include <tuple>

#include "model/system/equations.hpp"

namespace taufold::model {

std::vector<FreeParameter> swept_ranges(std::span<const FreeParameter> free) {
  std::vector<FreeParameter> ranges(free.begin(), free.end());
  for (FreeParameter& each : ranges)
    std::tie(each.low, each.high) = each.swept.value_or(std::pair(each.low, each.high));
  return ranges;
}

std::vector<RangeCorner> corner_values(const Graph& graph, Node expression,
                                       std::span<const FreeParameter> free) {
  constexpr std::size_t most_parameters = 10;
  std::vector<int> used;
  for (const Node node : reachable(graph, {&expression, 1})) {
    if (graph.op(node) == Op::parameter && used.size() < most_parameters) used.push_back(graph.index(node));
  }
  std::vector<double> values(free.size());
  std::ranges::transform(free, values.begin(), &FreeParameter::low);
  std::vector<RangeCorner> corners;
  for (unsigned corner = 0; corner < 1U << used.size(); ++corner) {
    std::string where;
    for (std::size_t k = 0; k < used.size(); ++k) {
      const FreeParameter& parameter = free[used[k]];
      values[used[k]] = (corner >> k & 1U) != 0 ? parameter.high : parameter.low;
      where += (k == 0 ? " at " : ", ") + parameter.name + "=" + number_text(values[used[k]]);
    }
    corners.push_back({value_at(graph, expression, values), std::move(where)});
  }
  return corners;
}

}  // namespace taufold::model

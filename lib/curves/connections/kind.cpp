#include "curves/connections/kind.hpp"

#include <algorithm>

namespace taufold::curves {
namespace {

double share_of_way(const Mark& mark, std::span<const double> a, std::span<const double> b) {
  return (mark.value - a[mark.parameter]) / (b[mark.parameter] - a[mark.parameter]);
}

}  // namespace

Eigen::Vector2d scaled_offset(const Study& study, std::span<const double> a, std::span<const double> b) {
  return {(a[0] - b[0]) / study.scale(0, b[0]), (a[1] - b[1]) / study.scale(1, b[1])};
}

bool has_mark_between(const Study& study, std::span<const double> a, std::span<const double> b) {
  return std::ranges::any_of(study.marks, [&](const Mark& mark) {
    const double share = share_of_way(mark, a, b);
    return share > 0 && share < 1;
  });
}

void close_with(const Study& study, ConnectionCurve::Row limit, ConnectionCurve& curve) {
  const Solution from = curve.rows.back().solution;
  const Solution& to = limit.solution;
  std::vector<Mark> marks = study.marks;
  const auto share_of = [&](const Mark& mark) { return share_of_way(mark, from.parameters, to.parameters); };
  std::erase_if(marks, [&](const Mark& mark) { return !(share_of(mark) > 0 && share_of(mark) < 1); });
  std::ranges::sort(marks, {}, share_of);
  for (const Mark& mark : marks) {
    Solution row{.unstable = from.unstable};
    for (const auto member : {&Solution::parameters, &Solution::state, &Solution::aux}) {
      for (std::size_t k = 0; k < (from.*member).size(); ++k)
        (row.*member).push_back(std::lerp((from.*member)[k], (to.*member)[k], share_of(mark)));
    }
    row.parameters[mark.parameter] = mark.value;
    if (!curve.imprecise && scaled_offset(study, from.parameters, to.parameters).norm() > 5 * straight_gap)
      curve.imprecise = row.parameters;
    curve.rows.push_back({Kind::mark, std::move(row)});
  }
  curve.rows.push_back(std::move(limit));
}

Solution as_connection(const Solution& point, const Solution& beside) {
  return {.parameters = point.parameters,
          .state = point.state,
          .aux = point.aux,
          .unstable = beside.unstable,
          .roots = point.roots,
          .min = point.state,
          .max = point.state};
}

}  // namespace taufold::curves

#include "result/stages.hpp"

#include <algorithm>
#include <cmath>

#include "model/system/memory.hpp"

namespace taufold::results {
namespace {

template <class... Columns>
void keep_first(std::size_t count, Columns&... columns) {
  (columns.resize(std::min(count, columns.size())), ...);
}

template <class Visit>
void for_each_solution(Result& result, const Visit& visit) {
  for (Branch& branch : result.branches) std::ranges::for_each(branch.solutions, visit);
  for (Point& point : result.points) visit(point.solution);
  for (Region& region : result.regions) {
    std::ranges::for_each(region.equilibria, visit);
    std::ranges::for_each(region.cycles, visit);
  }
}

}  // namespace

void leave_out_stages(const model::System& system, Result& result) {
  if (!system.memory) return;
  const std::size_t count = model::own_states(system);
  keep_first(count, result.states, result.trajectory.state);
  for_each_solution(result, [&](Solution& each) {
    keep_first(count, each.state, each.min, each.max, each.profile.state, each.winding);
    const double line = each.period ? model::abscissa(system, each.parameters) : 0;
    if (line == 0) return;
    const double least = std::exp(line * each.period.value_or(0));
    std::erase_if(each.multipliers, [&](auto multiplier) { return std::abs(multiplier) < least; });
  });
  for (Attractor& each : result.attractors) keep_first(count, each.min, each.max, each.peaks);
}

void leave_out_last_aux(int count, Result& result) {
  const std::size_t kept = result.aux.size() - count;
  keep_first(kept, result.aux);
  for_each_solution(result, [&](Solution& each) { keep_first(kept, each.aux, each.profile.aux); });
}

}  // namespace taufold::results

#include "diagram/line/neutral_branches.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "diagram/line/findings.hpp"
#include "diagram/line/search_values.hpp"
#include "result/building.hpp"

namespace taufold::diagram {
namespace {

// The leading root is on the axis if |Re| <= neutral_root_share * (the largest modulus listed).
constexpr double neutral_root_share = 1e-10;
// A stretch has so many such rows at least, over this scaled length; fewer may be special points.
constexpr std::ptrdiff_t fewest_neutral_rows = 4;
constexpr double least_neutral_length = 1e-2;
constexpr double work_beside_neutral = 2e7;
// An orbit has left if it ends, in some state, more than this share of the size away: ten times the push.
constexpr double departed_share = 0.1;

bool is_neutral(const Solution& row) {
  if (row.unstable != 0 || row.roots.empty()) return false;
  const double largest = std::abs(std::ranges::max(row.roots, {}, [](auto root) { return std::abs(root); }));
  return std::abs(row.roots.front().real()) <= neutral_root_share * largest;
}

bool orbits_leave(const curves::InitialEquilibria& initial, const Solution& row) {
  const curves::Study& study = initial.study;
  const std::vector<double> state = study.system_state(row);
  const attractors::Query query{.parameters = row.parameters,
                                .equilibria = {{state, false, row.roots}},
                                .seeded_starts = 0,
                                .work_limit = work_beside_neutral,
                                .cancelled = [&] { return study.cancelled(); },
                                .from_initial = false};
  const auto is_elsewhere = [&](const attractors::Attractor& end) {
    for (std::size_t i = 0; i < end.min.size() && end.fate != attractors::Fate::unknown; ++i) {
      if (std::max(end.max[i] - state[i], state[i] - end.min[i]) >
          departed_share * std::max(initial.scaling.sizes[i], std::abs(state[i])))
        return true;
    }
    return false;
  };
  return std::ranges::any_of(attractors::Search(study.system, state_space_of(initial)).run(query).attractors,
                             is_elsewhere);
}

}  // namespace

void check_neutral_branches(const curves::InitialEquilibria& initial, Result& result) {
  for (const Branch& branch : result.branches) {
    const std::vector<Solution>& rows = branch.solutions;
    for (auto first = rows.begin(); (first = std::find_if(first, rows.end(), is_neutral)) != rows.end();) {
      const auto last = std::find_if_not(first, rows.end(), is_neutral);
      const Solution& middle = first[(last - first) / 2];
      const double length = Ruler(initial.study, 0).length(first->parameters[0], last[-1].parameters[0]);
      if (last - first >= fewest_neutral_rows && std::abs(length) > least_neutral_length &&
          orbits_leave(initial, middle)) {
        results::warn(result,
                      fmt::format("equilibrium branch {} has no unstable root at {}, and is listed as "
                                  "stable, but orbits that begin beside it leave",
                                  branch.id, initial.study.describe(middle.parameters)));
      }
      first = last;
    }
  }
}

}  // namespace taufold::diagram

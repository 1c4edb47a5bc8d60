// Which branches of cycles leave a junction.
#include <fmt/format.h>

#include <algorithm>

#include "curves/periodic/cycle_report.hpp"
#include "cycles/event_locator.hpp"
#include "cycles/waves.hpp"
#include "diagram/line/cycle_branches.hpp"

namespace taufold::diagram {
namespace {

// Beside a larger multiplier than this, the direction of a new branch is lost in the error of the mesh.
constexpr double wildest_multiplier = 1e5;
// A multiplier within this of 1 or -1 at a junction is there too: the error of the junction's place.
constexpr double critical_reach = 1e-5;
// Near a homoclinic orbit to a saddle-focus there is no end of bifurcations. Those within this scaled
// distance of it crowd.
constexpr double crowding_reach = 2e-3;
// A cycle of this swing, in units of its coordinates, shows on which side of zero a branch begins.
constexpr double small_swing = 1e-2;

}  // namespace

bool CycleBranches::is_unexplored(const Junction& junction) const {
  if (junction.opened || junction.reached) return false;
  if (junction.kind != Kind::cycle_branch) return true;
  const double value = junction.solution.parameters[cut_.varied];
  return std::ranges::none_of(strands_, [&](const Strand& strand) {
    return strand.remarks.vertical && std::abs(strand.rows.front().parameters[cut_.varied] - value) <
                                          context_.tolerance * study_.scale(cut_.varied, value);
  });
}

bool CycleBranches::is_crowded(const Junction& junction) const {
  if (!junction.owner || junction.owner->remarks.ending.reason != End::homoclinic) return false;
  const double end = junction.owner->rows.back().parameters[cut_.varied];
  return std::abs(junction.solution.parameters[cut_.varied] - end) <
         crowding_reach * study_.scale(cut_.varied, end);
}

void CycleBranches::open(Junction& junction) {
  junction.opened = true;
  std::vector<cycles::Start> starts = starts_at(junction);
  // The branch on which another ends goes through the junction, so its halves are one branch.
  const bool goes_through = junction.ends_owner && starts.size() == 2;
  for (cycles::Start& start : starts) {
    const bool halves = junction.ends_owner && junction.kind == Kind::period_doubling;
    const auto doubling = halves ? std::make_shared<const cycles::Cycle>(doubling_at(start)) : nullptr;
    Solution first = doubling ? curves::to_solution(*doubling) : first_row(start, junction);
    const Priority priority = junction.priority != Priority::stable && leaves_orthant(start)
                                  ? Priority::outside_orthant
                                  : junction.priority;
    strands_.push_back({.start = std::move(start),
                        .origin = &junction,
                        .depth = junction.depth,
                        .priority = priority,
                        .rows = {std::move(first)},
                        .special = {doubling}});
  }
  if (!goes_through) return;
  strands_.end()[-1].behind = &strands_.end()[-2];
  strands_.end()[-2].behind = &strands_.end()[-1];
}

// A doubling belongs to the cycles of the shorter period, though the doubled ones may have led to it.
cycles::Cycle CycleBranches::doubling_at(const cycles::Start& halved) const {
  cycles::CycleProblem problem = problem_from(context_, halved);
  return cycles::CycleEventLocator(problem).refine(halved.orbit.point, Kind::period_doubling, cut_.varied);
}

// From an equilibrium that is negative, or at zero in a state that oscillates.
bool CycleBranches::leaves_orthant(const cycles::Start& start) const {
  if (!start.at_hopf()) return false;
  const auto& [layout, point] = start.orbit;
  const continuation::Vector small = point.u + small_swing * point.tangent;
  std::vector<double> lowest(layout.states());
  for (int s = 0; s < layout.states(); ++s)
    lowest[s] = layout.coordinates[s].state(layout.nodal(small).row(s).minCoeff());
  return is_outside_orthant(lowest);
}

void CycleBranches::note_not_followed(const Junction& junction, std::string_view reason) {
  notes_.push_back(fmt::format("no cycles are followed from the {} point at {}: {}", to_string(junction.kind),
                               study_.describe(junction.solution.parameters), reason));
}

std::vector<cycles::Start> CycleBranches::starts_at(const Junction& junction) {
  if (junction.kind == Kind::hopf) {
    const double omega = junction.solution.omega.value_or(0);
    auto start = cycles::start_at_hopf(context_, hopf_point(study_, junction.solution, omega), cut_.held());
    if (!start) {
      note_not_followed(junction, "the equations have no derivative there");
      return {};
    }
    const int pairs = curves::pairs_at(junction.solution, omega);
    if (pairs <= 1 || start->origin == cycles::Origin::linear_hopf) return {std::move(*start)};
    cycles::Waves waves = start_waves(context_, *start, pairs);
    if (waves.starts.empty()) {
      note_not_followed(junction,
                        "several pairs of roots cross there together, and no isolated cycles were found");
    } else if (waves.has_families) {
      notes_.push_back(
          fmt::format("some waves from the hopf point at {} form families, or nearly so; they are followed "
                      "only where simulation finds them stable",
                      study_.describe(junction.solution.parameters)));
    }
    return std::move(waves.starts);
  }

  const cycles::Cycle& cycle = *junction.cycle;
  const bool doubling = junction.kind == Kind::period_doubling;
  if (junction.ends_owner && doubling) return cycles::start_at_halving(context_, *cycle.orbit, cut_.held());
  const auto critical = [&](auto multiplier) {
    return std::abs(multiplier - (doubling ? -1.0 : 1.0)) < critical_reach;
  };
  if (std::ranges::count_if(cycle.multipliers, critical) > (doubling || !cycle.trivial_multiplier ? 1 : 2)) {
    note_not_followed(junction, "several multipliers cross there together");
    return {};
  }
  if (!cycle.multipliers.empty() && std::abs(cycle.multipliers.front()) > wildest_multiplier) {
    note_not_followed(junction, "the cycle is too unstable for the other branch to be told apart");
    return {};
  }
  auto starts = doubling ? cycles::start_at_doubling(context_, *cycle.orbit, cut_.held())
                         : cycles::start_at_branch_point(context_, *cycle.orbit, cut_.held());
  if (starts.empty()) note_not_followed(junction, "no other branch leaves it within the domain");
  return starts;
}

// The junction as the first cycle of the new branch. Run through twice, a cycle has its multipliers squared.
Solution CycleBranches::first_row(const cycles::Start& start, const Junction& junction) const {
  if (!junction.cycle) return curves::as_cycle(junction.solution, junction.solution.omega.value_or(0));
  cycles::Cycle cycle =
      cycles::CycleSampler(context_).describe(start.orbit.layout, start.orbit.point.u, cycles::ordinary_rows);
  cycle.unstable = junction.cycle->unstable;
  if (!junction.ends_owner) cycle.multipliers = junction.cycle->multipliers;
  if (junction.kind == Kind::period_doubling) {
    for (auto& multiplier : cycle.multipliers) multiplier *= std::abs(multiplier) < 1e150 ? multiplier : 1;
  }
  cycle.min = junction.cycle->min;
  cycle.max = junction.cycle->max;
  return curves::to_solution(std::move(cycle));
}

}  // namespace taufold::diagram

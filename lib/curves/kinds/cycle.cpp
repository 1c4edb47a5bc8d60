// The tries at a branch of cycles: what is done when the first one stalls.
#include "curves/kinds/cycle.hpp"

#include "curves/periodic/branch_follower.hpp"
#include "cycles/switch_corner.hpp"

namespace taufold::curves {
namespace {

// A second try has a finer mesh, as on a sensitive branch each new mesh may move the cycle too far. It keeps
// as many intervals as the first had, since the perturbations of a cycle may need more than its profile. And
// it doubts that a state stays positive, which was only sampled: the last cycle may tell otherwise.
cycles::Start wary_start(const cycles::Start& start, const cycles::Orbit& stalled_at,
                         cycles::CycleContext& doubting) {
  doubting.coarseness /= 100;
  std::vector<cycles::Coordinate> coordinates = start.orbit.layout.coordinates;
  for (int s = 0; s < doubting.system().size(); ++s) {
    if (doubting.signs[s] != cycles::Sign::positive || !doubting.falls_through_zero(stalled_at, s)) continue;
    doubting.signs[s] = cycles::Sign::any;
    coordinates[s].logarithmic = false;
  }
  cycles::Restriction restriction = start.restriction;
  restriction.fewest_intervals =
      std::max(start.orbit.layout.mesh.intervals(), stalled_at.layout.mesh.intervals());
  return {in_coordinates(start.orbit, coordinates), restriction, start.origin};
}

}  // namespace

struct CycleBranch::Tries {
  const cycles::CycleContext& context;
  cycle_branch::BranchFollower first;
  std::optional<cycles::CycleContext> doubting;
  std::optional<cycle_branch::BranchFollower> second;
  cycles::Branch* best = &first.branch();
  /// The part past a corner at which the best has stalled, and both together.
  std::optional<CycleBranch> beyond;
  cycles::Branch whole;

  void advance(const Limits& limits);
  bool advance_beyond(const Limits& limits);
};

CycleBranch::CycleBranch(const cycles::CycleContext& context, cycles::Start start)
    : tries_(new Tries{context, {context, std::move(start)}}) {}
CycleBranch::CycleBranch(CycleBranch&&) noexcept = default;
CycleBranch& CycleBranch::operator=(CycleBranch&&) noexcept = default;
CycleBranch::~CycleBranch() = default;

void CycleBranch::advance(const Limits& limits) {
  Tries& tries = *tries_;
  const std::int64_t earlier_work = traced().work;
  if (!tries.beyond) {
    tries.advance(limits);
    if (tries.best->ending.reason != End::stalled) return;
    auto start = start_past_switch(tries.context, tries.best->cycles, tries.first.start().restriction.held);
    if (!start) return;
    tries.beyond.emplace(tries.context, std::move(*start));
  }
  if (!tries.advance_beyond(limits)) tries.beyond.reset();
  tries.whole.work = tries.best->work = earlier_work + limits.meter.spent();
}

// False if it is not plainly the same branch, with no bifurcation in between.
bool CycleBranch::Tries::advance_beyond(const Limits& limits) {
  beyond->advance(limits);
  whole = beyond->traced();
  if (whole.cycles.empty() || whole.cycles.front().unstable != best->cycles.back().unstable) return false;
  whole.cycles.insert(whole.cycles.begin(), best->cycles.begin(), best->cycles.end());
  if (best->imprecise) whole.imprecise = best->imprecise;
  if (best->unexplained) whole.unexplained = best->unexplained;
  return true;
}

void CycleBranch::Tries::advance(const Limits& limits) {
  const std::int64_t earlier_work = best->work;
  cycles::Branch& once = first.branch();
  if (!second) {
    first.advance(limits);
    if (auto beside = first.stuck_at_hopf() ? start_beside_hopf(context, first.start()) : std::nullopt) {
      second.emplace(context, std::move(*beside));
      second->note_marks_skipped_from(first.start());
    } else if (once.ending.reason == End::stalled && !once.cycles.empty()) {
      doubting = context;
      second.emplace(*doubting,
                     wary_start(first.start(), once.last ? *once.last : first.start().orbit, *doubting));
    }
  }
  if (second) {
    second->advance(limits);
    cycles::Branch& again = second->branch();
    const End end = again.ending.reason;
    const bool cut_short =
        end == End::stalled || end == End::limit || end == End::cancelled || end == End::effort;
    best = again.cycles.size() > (cut_short ? once.cycles.size() : 0) ? &again : &once;
    once.ending.reason = end == End::effort ? End::effort : End::stalled;
  }
  best->work = earlier_work + limits.meter.spent();
}

const cycles::Branch& CycleBranch::traced() const { return tries_->beyond ? tries_->whole : *tries_->best; }

const cycles::Cycle* CycleBranch::latest() const {
  if (tries_->beyond) return tries_->beyond->latest();
  const std::vector<cycles::Cycle>& cycles =
      (tries_->second ? *tries_->second : tries_->first).branch().cycles;
  return cycles.empty() ? nullptr : &cycles.back();
}

}  // namespace taufold::curves

#include "diagram/line/cycle_branches.hpp"

#include <algorithm>
#include <array>
#include <atomic>
#include <numbers>

#include "curves/periodic/course.hpp"
#include "curves/periodic/cycle_report.hpp"
#include "cycles/responses.hpp"
#include "cycles/sampler.hpp"
#include "diagram/line/cascades.hpp"
#include "diagram/line/crossings.hpp"
#include "diagram/line/responses.hpp"

namespace taufold::diagram {
namespace {

// The work on unstable cycles in a strand's first instalment, which is enough for most. Each later one
// doubles.
constexpr std::int64_t first_instalment = 400'000;
// What a strand that begins next to something stable may take even when the budget is used up.
constexpr std::int64_t least_instalment = 40'000;
// Where stability is lost, so many steps more are taken at any cost: the point may show only then.
constexpr int steps_past_loss = 4;
// So many strands take their turn together, whatever the number of threads.
constexpr std::size_t strands_in_a_batch = 4;
// Cycles shrink to a Hopf point if their period and parameter are within this of its own, scaled, and its
// state lies within their swing or within hopf_state_error of their mean.
constexpr double hopf_reach = 1e-2;
constexpr double hopf_state_error = 1e-3;
// A strand with fewer ordinary rows is too short to be told from the branch at which it begins.
constexpr std::size_t fewest_telling_rows = 2;
// A state is negative if it is < -negative_share * (the largest state): more than the error of the mesh.
constexpr double negative_share = 1e-6;
// In a cascade of responses each is dearer than the last, so their unstable stretches have only this share of
// the work for such.
constexpr double cascade_share = 0.1;

// Strands take turns in this order: each instalment that one has had counts as half a step down in priority.
int turn_of(Priority priority, int instalments) {
  const int rank = priority == Priority::hopf ? 1 : priority < Priority::hopf ? 0 : 2;
  return 2 * rank + instalments;
}

Priority priority_of(CycleBranches::Role role) {
  return role == CycleBranches::Role::attractor || role == CycleBranches::Role::any ? Priority::stable
                                                                                    : Priority::window;
}

}  // namespace

struct CycleBranches::Instalment {
  std::vector<Solution> rows;
  std::vector<std::shared_ptr<const cycles::Cycle>> special;
  cycles::Remarks remarks;
  std::int64_t work = 0;
};

CycleBranches::CycleBranches(const curves::InitialEquilibria& initial, const Cut& cut,
                             std::span<const Point> points, bool is_checked)
    : study_(initial.study),
      cut_(cut),
      context_(cycle_context(study_)),
      budget_(study_),
      is_checked_(is_checked),
      angles_(angles_of(initial)) {
  // In a plane it is the curves that are marked.
  if (cut.held()) context_.parameters[cut.varied].marks.clear();
  const std::vector<double>& lower = study_.system.lower;
  keeps_orthant_ = std::ranges::count(context_.signs, cycles::Sign::any) == 0 &&
                   std::ranges::all_of(lower, [](double bound) { return std::isinf(bound); });
  keeps_orthant_ = keeps_orthant_ && std::ranges::none_of(angles_, std::identity());
  for (const Point& point : points) {
    if (point.kind != Kind::hopf || !point.solution.omega) continue;
    junctions_.push_back({.kind = Kind::hopf,
                          .solution = point.solution,
                          .priority = point.solution.unstable == 0 ? Priority::stable : Priority::hopf});
  }
}

bool CycleBranches::is_outside_orthant(std::span<const double> lowest_states) const {
  if (!keeps_orthant_) return false;
  const auto [low, high] = std::ranges::minmax(lowest_states);
  return low < -negative_share * std::abs(high);
}

void CycleBranches::follow(double share) {
  share_ = share;
  while (!study_.cancelled()) {
    follow_mirror_images();
    open_junctions();
    const std::vector<Strand*> batch = next_batch();
    if (batch.empty()) return;
    run(batch);
  }
}

// A branch that was not reached through its pitchfork has come without its mirror image, which may lie too
// close to it for a simulation to tell them apart.
void CycleBranches::follow_mirror_images() {
  for (const auto& pitchfork : std::exchange(pitchforks_, {})) {
    if (auto start = cycles::start_on_mirror_image(context_, *pitchfork, cut_.held()))
      admit(*std::move(start), Role::any);
  }
}

double CycleBranches::share_for(bool in_cascade) const {
  return is_checked_ && in_cascade ? cascade_share * share_ : share_;
}

bool CycleBranches::has_work_for(Role role) const {
  return budget_.may_begin(role == Role::image_in_window ? Priority::stable : priority_of(role));
}

CycleBranches::Admission CycleBranches::admit(const cycles::SampledPeriod& samples,
                                              std::span<const double> parameters, Role role) {
  const Priority priority = priority_of(role);
  if (!has_work_for(role)) return Admission::no_work_left;
  const linalg::WorkMeter meter;
  std::optional<cycles::Start> up = start_from_period(context_, samples, parameters, cut_.held());
  budget_.charge(priority, meter.spent());
  return up ? admit(*std::move(up), role) : Admission::unsolved;
}

CycleBranches::Admission CycleBranches::admit(const cycles::Orbit& orbit) {
  if (!budget_.may_begin(Priority::stable)) return Admission::no_work_left;
  cycles::Start up{orbit, {.held = cut_.held(), .equal_halves = true}, cycles::Origin::attractor};
  cycles::CycleProblem problem = problem_from(context_, up);
  const auto tangent = context_.unless_cancelled([&] {
    return continuation::tangent_at(problem, orbit.point.u,
                                    continuation::Vector::Unit(orbit.point.u.size(), problem.varied_index()));
  });
  if (!tangent) return Admission::unsolved;
  up.orbit.point.tangent = *tangent;
  return admit(std::move(up), Role::attractor);
}

// A swing about pi may be written about -pi as well.
Solution CycleBranches::turned_towards(std::span<const Solution> rows, Solution cycle) const {
  const auto crossings = crossings_of(rows, cut_.varied, cycle.parameters[cut_.varied]);
  for (int s = 0; s < study_.system.size() && !crossings.empty(); ++s) {
    const int k = study_.system.reported_index[s];
    if (!angles_[s] || (!cycle.winding.empty() && cycle.winding[k] != 0)) continue;
    const double turns =
        std::round((crossings.front().before->state[k] - cycle.state[k]) / cycles::full_turn);
    for (std::vector<double>* values : {&cycle.state, &cycle.min, &cycle.max})
      (*values)[k] += turns * cycles::full_turn;
  }
  return cycle;
}

bool CycleBranches::is_known(const cycles::Start& start, Role role) const {
  const Solution cycle = curves::to_solution(cycles::CycleSampler(context_).describe(
      start.orbit.layout, start.orbit.point.u, cycles::ordinary_rows));
  return std::ranges::any_of(strands_, [&](const Strand& strand) {
    if (strand.dropped) return false;
    if (study_.system.form.has_responses) return runs_through(context_, cut_, angles_, strand.rows, cycle);
    const auto passing = find_passing(study_, strand.rows, turned_towards(strand.rows, cycle));
    const auto is_unstable = [&](std::size_t row) { return strand.rows[row].unstable > 0; };
    return passing && (role == Role::in_face || !is_unstable(passing->row - 1) || !is_unstable(passing->row));
  });
}

CycleBranches::Admission CycleBranches::admit(cycles::Start up, Role role) {
  if (role == Role::in_face || role == Role::any) up.origin = cycles::Origin::face;
  if (is_known(up, role)) return Admission::known;
  const Priority priority = priority_of(role);
  Strand& onward = strands_.emplace_back(Strand{.start = up, .priority = priority});
  Strand& back = strands_.emplace_back(Strand{.start = up, .priority = priority, .behind = &onward});
  onward.behind = &back;
  back.start.orbit.point.tangent *= -1;
  run({&onward});
  if (onward.rows.empty()) {
    onward.dropped = back.dropped = true;
    return onward.given_up ? Admission::unsolved : Admission::unstable;
  }
  if (!back.dropped) run({&back});
  follow(share_);
  return Admission::added;
}

// Finding the direction of a new branch is work too, so a junction stays shut until its turn.
void CycleBranches::open_junctions() {
  int turn = std::numeric_limits<int>::max();
  for (const Strand& strand : strands_) {
    if (allowance_for(strand) > 0) turn = std::min(turn, turn_of(strand.priority, strand.instalments));
  }
  std::size_t opened = 0;
  for (Junction& junction : junctions_) {
    if (!is_unexplored(junction) || junction.depth > study_.settings.switch_depth || is_crowded(junction))
      continue;
    if (junction.priority == Priority::window && !budget_.may_begin(Priority::window) && !cut_.held() &&
        ends_wide_stretch(study_, cut_.varied, junction))
      junction.priority = Priority::stable;
    const std::int64_t left =
        junction.cycle ? budget_.left(junction.priority, share_for(starts_cascade(study_.system, junction)))
                       : budget_.left_from_hopf(junction.priority, share_);
    const bool has_turn = left > 0 && turn_of(junction.priority, 0) <= turn && opened < strands_in_a_batch;
    if (!budget_.may_begin(junction.priority) && !has_turn) continue;
    const std::size_t before = strands_.size();
    const linalg::WorkMeter meter;
    open(junction);
    budget_.charge(junction.priority, meter.spent());
    opened += strands_.size() - before;
  }
}

// The work that the strand's next instalment may spend on unstable cycles. None means that it has to wait.
std::int64_t CycleBranches::allowance_for(const Strand& strand) const {
  if (!strand.is_open()) return 0;
  const std::int64_t due = first_instalment << std::min(strand.instalments, 30);
  const std::int64_t allowance =
      std::min(due, strand.is_from_hopf()
                        ? budget_.left_from_hopf(strand.priority, share_)
                        : budget_.left(strand.priority, share_for(is_in_cascade(study_.system, strand))));
  const bool begins_stable =
      strand.instalments == 0 && (!strand.origin || budget_.may_begin(strand.priority));
  return std::max(allowance, begins_stable ? study_.allowance(least_instalment) + 1 : 0);
}

std::vector<Strand*> CycleBranches::next_batch() {
  std::vector<Strand*> batch;
  for (Strand& strand : strands_) {
    if (allowance_for(strand) > 0) batch.push_back(&strand);
  }
  const auto turn = [](const Strand* strand) { return turn_of(strand->priority, strand->instalments); };
  std::ranges::stable_sort(batch, {}, turn);
  std::int64_t promised = 0;
  std::size_t count = 0;
  for (; count < std::min(batch.size(), strands_in_a_batch) && turn(batch[count]) == turn(batch[0]);
       ++count) {
    if (count > 0 && promised >= budget_.left(batch[count]->priority, share_)) break;
    promised += allowance_for(*batch[count]);
  }
  batch.resize(count);
  return batch;
}

// A strand need not begin if an earlier one of the batch reaches its origin. Threads guess at that, and the
// instalments are then taken in order, so that the result does not depend on the threads.
void CycleBranches::run(const std::vector<Strand*>& batch) {
  const int count = static_cast<int>(batch.size());
  std::vector<std::int64_t> allowances;
  allowances.reserve(count);
  for (const Strand* strand : batch) allowances.push_back(allowance_for(*strand));
  std::vector<std::optional<Instalment>> instalments(count);
  std::vector<std::atomic<bool>> needless(count);
  std::atomic<int> next = 0;
  study_.report("following cycles");
  study_.in_parallel(count, [&](int) {
    const int i = next++;
    if (needless[i]) return;
    Instalment instalment = advance(*batch[i], allowances[i], [&] { return needless[i].load(); });
    if (needless[i]) return;
    for (int j = i + 1; j < count; ++j) {
      if (makes_needless(instalment, *batch[j])) needless[j] = true;
    }
    instalments[i] = std::move(instalment);
  });
  for (int i = 0; i < count; ++i) {
    Strand& strand = *batch[i];
    if (!strand.is_open()) {
      if (strand.instalments > 0 && instalments[i]) budget_.charge(strand.priority, instalments[i]->work);
      strand.follower.reset();
      continue;
    }
    if (!instalments[i]) {
      strand.follower.reset();
      instalments[i] = advance(strand, allowances[i], [] { return false; });
    }
    accept(strand, *std::move(instalments[i]));
  }
}

CycleBranches::Instalment CycleBranches::advance(Strand& strand, std::int64_t allowance,
                                                 const std::function<bool()>& abandoned) const {
  if (!strand.follower) strand.follower.emplace(context_, strand.start);
  curves::CycleBranch& follower = *strand.follower;
  curves::Limits limits{[&] { return abandoned() || study_.cancelled(); },
                        context_.most_work - follower.traced().work};
  bool stable = strand.instalments == 0 && strand.priority < Priority::hopf;
  std::int64_t counted = 0;
  std::int64_t on_unstable = 0;
  int steps_owed = stable ? steps_past_loss : 0;
  limits.pause = [&] {
    const cycles::Cycle* cycle = follower.latest();
    if (cycle && cycle->unstable) stable = cycle->unstable == 0;
    const std::int64_t step = limits.meter.spent() - std::exchange(counted, limits.meter.spent());
    if (stable) {
      steps_owed = steps_past_loss;
      return false;
    }
    on_unstable += step;
    if (steps_owed > 0 && --steps_owed > 0) return false;
    // One that has only now left the orthant waits for its turn.
    const bool strays =
        strand.priority != Priority::outside_orthant && cycle && is_outside_orthant(cycle->min);
    return strays || on_unstable > allowance;
  };
  follower.advance(limits);

  Instalment instalment{.remarks = follower.traced(), .work = limits.meter.spent()};
  for (const cycles::Cycle& cycle : follower.traced().cycles) {
    instalment.rows.push_back(curves::to_solution(cycle));
    instalment.special.push_back(cycle.kind == Kind::cycle ? nullptr
                                                           : std::make_shared<cycles::Cycle>(cycle));
  }
  return instalment;
}

bool CycleBranches::makes_needless(const Instalment& instalment, const Strand& unstarted) const {
  const Junction* origin = unstarted.origin;
  if (unstarted.instalments > 0 || !origin) return false;
  if (!origin->cycle) {
    return instalment.remarks.ending.at_equilibrium && hopf_at(instalment.rows.back()) == origin &&
           curves::pairs_at(origin->solution, origin->solution.omega.value_or(0)) == 1;
  }
  return std::ranges::any_of(instalment.special, [&](const auto& cycle) {
    return cycle && is_same_point(context_, *cycle, *origin->cycle);
  });
}

void CycleBranches::accept(Strand& strand, Instalment instalment) {
  budget_.charge(strand.priority, instalment.work);
  if (strand.is_from_hopf()) budget_.charge_from_hopf(instalment.work);
  ++strand.instalments;
  for (Strand& other : strands_) {
    const bool is_own = other.origin && other.origin->owner == &strand;
    if (!is_own && makes_needless(instalment, other)) other.dropped = true;
  }
  const std::size_t kept = strand.origin ? 1 : 0;
  strand.rows.resize(kept);
  strand.special.resize(kept);
  std::ranges::move(instalment.rows, std::back_inserter(strand.rows));
  std::ranges::move(instalment.special, std::back_inserter(strand.special));
  strand.remarks = std::move(instalment.remarks);

  // Where the roots cross with zero speed, the first steps may fall back onto the equilibria.
  const Junction* hopf = hopf_at_end(strand);
  if (hopf && hopf == strand.origin) strand.remarks.ending = {End::stalled};
  if (is_checked_ && !strand.rows.empty()) give_up_at_trouble(strand);
  if ((!strand.origin || strand.origin->ends_owner) && strand.remarks.ending.reason == End::closed)
    close_loop(context_, strand);
  if (!strand.is_open()) strand.follower.reset();
  if (strand.is_open() && is_outside_orthant(strand.rows.back().min))
    strand.priority = Priority::outside_orthant;
  merge_overlaps(strand);
  if (!strand.dropped) record_junctions(strand);
}

// No other branch runs along a whole one, so rows that are well apart tell it for all of the strand.
bool CycleBranches::lies_on(const Strand& part, const std::vector<const Strand*>& whole) const {
  if (whole.empty() || part.dropped || std::ranges::count(whole, &part) > 0) return false;
  if (part.origin && !part.origin->ends_owner) return false;
  // At a fold a branch does not cross its value of the parameter.
  std::vector<const Solution*> ordinary;
  for (std::size_t row = part.origin ? 1 : 0; row < part.rows.size(); ++row) {
    if (!part.special[row]) ordinary.push_back(&part.rows[row]);
  }
  const auto is_passed = [&](const Solution* cycle) {
    return std::ranges::any_of(whole, [&](const Strand* strand) {
      return curves::find_passing(study_, strand->rows, *cycle) &&
             (!study_.system.form.has_responses ||
              runs_through(context_, cut_, angles_, strand->rows, *cycle));
    });
  };
  return ordinary.size() >= fewest_telling_rows && is_passed(ordinary[ordinary.size() / 2]) &&
         is_passed(ordinary.back());
}

void CycleBranches::merge_overlaps(Strand& strand) {
  const auto merge = [&](Strand& passing, Strand& passed) {
    // Free cycles are compared less exactly, so only a loop is trusted to hold others.
    const bool may_hold = study_.system.form.has_responses || passing.is_loop();
    if (may_hold && lies_on(passed, whole_branch(passing))) {
      drop_branch(passed);
      for (Junction& junction : junctions_) {
        if (junction.owner && !junction.ends_owner && junction.owner->dropped &&
            std::ranges::any_of(passing.special, [&](const auto& cycle) {
              return cycle && is_same_point(context_, *cycle, *junction.cycle);
            }))
          junction.owner = &passing;
      }
      return;
    }
    // The folds of free cycles may crowd, and look alike.
    if (study_.system.form.has_responses && close_at_shared_fold(context_, passing, passed)) return;
    if (!merge_overlap(study_, passing, passed) || !passed.dropped) return;
    for (Junction& junction : junctions_) {
      if (junction.owner == &passed) junction.owner = &passing;
    }
  };
  for (Strand& other : strands_) {
    merge(strand, other);
    merge(other, strand);
  }
}

void CycleBranches::record_junctions(const Strand& strand) {
  const Junction* hopf = hopf_at_end(strand);
  for (Junction& junction : junctions_) {
    if (&junction == hopf && curves::pairs_at(hopf->solution, hopf->solution.omega.value_or(0)) == 1)
      junction.reached = true;
  }
  for (const auto& cycle : strand.special) {
    if (!cycle || (cycle->kind != Kind::period_doubling && cycle->kind != Kind::cycle_branch)) continue;
    const bool ends =
        cycle == strand.special.back() && strand.remarks.ending.reason == End::joined && !strand.ahead;
    if (ends && !strand.origin && cycle->kind == Kind::cycle_branch && study_.system.form.has_responses)
      pitchforks_.push_back(cycle->orbit);
    const auto known = std::ranges::find_if(junctions_, [&](const Junction& junction) {
      return junction.cycle && is_same_point(context_, *cycle, *junction.cycle);
    });
    if (known != junctions_.end()) {
      known->reached = known->reached || (known->owner != &strand && known->owner != strand.ahead);
      continue;
    }
    // The cuts of a plane must agree on the plain cycles, by which its regions are told apart.
    const int new_loops = loops_of(cycle->states) * (cycle->kind == Kind::period_doubling && !ends ? 2 : 1);
    const bool may_wait = is_checked_ && !(cut_.held() && new_loops <= most_plain_loops);
    const Priority beside_stable = may_wait ? Priority::window : Priority::stable;
    const Priority otherwise = is_outside_orthant(cycle->min) ? Priority::outside_orthant : Priority::side;
    // Where a strand ends, the other branch is its parent, and no deeper.
    junctions_.push_back(
        {.kind = cycle->kind,
         .solution = curves::to_solution(*cycle),
         .cycle = cycle,
         .owner = &strand,
         .ends_owner = ends,
         .depth = ends && !strand.origin ? 0 : strand.depth + (ends && strand.origin->ends_owner ? 0 : 1),
         .priority = cycle->unstable == 0 ? (ends ? std::min(strand.priority, beside_stable) : beside_stable)
                                          : otherwise});
    Junction& added = junctions_.back();
    if (added.priority == Priority::window && starts_cascade(study_.system, added) &&
        ends_narrow_stretch(study_, cut_.varied, strand, &cycle - strand.special.data()))
      added.priority = otherwise;
  }
}

const Junction* CycleBranches::hopf_at_end(const Strand& strand) const {
  return strand.remarks.ending.at_equilibrium ? hopf_at(strand.rows.back()) : nullptr;
}

const Junction* CycleBranches::hopf_at(const Solution& last) const {
  const int varied = cut_.varied;
  const Junction* nearest = nullptr;
  double least = hopf_reach;
  for (const Junction& junction : junctions_) {
    const Solution& hopf = junction.solution;
    if (junction.kind != Kind::hopf) continue;
    double distance =
        std::abs(hopf.omega.value_or(0) * last.period.value_or(0) / (2 * std::numbers::pi) - 1) +
        std::abs(hopf.parameters[varied] - last.parameters[varied]) /
            study_.scale(varied, hopf.parameters[varied]);
    for (std::size_t k = 0; k < hopf.state.size(); ++k) {
      const double allowed = last.max[k] - last.min[k] + hopf_state_error * std::abs(last.state[k]);
      if (allowed > 0 && std::abs(hopf.state[k] - last.state[k]) > allowed) distance += 1;
    }
    if (distance < least) nearest = &junction;
    least = std::min(least, distance);
  }
  return nearest;
}

}  // namespace taufold::diagram

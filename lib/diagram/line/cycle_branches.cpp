#include "diagram/line/cycle_branches.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <atomic>
#include <numbers>
#include <set>
#include <utility>

#include "curves/kinds/cycle.hpp"
#include "curves/periodic/cycle_report.hpp"
#include "cycles/sampler.hpp"
#include "diagram/line/cycle_entry.hpp"

namespace taufold::diagram {
namespace {

using curves::as_cycle;
using curves::to_solution;
using cycles::Cycle;

// Near a homoclinic orbit to a saddle-focus there is no end of period doublings.
constexpr std::size_t most_switches = 64;
// What all the branches that are switched to may take together, for each level of depth that is asked.
constexpr std::int64_t switching_work = 40'000'000;
constexpr std::int64_t unlimited_work = std::numeric_limits<std::int64_t>::max();

constexpr double wildest_multiplier = 1e5;

class CycleBranches {
 public:
  CycleBranches(const curves::Study& study, Result& result)
      : study_(study), result_(result), context_(cycle_context(study)) {}

  void run() {
    follow_all(hopf_seeds(), unlimited_work);
    follow_entering(context_.parameters[0].low);
    follow_entering(context_.parameters[0].high);
    switch_branches();
    if (!vertical_.empty()) {
      result_.notes.push_back(fmt::format(
          "the cycles of branch{} {} exist at one value of {} only, as in a linear or conservative system",
          vertical_.size() > 1 ? "es" : "", fmt::join(vertical_, ", "), study_.system.free[0]));
    }
  }

 private:
  struct Seed {
    int origin;  // The id of a point.
    cycles::Start start;
    Solution first;
  };

  // A bifurcation of cycles that is in the result.
  struct Junction {
    int point;
    Cycle cycle;
    bool ends_branch;  // The branch that found it ends there.
    bool crowded;      // It is one of those that pile up beside a homoclinic orbit.
  };

  cycles::Branch follow(const cycles::Start& start) const {
    return curves::follow_cycles(context_, start, curves::limits_of(context_));
  }

  void note_not_followed(const Point& point, const char* reason) {
    result_.notes.push_back(fmt::format("no cycles are followed from the {} point at {}: {}",
                                        to_string(point.kind), study_.describe(point.solution.parameters),
                                        reason));
  }

  std::vector<Seed> hopf_seeds() {
    std::vector<Seed> seeds;
    for (const Point& point : result_.points) {
      if (point.kind != Kind::hopf || !point.solution.omega) continue;
      const double omega = *point.solution.omega;
      if (curves::pairs_at(point.solution, omega) > 1) {
        note_not_followed(point, "several pairs of roots cross there together");
      } else if (auto start = cycles::start_at_hopf(context_, hopf_point(study_, point.solution, omega))) {
        seeds.push_back({point.id, std::move(*start), as_cycle(point.solution, omega)});
      } else {
        note_not_followed(point, "the equations have no derivative there");
      }
    }
    return seeds;
  }

  void follow_entering(double value) {
    const auto start = entering_cycle(study_, context_, result_, value);
    if (!start) return;
    cycles::Branch branch = follow(*start);
    if (points_reached(branch).empty() && !branch.cycles.empty()) add({}, std::move(branch));
  }

  // Level by level: first at the junctions of the branches so far, then at those of the new ones.
  void switch_branches() {
    std::int64_t allowance = switching_work * study_.settings.switch_depth;
    std::size_t first = 0;
    for (int depth = 0; depth < study_.settings.switch_depth && !study_.cancelled(); ++depth) {
      allowance -= follow_all(switching_seeds(std::exchange(first, junctions_.size())), allowance);
    }
    const auto deeper = std::span(junctions_).subspan(first);
    if (first > 0 &&
        std::ranges::any_of(deeper, [&](const Junction& each) { return is_open(each) && !each.crowded; })) {
      result_.notes.push_back(
          fmt::format("more cycles branch off beyond `switch_depth` {}", study_.settings.switch_depth));
    }
  }

  // Whether a branch that is not in the result leaves it.
  bool is_open(const Junction& junction) const {
    const Kind kind = junction.cycle.kind;
    if (kind == Kind::cycle_branch && lies_on_vertical_family(junction.cycle)) return false;
    return (kind == Kind::period_doubling || kind == Kind::cycle_branch) &&
           !reached_.contains(junction.point);
  }

  bool lies_on_vertical_family(const Cycle& cycle) const {
    const double value = cycle.parameters[0];
    return std::ranges::any_of(vertical_, [&](int id) {
      const double own = result_.branches[id - 1].solutions.front().parameters[0];
      return std::abs(own - value) < context_.tolerance * context_.parameters[0].scale(value);
    });
  }

  void warn_of_switching_limit(int point) {
    if (std::exchange(switching_limited_, true)) return;
    const Point& first = result_.points[point - 1];
    results::warn(
        result_,
        fmt::format("the limit on switching between branches of cycles is reached, at the {} point at {}; "
                    "a narrower range has room for more",
                    to_string(first.kind), study_.describe(first.solution.parameters)));
  }

  std::vector<Seed> switching_seeds(std::size_t first) {
    std::vector<Seed> seeds;
    for (const Junction& junction : std::span(junctions_).subspan(first)) {
      if (!is_open(junction)) continue;
      if (junction.crowded) {
        results::note(result_,
                      fmt::format("no cycles are followed from the bifurcations that crowd towards the "
                                  "homoclinic end of branch {}",
                                  result_.points[junction.point - 1].branch.value_or(0)));
      } else if (++switches_ > most_switches) {
        warn_of_switching_limit(junction.point);
      } else {
        for (cycles::Start& start : starts_at(junction)) {
          Solution first_row = junction_as_seen_from(start, junction);
          seeds.push_back({junction.point, std::move(start), std::move(first_row)});
        }
      }
    }
    return seeds;
  }

  // The junction as the first cycle of the new branch. Run through twice, a cycle has its multipliers
  // squared.
  Solution junction_as_seen_from(const cycles::Start& start, const Junction& junction) const {
    Cycle cycle = cycles::CycleSampler(context_).describe(start.orbit.layout, start.orbit.point.u,
                                                          cycles::ordinary_rows);
    cycle.unstable = junction.cycle.unstable;
    if (!junction.ends_branch) cycle.multipliers = junction.cycle.multipliers;
    if (junction.cycle.kind == Kind::period_doubling) {
      for (auto& multiplier : cycle.multipliers) multiplier *= std::abs(multiplier) < 1e150 ? multiplier : 1;
    }
    cycle.min = junction.cycle.min;
    cycle.max = junction.cycle.max;
    return to_solution(std::move(cycle));
  }

  std::vector<cycles::Start> starts_at(const Junction& junction) {
    const Cycle& cycle = junction.cycle;
    const Point& point = result_.points[junction.point - 1];
    if (junction.ends_branch && cycle.kind == Kind::period_doubling)
      return cycles::start_at_halving(context_, *cycle.orbit);
    const bool doubling = cycle.kind == Kind::period_doubling;
    const auto critical = [&](auto multiplier) {
      return std::abs(multiplier - (doubling ? -1.0 : 1.0)) < 1e-5;
    };
    if (std::ranges::count_if(cycle.multipliers, critical) > (doubling ? 1 : 2)) {
      note_not_followed(point, "several multipliers cross there together");
      return {};
    }
    if (!cycle.multipliers.empty() && std::abs(cycle.multipliers.front()) > wildest_multiplier) {
      note_not_followed(point, "the cycle is too unstable for the other branch to be told apart");
      return {};
    }
    auto starts = doubling ? cycles::start_at_doubling(context_, *cycle.orbit)
                           : cycles::start_at_branch_point(context_, *cycle.orbit);
    if (starts.empty()) note_not_followed(point, "no other branch leaves it within the domain");
    return starts;
  }

  // A seed is spent if an earlier branch reaches its origin, and none is started once the work has passed the
  // allowance. Threads guess at both, so some branches may be missing, and others not be wanted.
  std::vector<std::optional<cycles::Branch>> follow_ahead(std::span<const Seed> seeds,
                                                          std::int64_t allowance) const {
    const int count = static_cast<int>(seeds.size());
    std::vector<std::optional<cycles::Branch>> branches(count);
    std::vector<std::atomic<bool>> spent(count);
    std::atomic<int> next = 0;
    std::atomic<std::int64_t> work = 0;
    study_.in_parallel(count, [&](int) {
      const int i = next++;
      study_.report("cycles", static_cast<double>(i) / count);
      if (spent[i] || work >= allowance) return;
      cycles::Branch branch = curves::follow_cycles(
          context_, seeds[i].start, {[&] { return spent[i] || study_.cancelled(); }, context_.most_work});
      if (spent[i]) return;
      work += branch.work;
      const std::set<int> reached = points_reached(branch);
      for (int j = i + 1; j < count; ++j) {
        if (reached.contains(seeds[j].origin)) spent[j] = true;
      }
      branches[i] = std::move(branch);
    });
    return branches;
  }

  // Takes the branches in the order of their seeds, so that the result does not depend on the threads.
  // Returns the work that they took.
  std::int64_t follow_all(std::vector<Seed> seeds, std::int64_t allowance) {
    std::vector<std::optional<cycles::Branch>> branches = follow_ahead(seeds, allowance);
    std::int64_t work = 0;
    for (std::size_t i = 0; i < seeds.size(); ++i) {
      if (reached_.contains(seeds[i].origin)) continue;
      if (work >= allowance) {
        warn_of_switching_limit(seeds[i].origin);
        break;
      }
      cycles::Branch branch = branches[i] ? *std::move(branches[i]) : follow(seeds[i].start);
      if (branch.cycles.empty() && study_.cancelled()) continue;
      work += branch.work;
      // Where the roots cross with zero speed, the first steps may fall back onto the equilibria.
      const Point* end = hopf_at_end(branch);
      if (end && end->id == seeds[i].origin) branch.ending = {End::stalled};
      add(std::move(seeds[i].first), std::move(branch));
    }
    return work;
  }

  const Point* hopf_at_end(const cycles::Branch& branch) const {
    if (!branch.ending.at_equilibrium) return nullptr;
    const Cycle& last = branch.cycles.back();
    const Point* nearest = nullptr;
    double least = 1e-2;
    for (const Point& point : result_.points) {
      const Solution& hopf = point.solution;
      if (point.kind != Kind::hopf || !hopf.omega) continue;
      double distance = std::abs(*hopf.omega * last.period / (2 * std::numbers::pi) - 1) +
                        std::abs(hopf.parameters[0] - last.parameters[0]) /
                            context_.parameters[0].scale(hopf.parameters[0]);
      for (std::size_t k = 0; k < hopf.state.size(); ++k) {
        const double allowed = last.max[k] - last.min[k] + 1e-3 * std::abs(last.mean[k]);
        if (allowed > 0 && std::abs(hopf.state[k] - last.mean[k]) > allowed) distance += 1;
      }
      if (distance < least) nearest = &point;
      least = std::min(least, distance);
    }
    return nearest;
  }

  // A doubled branch meets a period doubling with twice the period of the branch that it lies on.
  const Junction* junction_at(const Cycle& cycle) const {
    const auto found = std::ranges::find_if(junctions_, [&](const Junction& junction) {
      const Cycle& known = junction.cycle;
      if (known.kind != cycle.kind) return false;
      return cycles::same_cycle(context_, cycle, known) ||
             (cycle.kind == Kind::period_doubling && (cycles::same_cycle(context_, cycle, known, 2) ||
                                                      cycles::same_cycle(context_, known, cycle, 2)));
    });
    return found == junctions_.end() ? nullptr : &*found;
  }

  std::set<int> points_reached(const cycles::Branch& branch) const {
    std::set<int> points;
    if (const Point* hopf = hopf_at_end(branch)) points.insert(hopf->id);
    for (const Cycle& cycle : branch.cycles) {
      if (const Junction* junction = junction_at(cycle)) points.insert(junction->point);
    }
    return points;
  }

  bool crowds(const Cycle& cycle, std::optional<double> homoclinic) const {
    return homoclinic &&
           std::abs(cycle.parameters[0] - *homoclinic) < 2e-3 * context_.parameters[0].scale(*homoclinic);
  }

  // Without a first solution, the branch begins at the end of the range.
  void add(std::optional<Solution> first, cycles::Branch branch) {
    const int id = static_cast<int>(result_.branches.size()) + 1;
    reached_.merge(points_reached(branch));
    Branch added{.kind = Kind::cycle, .ends = {first ? End::joined : End::range, branch.ending.reason}};
    if (first) added.solutions.push_back(std::move(*first));
    std::optional<Solution> last;
    if (const Point* hopf = hopf_at_end(branch))
      last = as_cycle(hopf->solution, hopf->solution.omega.value_or(0));

    // Folds that crowd towards a homoclinic orbit are nearly alike, so a branch is not compared with itself.
    std::vector<Junction> found;
    std::optional<double> limit;
    if (branch.ending.reason == End::homoclinic) limit = branch.cycles.back().parameters[0];
    for (Cycle& cycle : branch.cycles) {
      const bool ends = &cycle == &branch.cycles.back() && added.ends[1] == End::joined;
      const bool repeats = &cycle == &branch.cycles.back() && added.ends[1] == End::closed;
      if (cycle.kind != Kind::cycle && !repeats && !junction_at(cycle)) {
        const int point =
            results::add_point(result_, {.kind = cycle.kind, .branch = id, .solution = to_solution(cycle)});
        if (cycle.kind != Kind::mark) found.push_back({point, cycle, ends, crowds(cycle, limit)});
      }
      added.solutions.push_back(to_solution(std::move(cycle)));
    }
    std::ranges::move(found, std::back_inserter(junctions_));
    if (last) added.solutions.push_back(std::move(*last));
    if (branch.vertical) complete_vertical(added, id);
    remark_on(study_, result_, branch, add_branch(study_, result_, std::move(added)));
  }

  // Every cycle of a linear family has the multipliers of its Hopf point.
  void complete_vertical(Branch& branch, int id) {
    vertical_.push_back(id);
    if (branch.solutions.size() != 2) return;
    branch.solutions[1].unstable = branch.solutions[0].unstable;
    branch.solutions[1].multipliers = branch.solutions[0].multipliers;
  }

  const curves::Study& study_;
  Result& result_;
  cycles::CycleContext context_;
  std::vector<Junction> junctions_;
  // The ids of points that a second branch has reached: there is nothing new to start.
  std::set<int> reached_;
  std::size_t switches_ = 0;
  bool switching_limited_ = false;
  std::vector<int> vertical_;
};

}  // namespace

void add_cycle_branches(const curves::Study& study, Result& result) {
  const Range& range = study.settings.vary.front();
  const bool wanted = std::ranges::count(result.points, Kind::hopf, &Point::kind) > 0 ||
                      !restless_equilibria(result, range.low).empty() ||
                      !restless_equilibria(result, range.high).empty();
  if (wanted && study.system.form.has_cycles) CycleBranches(study, result).run();
}

}  // namespace taufold::diagram

#include "diagram/line/publish_cycles.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <map>
#include <set>

#include "curves/periodic/cycle_report.hpp"
#include "diagram/line/connection_points.hpp"

namespace taufold::diagram {
namespace {

// A strand as part of a branch, which may run through it backwards.
struct Leg {
  const Strand* strand;
  bool backwards;

  std::optional<Leg> next() const {
    const Strand* other = backwards ? strand->behind : strand->ahead;
    if (!other || other->dropped || other->instalments == 0 || other->rows.empty()) return {};
    return Leg{other, !backwards};
  }
};

// The legs of the branch that holds the strand, in order, and whether they form a loop.
std::pair<std::vector<Leg>, bool> legs_through(const Strand& strand) {
  Leg first{&strand, true};
  while (const auto earlier = first.next()) {
    if (earlier->strand == &strand) break;
    first = *earlier;
  }
  std::vector<Leg> legs{{first.strand, !first.backwards}};
  while (const auto later = legs.back().next()) {
    if (later->strand == first.strand) return {legs, true};
    legs.push_back(*later);
  }
  return {legs, false};
}

class CyclePublisher {
 public:
  CyclePublisher(const curves::InitialEquilibria& initial, const CycleBranches& branches, Result& result)
      : study_(initial.study),
        branches_(branches),
        result_(result),
        connections_(initial, branches.context(), result) {}

  void run() {
    std::vector<const Strand*> strands;
    for (const Strand& strand : branches_.strands()) {
      if (!strand.dropped && strand.instalments > 0 && !strand.rows.empty()) strands.push_back(&strand);
    }
    std::ranges::stable_sort(strands, {}, &Strand::depth);
    for (const Strand* strand : strands) {
      const bool is_empty = strand->rows.size() < 2 && strand->remarks.ending.reason == End::cancelled;
      if (!ids_.contains(strand) && !is_empty) add(*strand);
    }
    for (const std::string& note : branches_.notes()) results::note(result_, note);
    tell_what_was_left();
    if (vertical_.empty()) return;
    result_.notes.push_back(fmt::format(
        "the cycles of branch{} {} exist at one value of {} only, as in a linear or conservative system",
        vertical_.size() > 1 ? "es" : "", fmt::join(vertical_, ", "), study_.system.free[0]));
  }

 private:
  struct Listed {
    const cycles::Cycle* cycle;
    int id;
  };

  End end_at(const Strand& strand, bool at_start) const {
    if (!at_start) return strand.remarks.ending.reason;
    if (strand.behind && !strand.behind->dropped) return study_.cancelled() ? End::cancelled : End::effort;
    return strand.origin ? End::joined : End::closed;
  }

  void add(const Strand& any) {
    const int id = static_cast<int>(result_.branches.size()) + 1;
    const auto [legs, closed] = legs_through(any);
    Branch branch{.kind = Kind::cycle,
                  .ends = {end_at(*legs.front().strand, !legs.front().backwards),
                           end_at(*legs.back().strand, legs.back().backwards)}};
    // Folds that crowd towards a homoclinic orbit are nearly alike, so a branch is not compared with itself.
    const std::size_t earlier_points = points_.size();
    cycles::Remarks remarks;
    for (const Leg& leg : legs) {
      const Strand& strand = *leg.strand;
      ids_[&strand] = id;
      remarks.vertical = remarks.vertical || strand.remarks.vertical;
      if (!remarks.unexplained) remarks.unexplained = strand.remarks.unexplained;
      if (!remarks.imprecise) remarks.imprecise = strand.remarks.imprecise;
      // Two strands that meet at their starts have that row in common.
      const bool repeats_start = !leg.backwards && &leg != &legs.front();
      add_rows(leg, repeats_start, id, earlier_points, branch);
    }
    if (closed) {
      branch.ends = {End::closed, End::closed};
      const Leg& last = legs.back();
      if (!last.backwards) branch.solutions.push_back(branch.solutions.front());
    }
    if (remarks.vertical) complete_vertical(branch, id);
    if (legs.front().backwards) connections_.add(*legs.front().strand, 0, id, branch);
    if (!legs.back().backwards) connections_.add(*legs.back().strand, 1, id, branch);
    warn_of_rounding(branch, id);
    remark_on(study_, result_, remarks, add_branch(study_, result_, std::move(branch)));
  }

  void add_rows(const Leg& leg, bool repeats_start, int id, std::size_t earlier_points, Branch& branch) {
    const Strand& strand = *leg.strand;
    const Junction* hopf = branches_.hopf_at_end(strand);
    const auto add_hopf = [&] {
      branch.solutions.push_back(curves::as_cycle(hopf->solution, hopf->solution.omega.value_or(0)));
    };
    if (hopf && leg.backwards) add_hopf();
    const std::size_t rows = strand.rows.size();
    for (std::size_t k = repeats_start ? 1 : 0; k < rows; ++k) {
      const std::size_t row = leg.backwards ? rows - 1 - k : k;
      branch.solutions.push_back(strand.rows[row]);
      const cycles::Cycle* cycle = strand.special[row].get();
      if (!cycle || (row + 1 == rows && strand.remarks.ending.reason == End::closed)) continue;
      const auto same = [&](const cycles::Cycle* known) {
        return known->kind != Kind::mark && is_same_point(branches_.context(), *cycle, *known);
      };
      const auto earlier = std::span(points_).first(earlier_points);
      const auto known = std::ranges::find_if(earlier, same, &Listed::cycle);
      const Point point{.kind = cycle->kind, .branch = id, .solution = strand.rows[row]};
      if (known == earlier.end()) {
        points_.push_back({cycle, results::add_point(result_, point)});
      } else if (1.5 * cycle->period < known->cycle->period) {
        (result_.points[known->id - 1] = point).id = known->id;
      }
    }
    if (hopf && !leg.backwards) add_hopf();
  }

  // Beside zero a population keeps its digits, but not beside an upper bound. Towards a connecting orbit the
  // period is of no interest, except at a mark.
  void warn_of_rounding(const Branch& branch, int id) {
    constexpr double least_room = 1e-10;  // Of the swing. Rounding then shows in the seventh digit.
    const model::System& system = study_.system;
    for (const Solution& row : branch.solutions) {
      if (std::ranges::count(branch.ends, End::homoclinic) > 0 && !study_.is_marked(0, row.parameters[0]))
        continue;
      for (int s = 0; s < system.size(); ++s) {
        const int k = system.reported_index[s];
        const double swing = row.max[k] - row.min[k];
        if (!(system.upper[s] - row.max[k] < least_room * swing) || swing < least_room) continue;
        return results::warn(
            result_,
            fmt::format("cycles of branch {} come within rounding of the upper bound of {}, the first at {}, "
                        "so their periods may be wrong; write the equation for the distance from that bound",
                        id, system.states[s], study_.describe(row.parameters)));
      }
    }
  }

  // Every cycle of a linear family has the multipliers of its Hopf point.
  void complete_vertical(Branch& branch, int id) {
    vertical_.push_back(id);
    if (branch.solutions.size() != 2) return;
    branch.solutions[1].unstable = branch.solutions[0].unstable;
    branch.solutions[1].multipliers = branch.solutions[0].multipliers;
  }

  void tell_what_was_left() {
    if (study_.cancelled()) return;
    int unexplored = 0;
    for (const Junction& junction : branches_.junctions()) {
      const auto waits = [&](const Strand& strand) {
        return strand.origin == &junction && strand.instalments == 0 && !strand.dropped;
      };
      const bool shut = branches_.is_unexplored(junction);
      if (!shut && std::ranges::none_of(branches_.strands(), waits)) continue;
      if (shut && branches_.is_crowded(junction)) {
        results::note(result_,
                      fmt::format("no cycles are followed from the bifurcations that crowd towards the "
                                  "homoclinic end of branch {}",
                                  ids_[junction.owner]));
      } else if (junction.depth > study_.settings.switch_depth) {
        if (study_.settings.switch_depth == 0) continue;
        results::note(result_, fmt::format("more cycles branch off beyond `switch_depth` {}",
                                           study_.settings.switch_depth));
      } else if (junction.priority == Priority::stable) {
        warn_of_limit(junction);
      } else {
        ++unexplored;
      }
    }
    std::set<int> left;
    std::set<int> given_up;
    for (const auto& [strand, id] : ids_) {
      const bool half_waits = strand->behind && strand->behind->is_open() && strand->behind->instalments == 0;
      if (strand->is_open() || half_waits) left.insert(id);
      if (strand->given_up || (strand->behind && strand->behind->given_up && strand->behind->rows.empty()))
        given_up.insert(id);
    }
    if (!given_up.empty()) {
      result_.notes.push_back(
          fmt::format("branch{} {} could not be followed reliably beyond an end marked effort, where the "
                      "cycles are unstable or those of a cascade or a window",
                      given_up.size() > 1 ? "es" : "", fmt::join(given_up, ", ")));
    }
    if (!left.empty()) {
      result_.notes.push_back(
          fmt::format("unstable cycles of branch{} {} were left to save work; `effort` buys more",
                      left.size() > 1 ? "es" : "", fmt::join(left, ", ")));
    }
    if (unexplored > 0) {
      result_.notes.push_back(
          fmt::format("to save work, no cycles are followed from {} point{} on unstable solutions or in "
                      "cascades; `effort` "
                      "buys more",
                      unexplored, unexplored > 1 ? "s" : ""));
    }
  }

  void warn_of_limit(const Junction& junction) {
    if (std::exchange(warned_of_limit_, true)) return;
    results::warn(result_,
                  fmt::format("the limit on work is reached before the cycles from the {} point at {}, "
                              "which may be stable; `effort` buys more",
                              to_string(junction.kind), study_.describe(junction.solution.parameters)));
  }

  const curves::Study& study_;
  const CycleBranches& branches_;
  Result& result_;
  ConnectionPoints connections_;
  std::map<const Strand*, int> ids_;
  std::vector<Listed> points_;
  std::vector<int> vertical_;
  bool warned_of_limit_ = false;
};

}  // namespace

void publish_cycles(const curves::InitialEquilibria& initial, const CycleBranches& branches, Result& result) {
  CyclePublisher(initial, branches, result).run();
}

}  // namespace taufold::diagram

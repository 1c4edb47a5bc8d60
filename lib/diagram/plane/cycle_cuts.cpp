#include "diagram/plane/cycle_cuts.hpp"

#include <algorithm>
#include <cmath>

#include "curves/periodic/course.hpp"
#include "diagram/line/responses.hpp"
#include "diagram/publish.hpp"

namespace taufold::diagram {
namespace {

// Of the work that unstable cycles may take in one parameter, a cut has this share at first.
constexpr double first_share = 0.01;
// A cycle is passed on from cut to cut at most so many times in a row.
constexpr int most_handovers = 4;
// Two cuts have the same cycle where they cross if period and extrema, as interpolated, agree to this share.
constexpr double interpolation_error = 0.1;
// Two strands begin at one cycle if their periods agree to this share.
constexpr double same_start = 1e-5;
// A bifurcation within so many rows of a crossing is a start from which to reach it.
constexpr std::size_t most_rows_to_point = 6;
// By the WorkMeter, what the first cuts may take before minor work is cut down, at most to least_minor_share.
constexpr std::int64_t usual_first_work = 5'000'000;
constexpr double least_minor_share = 0.4;

bool doubles_twice(const CycleCut& cut) {
  const auto is_stable_doubling = [](const Junction* junction) {
    return junction && junction->kind == Kind::period_doubling && junction->solution.unstable == 0 &&
           !junction->ends_owner;
  };
  return std::ranges::any_of(cut.cycles->junctions(), [&](const Junction& junction) {
    return is_stable_doubling(&junction) && is_stable_doubling(junction.owner->origin);
  });
}

// Widens `interval` to the stable rows around one. Returns the first and last of them.
std::array<std::size_t, 2> spread_over_stable(const Strand& strand, std::size_t row, int varied,
                                              Interval& interval) {
  std::size_t first = row;
  std::size_t last = row;
  while (first > 0 && strand.rows[first - 1].unstable == 0) --first;
  while (last + 1 < strand.rows.size() && strand.rows[last + 1].unstable == 0) ++last;
  for (std::size_t k = first; k <= last; ++k) {
    const double value = strand.rows[k].parameters[varied];
    interval = {std::min(interval.low, value), std::max(interval.high, value)};
  }
  return {first, last};
}

const Strand& ancestor_of(const Strand& strand) {
  const Strand* ancestor = &strand;
  // A junction may pass to a strand that descends from it.
  for (int step = 0; step <= strand.depth && ancestor->origin && ancestor->origin->owner; ++step)
    ancestor = ancestor->origin->owner;
  return *ancestor;
}

// Whether they stem from one start. Then they may be mirror images, alike in all but their phases.
bool are_related(const Strand& a, const Strand& b) {
  const Strand& one = ancestor_of(a);
  const Strand& other = ancestor_of(b);
  return &one == &other || one.behind == &other || (one.origin && one.origin == other.origin);
}

double period_at(const Crossing& crossing) {
  return std::lerp(crossing.before->period.value_or(0), crossing.after->period.value_or(0), crossing.share);
}

bool is_like(const Crossing& a, const Crossing& b) {
  if (std::abs(period_at(a) - period_at(b)) > interpolation_error * period_at(a)) return false;
  const std::array min{a.of(&Solution::min), b.of(&Solution::min)};
  const std::array max{a.of(&Solution::max), b.of(&Solution::max)};
  for (std::size_t k = 0; k < min[0].size(); ++k) {
    const double swing = max[0][k] - min[0][k] + interpolation_error * std::abs(max[0][k]);
    if (std::abs(min[0][k] - min[1][k]) + std::abs(max[0][k] - max[1][k]) > 2 * interpolation_error * swing)
      return false;
  }
  return true;
}

}  // namespace

std::vector<Crossing> CycleCut::stable_at(double value) const {
  std::vector<Crossing> stable;
  for (const Strand& strand : cycles->strands()) {
    if (strand.dropped) continue;
    for (const Crossing& crossing : crossings_of(strand.rows, cut.varied, value)) {
      const auto is_other_half = [&](const Crossing& other) {
        return crossing.share == 0 && other.share == 0 &&
               std::abs(period_at(other) / period_at(crossing) - 1) < same_start;
      };
      // Two strands that have missed each other's ends, as on a canard, run along one branch.
      const auto is_retraced = [&](const Crossing& other) {
        const Strand& earlier = strand_of(*other.after);
        return is_like(other, crossing) && !study->system.form.has_responses &&
               !are_related(earlier, strand) &&
               curves::find_passing(*study, earlier.rows, *crossing.before) &&
               curves::find_passing(*study, earlier.rows, *crossing.after);
      };
      if (crossing.unstable() == 0 && !(strand.behind && std::ranges::any_of(stable, is_other_half)) &&
          std::ranges::none_of(stable, is_retraced))
        stable.push_back(crossing);
    }
  }
  return stable;
}

std::vector<double> CycleCut::ends_of_stability() const {
  std::vector<Interval> intervals;
  for (const Strand& strand : cycles->strands()) {
    if (!strand.dropped) add_stable_intervals(strand.rows, cut.varied, intervals);
  }
  std::vector<double> ends;
  for (const Interval& interval : intervals) ends.insert(ends.end(), {interval.low, interval.high});
  return ends;
}

const Strand& CycleCut::strand_of(const Solution& row) const {
  return *std::ranges::find_if(cycles->strands(), [&](const Strand& strand) {
    return std::less_equal()(strand.rows.data(), &row) &&
           std::less()(&row, strand.rows.data() + strand.rows.size());
  });
}

double CycleCut::stable_width(const Solution& row) const {
  const Strand& strand = strand_of(row);
  Interval interval{row.parameters[cut.varied], row.parameters[cut.varied]};
  const auto [first, last] = spread_over_stable(strand, &row - strand.rows.data(), cut.varied, interval);
  for (const Strand* other :
       {first == 0 ? strand.behind : nullptr, last + 1 == strand.rows.size() ? strand.ahead : nullptr}) {
    if (other && !other->rows.empty())
      spread_over_stable(*other, other->behind == &strand ? 0 : other->rows.size() - 1, cut.varied, interval);
  }
  const Range& range = study->settings.vary[cut.varied];
  return curves::fraction_of(range, interval.high) - curves::fraction_of(range, interval.low);
}

Retracing::Retracing(const cycles::CycleContext& context, const CycleCut& cut, const Crossing& crossing,
                     double value)
    : context_(&context),
      whole_{cut.strand_of(*crossing.after).start, cut.strand_of(*crossing.after).rows.size()},
      varied_(cut.cut.varied),
      value_(value),
      periods_{crossing.before->period.value_or(0), crossing.after->period.value_or(0)} {
  std::ranges::sort(periods_);
  const Strand& strand = cut.strand_of(*crossing.after);
  const std::size_t after = crossing.after - strand.rows.data();
  for (std::size_t away = 0; away < most_rows_to_point && !nearby_; ++away) {
    for (const std::size_t row : {after - 1 - away, after + away}) {
      const cycles::Cycle* point = row < strand.special.size() ? strand.special[row].get() : nullptr;
      if (nearby_ || !point || !point->orbit || point->kind == Kind::cycle_branch ||
          runs_twice(*point->orbit))
        continue;
      nearby_ = Way{{*point->orbit, strand.start.restriction}, most_rows_to_point};
      if (row >= after) nearby_->start.orbit.point.tangent *= -1;
    }
  }
}

std::optional<cycles::Cycle> Retracing::follow(const Way& way) const {
  return follow_to_value(
      *context_, way.start, varied_, value_, 2 * way.rows, [&](const cycles::Cycle& cycle) {
        return cycle.unstable == 0 && cycle.period > (1 - interpolation_error) * periods_[0] &&
               cycle.period < (1 + interpolation_error) * periods_[1];
      });
}

std::optional<cycles::Cycle> follow_to_value(cycles::CycleContext context, const cycles::Start& start,
                                             int varied, double value, std::size_t most_steps,
                                             const std::function<bool(const cycles::Cycle&)>& is_wanted) {
  context.parameters[varied].marks = {value};
  curves::CycleBranch branch(context, start);
  const auto wanted = [&] {
    return std::ranges::find_if(branch.traced().cycles, [&](const cycles::Cycle& cycle) {
      return cycle.kind == Kind::mark && is_wanted(cycle);
    });
  };
  curves::Limits limits = curves::limits_of(context);
  std::size_t steps = 0;
  limits.pause = [&] { return ++steps > most_steps || wanted() != branch.traced().cycles.end(); };
  branch.advance(limits);
  if (wanted() == branch.traced().cycles.end()) return {};
  return *wanted();
}

cycles::SampledPeriod sampled_period(const model::System& system, const Trajectory& profile,
                                     const std::vector<int>& winding) {
  cycles::SampledPeriod samples{profile.t};
  for (const int state : system.reported_index) {
    samples.states.push_back(profile.state[state]);
    if (!winding.empty()) samples.winding.push_back(winding[state]);
  }
  return samples;
}

std::int64_t CycleCuts::work() const {
  std::int64_t sum = 0;
  for (const CycleCut& cut : cuts_) sum += cut.cycles ? cut.cycles->work() : 0;
  return sum;
}

// Any other branch that reaches the limit is cut back, and ends `effort`.
const Solution* CycleCuts::stable_at_limit() const {
  for (const CycleCut& cut : cuts_) {
    if (!cut.cycles) continue;
    for (const Strand& strand : cut.cycles->strands()) {
      if (!strand.dropped && !strand.rows.empty() && strand.remarks.ending.reason == End::limit)
        return &strand.rows.back();
    }
  }
  return nullptr;
}

double CycleCuts::share_for_minor() const {
  const double ratio = static_cast<double>(study_.allowance(usual_first_work)) /
                       static_cast<double>(first_work_.value_or(0) + 1);
  return std::clamp(ratio * ratio, least_minor_share, 1.0);
}

// The cycles of windows may have one state that spikes only once, or wind round a saddle-focus. With delays
// or a forcing, plain cycles have several peaks too.
bool CycleCuts::is_long(const std::vector<std::vector<double>>& states) const {
  if (!has_cascade_) return is_long_cycle(states);
  return most_loops_of(states) > most_plain_loops ||
         (study_.system.lags.empty() && !study_.system.form.has_responses &&
          peaks_of(states) > most_plain_loops);
}

CycleCut& CycleCuts::add(int varied, const ParameterPair& through) {
  const auto known = std::ranges::find_if(cuts_, [&](const CycleCut& each) {
    return each.cut.varied == varied && each.held_value() == through[1 - varied];
  });
  return known != cuts_.end() ? *known
                              : cuts_.emplace_back(CycleCut{&study_, {varied, {through[0], through[1]}}});
}

void CycleCuts::begin(CycleCut& cut) const {
  Result equilibria;
  equilibria.aux = results::names_of(study_.system.aux);
  const bool is_forced = study_.system.form.has_responses;
  if (!is_forced) publish(atlas_.initial(), atlas_.branches_along(cut.cut), equilibria);
  cut.cycles = std::make_unique<CycleBranches>(atlas_.initial(), cut.cut, equilibria.points, true);
  cut.cycles->follow(first_share);
  if (is_forced) follow_responses(averaged_equilibria(atlas_.initial(), cut.cut), cut.cut, *cut.cycles);
}

std::vector<CycleCuts::Offer> CycleCuts::offers_to(std::size_t index) {
  const CycleCut& cut = cuts_[index];
  std::vector<Offer> offers;
  for (std::size_t from = 0; from < cuts_.size(); ++from) {
    const CycleCut& other = cuts_[from];
    if (other.cut.varied == cut.cut.varied) continue;
    const std::vector<Crossing> theirs = other.stable_at(cut.held_value());
    if (theirs.empty() || !offered_.insert({index, from, theirs.size()}).second) continue;
    const std::vector<Crossing> own = cut.stable_at(other.held_value());
    ParameterPair place;
    place[cut.cut.varied] = other.held_value();
    place[other.cut.varied] = cut.held_value();
    for (const Crossing& crossing : theirs) {
      const auto is_same = [&](const Crossing& each) { return is_like(each, crossing); };
      if (std::ranges::count_if(own, is_same) >= std::ranges::count_if(theirs, is_same)) continue;
      const Trajectory profile = crossing.profile();
      // One that is plain further along its branch may have a region there, which reaches to here.
      const auto is_plain = [&](const Solution& row) {
        return row.unstable == 0 && !is_long(row.profile.state);
      };
      if (is_long_cycle(profile.state) ||
          std::ranges::none_of(other.strand_of(*crossing.after).rows, is_plain))
        continue;
      offers.push_back({sampled_period(study_.system, profile, crossing.after->winding), place,
                        Retracing(other.cycles->context(), other, crossing, cut.held_value())});
    }
  }
  return offers;
}

void CycleCuts::follow() {
  const int count = static_cast<int>(cuts_.size());
  study_.report("cycles along cuts");
  study_.in_parallel(count, [&](int k) {
    if (!cuts_[k].cycles) begin(cuts_[k]);
  });
  for (int round = 0; round < most_handovers && !study_.cancelled(); ++round) {
    has_cascade_ = has_cascade_ || std::ranges::any_of(cuts_, doubles_twice);
    if (stable_at_limit()) return;
    std::vector<std::vector<Offer>> offers(count);
    for (int k = 0; k < count; ++k) offers[k] = offers_to(k);
    if (std::ranges::all_of(offers, [](const auto& each) { return each.empty(); })) return;
    study_.in_parallel(count, [&](int k) {
      CycleBranches& branches = *cuts_[k].cycles;
      for (const Offer& offer : offers[k]) {
        const auto admission = branches.admit(offer.samples, offer.place, CycleBranches::Role::attractor);
        if (admission != CycleBranches::Admission::unsolved) continue;
        if (const std::optional<cycles::Cycle> cycle = offer.exact.run()) branches.admit(*cycle->orbit);
      }
    });
  }
}

void CycleCuts::follow_unstable(std::int64_t more) {
  first_work_ = first_work_.value_or(work());
  const std::int64_t limit = work() + std::llround(share_for_minor() * static_cast<double>(more));
  for (int doublings = 1; std::ldexp(first_share, doublings) < 1; ++doublings) {
    for (const CycleCut& cut : cuts_) {
      if (work() >= limit) return;
      cut.cycles->follow(std::ldexp(first_share, doublings));
    }
  }
}

}  // namespace taufold::diagram

#include "diagram/plane/cycle_cuts.hpp"

#include <algorithm>
#include <cmath>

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
      if (crossing.unstable() == 0 && !(strand.behind && std::ranges::any_of(stable, is_other_half)))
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

CycleCut& CycleCuts::add(int varied, const ParameterPair& through) {
  const auto known = std::ranges::find_if(cuts_, [&](const CycleCut& each) {
    return each.cut.varied == varied && each.held_value() == through[1 - varied];
  });
  return known != cuts_.end() ? *known : cuts_.emplace_back(CycleCut{{varied, {through[0], through[1]}}});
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
      if (!is_long_cycle(profile.state))
        offers.push_back({sampled_period(study_.system, profile, crossing.after->winding), place});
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
    std::vector<std::vector<Offer>> offers(count);
    for (int k = 0; k < count; ++k) offers[k] = offers_to(k);
    if (std::ranges::all_of(offers, [](const auto& each) { return each.empty(); })) return;
    study_.in_parallel(count, [&](int k) {
      for (const Offer& offer : offers[k])
        cuts_[k].cycles->admit(offer.samples, offer.place, CycleBranches::Role::attractor);
    });
  }
}

void CycleCuts::follow_unstable(std::int64_t more) {
  const std::int64_t limit = work() + more;
  for (int doublings = 1; std::ldexp(first_share, doublings) < 1; ++doublings) {
    for (const CycleCut& cut : cuts_) {
      if (work() >= limit) return;
      cut.cycles->follow(std::ldexp(first_share, doublings));
    }
  }
}

}  // namespace taufold::diagram

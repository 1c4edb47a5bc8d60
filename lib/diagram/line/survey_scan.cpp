// The survey's scan: quick searches at close values, for what lives between those that were searched in
// full. See docs/methods/diagrams.md.
#include <algorithm>
#include <array>
#include <cmath>

#include "diagram/line/attractor_survey.hpp"
#include "diagram/line/findings.hpp"

namespace taufold::diagram {
namespace {

using attractors::Fate;

// The values are at most this scaled length apart, so one lies in every stretch of 1% of the range. A
// window takes most orbits, so where nothing stable is known the work goes to more values with fewer starts.
constexpr double scan_spacing = 8e-3;
constexpr double scan_spacing_in_gap = 5e-3;
// A cycle with no more loops than this is followed however narrow its window, work permitting.
constexpr std::size_t most_loops_in_narrow_window = 8;
// A window is wide if its cycle lasts over so many values, window_step apart. One of 1% does, even
// without the late steps of its cascade.
constexpr int values_in_wide_window = 3;
constexpr double window_step = 2.5e-3;

// An orbit is left when the later half of it has so many loops: most transients are shorter.
constexpr int quick_loops = 60;
// A value gets as many starts as the work allows, within these bounds. Where nothing stable is known, each
// runs to the end. Discoveries multiply the upper bounds.
constexpr double fewest_scan_starts = 2;
constexpr double first_scan_starts = 6;
constexpr double most_starts_in_gap = 5;
constexpr double most_starts_beside_stable = 20;

// Limits on work, in the units of attractors::Query. A plain diagram is scanned only until the whole search
// has taken plain_work. Cycles that hide beside something stable come in families with ever smaller basins,
// so n of them buy n^2 times work_for_rivals, and a second pass.
constexpr double plain_work = 1e7;
constexpr double work_on_signs = 2e8;
constexpr double work_after_discovery = 4e8;
constexpr double work_for_rivals = 1e8;
constexpr int most_paid_rivals = 4;
// Where orbits are dear, the scan may take as much as the full searches have, less this.
constexpr double work_not_matched = 3e8;
constexpr double work_at_quick_value = 3e7;

// Wandering is accounted for by that on both sides, or by chaos or a torus within this scaled distance.
constexpr double wandering_reach = 1e-2;
// Within this scaled distance of a false lead, orbits are taken to wander for the same reason.
constexpr double false_lead_reach = 0.03;
// Two stable stretches overlap if they share more than this scaled length: the error of their ends is less.
constexpr double least_overlap = 1e-4;

// What the starts of one sort have cost so far, and how many were decided.
struct StartCost {
  double work = 0;
  double starts = 0;

  int affordable(double allowed, double most_starts) const {
    const double count = work > 0 ? allowed * starts / work : first_scan_starts;
    return static_cast<int>(std::max(std::min(count, most_starts), fewest_scan_starts));
  }
};

int most_peaks_of(const attractors::Attractor& cycle) {
  std::size_t most = 0;
  for (const std::vector<double>& peaks : cycle.peaks) most = std::max(most, peaks.size());
  return static_cast<int>(most);
}

// A long cycle does not count, as it may be that of a narrow window in chaos.
bool seems_to_wander(const Probe::Found& found) {
  const bool is_far_out = found.lyapunov && found.last.times.empty();
  return is_aperiodic(found) || (found.fate == Fate::unknown && !is_far_out) ||
         found.fate == Fate::heteroclinic;
}

}  // namespace

// Returns whether it has found anything.
bool AttractorSurvey::scan() {
  if (is_reduced()) return false;
  const int earlier = discoveries_;
  std::vector<double> values = scan_values();
  const std::size_t seen = scan(values);
  scan_cut_short_ = 2 * seen < values.size() && !is_plain() && !is_over();
  if (rival_cycles_ > 1) {
    for (double& value : values)
      value = ruler_.moved(value, scan_spacing / 2 / std::sqrt(study_.settings.effort));
    std::erase_if(values, [&](double value) { return value >= ruler_.range().high; });
    scan(values);
  }
  std::ranges::sort(narrow_windows_);
  return discoveries_ > earlier;
}

// Returns how many of the values it has looked at.
std::size_t AttractorSurvey::scan(const std::vector<double>& values) {
  std::array<StartCost, 2> costs;  // By `in_gap`.
  std::size_t first = 0;
  for (; first < values.size() && !is_over(); first += values_in_a_batch) {
    const double left = scan_limit() - quick_work_;
    if (left <= 0) break;
    study_.report("scanning for attractors", static_cast<double>(first) / static_cast<double>(values.size()));
    const auto batch = std::span(values).subspan(first, std::min(values_in_a_batch, values.size() - first));
    const std::vector<Interval> stable = stable_intervals();
    std::vector<attractors::SearchResult> results(batch.size());
    std::vector<int> starts(batch.size());
    // Orbits advance together, so the limit at one value would leave all of them undecided.
    const double for_each =
        std::min(left / static_cast<double>(values.size() - first), effort_ * work_at_quick_value / 2);
    const double multiple = 1 + std::min(rival_cycles_ + (discoveries_ > 0 ? 1 : 0), most_paid_rivals);
    study_.in_parallel(static_cast<int>(batch.size()), [&](int k) {
      const bool in_gap = !any_holds(stable, batch[k]);
      const double most = in_gap ? most_starts_in_gap : most_starts_beside_stable;
      starts[k] = costs[in_gap ? 1 : 0].affordable(for_each, most * study_.settings.effort * multiple);
      results[k] = search_quickly(batch[k], starts[k]);
    });
    for (std::size_t k = 0; k < batch.size() && !is_over(); ++k) {
      StartCost& cost = costs[any_holds(stable, batch[k]) ? 0 : 1];
      cost.work += results[k].work;
      cost.starts += std::max(starts[k] - results[k].undecided, 1);
      quick_work_ += results[k].work;
      follow_leads(batch[k], results[k]);
    }
  }
  return std::min(first, values.size());
}

// With the attractors of the neighbouring values for its only starts.
attractors::Query AttractorSurvey::quick_query(double value) const {
  equilibria::Search newton(initial_.search);
  attractors::Query query = query_for({value, Purpose::scan}, newton, true);
  query.quick_loops = quick_loops;
  query.work_limit = effort_ * work_at_quick_value;
  query.from_known = false;
  query.seeded_starts = 0;
  return query;
}

attractors::SearchResult AttractorSurvey::search_quickly(double value, int starts) const {
  attractors::Query query = quick_query(value);
  if (study_.system.form.has_responses) {
    query.sieved_starts = starts;
    query.carried.clear();
  } else {
    query.inner_starts = starts / 2;
    query.seeded_starts = starts - query.inner_starts;
  }
  attractors::SearchResult result = search_.run(query);
  std::erase_if(result.wandering, [&](const attractors::Samples& end) {
    return ends_far_out(end, query, initial_.scaling.sizes);
  });
  return result;
}

double AttractorSurvey::scan_limit() const {
  if (is_plain()) return effort_ * plain_work - work_;
  // Under a forcing the sieve makes each start cheaper, and subharmonics are no surprise.
  const bool is_surprising = discoveries_ > 0 && !study_.system.form.has_responses;
  const int rivals = std::min(rival_cycles_, most_paid_rivals);
  const double least = effort_ * (is_surprising ? work_after_discovery : work_on_signs);
  return std::max(least, work_ - effort_ * work_not_matched) + effort_ * work_for_rivals * rivals * rivals;
}

// Simulation has found nothing new, all orbits have settled, no cycle bifurcates, and no two solutions are
// stable together.
bool AttractorSurvey::is_plain() const {
  if (discoveries_ > 0 ||
      std::ranges::any_of(probes_, [](const auto& each) { return each.second.undecided > 0; }))
    return false;
  const auto bifurcates = [](const Strand& strand) {
    return std::ranges::any_of(strand.special,
                               [](const auto& cycle) { return cycle && cycle->kind != Kind::mark; });
  };
  if (cycles_ && std::ranges::any_of(cycles_->strands(), bifurcates)) return false;
  std::vector<Interval> stable = stable_intervals();
  std::ranges::sort(stable, {}, &Interval::low);
  double reach = ruler_.range().low;
  for (const Interval& each : stable) {
    if (ruler_.length(each.low, std::min(reach, each.high)) > least_overlap) return false;
    reach = std::max(reach, each.high);
  }
  return true;
}

std::vector<double> AttractorSurvey::scan_values() const {
  // A value that has hit a window says nothing of the chaos about it.
  std::vector<double> searched = searched_values();
  const auto has_hit_window = [&](double value) {
    return std::ranges::any_of(probes_.at(value).found, &Probe::Found::in_window);
  };
  if (searched.size() > 2)
    searched.erase(std::remove_if(searched.begin() + 1, searched.end() - 1, has_hit_window),
                   searched.end() - 1);
  const std::vector<Interval> stable = stable_intervals();
  std::vector<double> values;
  for (std::size_t k = 1; k < searched.size(); ++k) {
    const bool in_gap = !any_holds(stable, ruler_.middle(searched[k - 1], searched[k]));
    const double spacing = (in_gap ? scan_spacing_in_gap : scan_spacing) / std::sqrt(study_.settings.effort);
    for (double value = searched[k - 1]; ruler_.length(value, searched[k]) > spacing;) {
      const double rest = ruler_.length(value, searched[k]);
      value = ruler_.moved(value, rest / std::ceil(rest / spacing));
      if (value < searched[k]) values.push_back(value);
    }
  }
  return coarse_to_fine(std::move(values));
}

// What the values on either side do not account for is handed to a full search.
void AttractorSurvey::follow_leads(double value, const attractors::SearchResult& result) {
  std::vector<const Probe::Found*> beside;
  for (const double other : neighbours_of(value)) {
    for (const Probe::Found& found : probes_.at(other).found) beside.push_back(&found);
  }
  const bool in_chaos = !aperiodic_neighbours_of(value).empty();
  std::vector<attractors::Samples> leads;
  bool has_narrow_window = false;
  for (const attractors::Attractor& found : result.attractors) {
    const auto is_alike = [&](const Probe::Found* other) { return look_alike(found, *other); };
    if (found.known || found.last.times.empty() || std::ranges::any_of(beside, is_alike)) continue;
    const bool in_window = found.fate == Fate::cycle && (in_chaos || has_many_loops(found));
    const bool is_cheap = cycles_ && cycles_->has_work_for(CycleBranches::Role::in_window) &&
                          loops_in(found) <= most_loops_in_narrow_window;
    if (in_window && !is_cheap && !is_wide(found, value)) {
      has_narrow_window = true;
    } else {
      leads.push_back(found.last);
    }
  }
  const bool follows_wanderers = !result.wandering.empty() && !is_wandering_expected(value);
  if (follows_wanderers) leads.insert(leads.end(), result.wandering.begin(), result.wandering.end());
  if (leads.empty()) {
    if (has_narrow_window) narrow_windows_.push_back(value);
    return;
  }
  const int earlier = discoveries_;
  const double work_before = work_;
  search({value}, Purpose::carry, leads);
  if (discoveries_ > earlier) return;
  quick_work_ += work_ - work_before;
  if (follows_wanderers) false_leads_.push_back(value);
}

bool AttractorSurvey::is_wandering_expected(double value) const {
  const auto is_within = [&](double reach) {
    return [&, reach](double other) { return std::abs(ruler_.length(other, value)) < reach; };
  };
  const auto wanders = [&](double other) {
    return std::ranges::any_of(probes_.at(other).found, seems_to_wander);
  };
  return std::ranges::all_of(neighbours_of(value), wanders) ||
         std::ranges::any_of(aperiodic_neighbours_of(value), is_within(wandering_reach)) ||
         std::ranges::any_of(false_leads_, is_within(false_lead_reach));
}

// The cycle is carried a step at a time to either side. Its period may change fast, but its loops only
// double.
bool AttractorSurvey::is_wide(const attractors::Attractor& cycle, double value) {
  const auto is_its_like = [&](const attractors::Attractor& other) {
    const std::size_t fewer = std::min(loops_in(cycle), loops_in(other));
    const std::size_t more = std::max(loops_in(cycle), loops_in(other));
    return other.fate == Fate::cycle && !other.known &&
           (more == fewer || more == 2 * fewer || more == 4 * fewer);
  };
  int values = 1;
  for (const double side : {-window_step, window_step}) {
    attractors::Samples last = cycle.last;
    for (double other = ruler_.moved(value, side);
         values < values_in_wide_window && other > ruler_.range().low && other < ruler_.range().high;
         other = ruler_.moved(other, side), ++values) {
      attractors::Query query = quick_query(other);
      query.carried = {last};
      query.quick_loops = std::max(quick_loops, 4 * most_peaks_of(cycle));
      const attractors::SearchResult result = search_.run(query);
      quick_work_ += result.work;
      const auto next = std::ranges::find_if(result.attractors, is_its_like);
      if (next == result.attractors.end()) break;
      last = next->last;
    }
  }
  return values == values_in_wide_window;
}

}  // namespace taufold::diagram

#include "diagram/line/attractor_survey.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "diagram/line/findings.hpp"

namespace taufold::diagram {
namespace {

using attractors::Fate;

// The limit on work for all the values that the survey chooses itself, in the units of attractors::Query.
constexpr double work_in_all = 1.5e9;
// The limits are for a model of up to usual_states. A larger one needs as many loops, and each costs more.
constexpr double usual_states = 5;
constexpr double most_for_size = 3;
constexpr double most_second_looks = 2;
constexpr std::size_t most_single_marks = 16;
// The edge of a stretch of chaos or of tori is located to this scaled length.
constexpr double edge_resolution = 4e-3;
constexpr int most_edge_rounds = 4;
// The scaled distances beyond a loss of stability at which to search.
constexpr std::array past_loss{4e-3, 2e-2};

}  // namespace

bool Probe::has(Fate fate) const { return std::ranges::count(found, fate, &Found::fate) > 0; }

bool Probe::is_unfinished() const { return std::ranges::any_of(found, &Found::unfinished); }

bool Probe::has_no_branch() const {
  return is_aperiodic() || std::ranges::any_of(found, [](const Found& each) {
           return each.singular || each.fate == Fate::cycle ||
                  (each.lyapunov && each.lyapunov->value > 2 * each.lyapunov->error);
         });
}

AttractorSurvey::AttractorSurvey(const curves::InitialEquilibria& initial, const Cut& cut,
                                 std::span<const Branch> equilibria, std::span<const Point> points,
                                 CycleBranches* cycles)
    : initial_(initial),
      study_(initial.study),
      cut_(cut),
      ruler_(study_, cut.varied),
      equilibria_(equilibria),
      cycles_(cycles),
      search_(study_.system, state_space_of(initial)),
      effort_(study_.settings.effort *
              (is_reduced() ? 1 : std::clamp(study_.system.size() / usual_states, 1.0, most_for_size))) {
  for (const Point& point : points) {
    if (point.kind == Kind::fold || point.kind == Kind::branch)
      special_.push_back(point.solution.parameters[cut.varied]);
  }
}

std::vector<Equilibrium> AttractorSurvey::run(bool may_stop) {
  may_stop_ = may_stop;
  search(ruler_.ends(), Purpose::explore);
  explore();
  look_past_losses();

  std::vector<double> marks;
  for (const curves::Mark& mark : study_.marks) marks.push_back(mark.value);
  search(coarse_to_fine(std::move(marks)), Purpose::explore);
  const int count = study_.settings.attractors.value_or(0);
  std::vector<double> even;
  even.reserve(count);
  for (int k = 0; k < count; ++k)
    even.push_back(curves::value_at(ruler_.range(), count > 1 ? k / (count - 1.0) : 0.5));
  search(coarse_to_fine(std::move(even)), Purpose::fill);

  locate_edges();
  if (scan()) locate_edges();
  settle_unknowns();
  find_edges(&Probe::is_aperiodic);
  return missed_;
}

// A window that an edge runs into may have more chaos behind it.
void AttractorSurvey::locate_edges() {
  for (int round = 0; round < most_edge_rounds; ++round) {
    find_edges(&Probe::is_aperiodic);
    find_edges(&Probe::has_no_branch);
    const std::size_t searched = probes_.size();
    look_past_losses();
    if (probes_.size() == searched) break;
  }
  explore();
}

bool AttractorSurvey::is_over() const { return study_.cancelled() || (may_stop_ && !missed_.empty()); }

// What attracts at a mark is what was asked for, unless the marks are so many that they make a scan.
bool AttractorSurvey::is_marked(double value) const {
  return study_.marks.size() <= most_single_marks && study_.is_marked(cut_.varied, value);
}

bool AttractorSurvey::has_work() {
  cut_short_ = cut_short_ || work_ >= effort_ * work_in_all;
  return !cut_short_ && !is_over();
}

// Past the limit, as much again may go on gaps and losses of stability that would otherwise have had no look.
bool AttractorSurvey::has_reserve() const { return work_ < 2 * effort_ * work_in_all && !is_over(); }

std::vector<Interval> AttractorSurvey::stable_intervals() const {
  std::vector<Interval> intervals;
  for (const Branch& branch : equilibria_) add_stable_intervals(branch.solutions, cut_.varied, intervals);
  if (!cycles_) return intervals;
  for (const Strand& strand : cycles_->strands()) {
    if (!strand.dropped) add_stable_intervals(strand.rows, cut_.varied, intervals);
  }
  return intervals;
}

// What one batch finds is followed before the next is chosen, and may close the gaps that it was to fill.
void AttractorSurvey::explore() {
  const double density = std::sqrt(study_.settings.effort) / (is_reduced() ? 4 : 1);
  while (!is_over()) {
    const std::vector<double> searched = searched_values();
    const std::vector<Interval> stable = stable_intervals();
    std::vector<double> values = next_search_values(ruler_, stable, special_, searched, density);
    if (values.empty()) return;
    if (!has_work()) values = unsearched_gaps(ruler_, stable, searched);
    if (values.empty() || !has_reserve()) return;
    values.resize(std::min(values.size(), values_in_a_batch));
    search(values, Purpose::explore);
  }
}

// What takes over where a solution loses its stability, as chaos does after a cascade, may last only a short
// way: less than the spacing in a gap. Where something else is stable too, no gap draws the search there.
void AttractorSurvey::look_past_losses() {
  for (const double distance : past_loss) {
    std::vector<double> values;
    const std::vector<Interval> stable = stable_intervals();
    for (const double value : values_past_losses(ruler_, stable, distance)) {
      const auto is_near = [&](double other) { return std::abs(ruler_.length(other, value)) < distance / 2; };
      if ((any_holds(stable, value) || distance == past_loss.front()) && !probes_.contains(value) &&
          std::ranges::none_of(neighbours_of(value), is_near) && std::ranges::none_of(values, is_near))
        values.push_back(value);
    }
    for (const double value : values) {
      if (has_work() || (distance == past_loss.front() && has_reserve())) search({value}, Purpose::explore);
    }
  }
}

// An attractor with no branch is carried from value to value for as long as it lasts, which finds it where it
// lives beside something stable and has a small basin. Its edge is then narrowed by bisection.
void AttractorSurvey::find_edges(bool (Probe::*shows)() const) {
  while (!is_over() && !probes_.empty()) {
    const std::vector<Interval> stable = stable_intervals();
    std::vector<double> values;
    for (auto low = probes_.begin(), high = std::next(low); high != probes_.end(); low = high++) {
      if ((low->second.*shows)() == (high->second.*shows)()) continue;
      const auto& [with, without] = (low->second.*shows)() ? std::pair(low, high) : std::pair(high, low);
      if (std::ranges::count(without->second.carried_from, with->first) == 0) {
        values.push_back(without->first);
      } else if (ruler_.length(low->first, high->first) > edge_resolution &&
                 any_holds(stable, without->first) && !ends_at_torus_point(with->first, without->first)) {
        values.push_back(ruler_.middle(low->first, high->first));
      }
    }
    values.erase(std::unique(values.begin(), values.end()), values.end());
    if (values.empty() || !has_work()) return;
    search(values, Purpose::carry);
  }
}

// Beside the torus point of a stable response everything settles too slowly for a bisection to do better.
bool AttractorSurvey::ends_at_torus_point(double with, double without) const {
  if (!cycles_ || !study_.system.form.has_responses || !probes_.at(with).has(Fate::torus) ||
      std::abs(ruler_.length(with, without)) > past_loss.back())
    return false;
  const auto is_between = [&](const auto& cycle) {
    return cycle && cycle->kind == Kind::torus && cycle->unstable == 0 &&
           (cycle->parameters[cut_.varied] - with) * (cycle->parameters[cut_.varied] - without) < 0;
  };
  return std::ranges::any_of(cycles_->strands(), [&](const Strand& strand) {
    return std::ranges::any_of(strand.special, is_between);
  });
}

// A value at which nothing at all is known gets a longer look, unless chaos beside it explains the doubt
// there alone. So does one where an orbit kept wandering or none has settled, and so do a few at which only
// some orbits have settled, as the others may be on their way to something new. At a mark no doubt is
// explained away.
void AttractorSurvey::settle_unknowns() {
  for (const double value : searched_values()) {
    const Probe& probe = probes_.at(value);
    const auto is_open = [](const Probe::Found& found) {
      return found.fate == Fate::unknown || found.refusal == CycleBranches::Admission::unsolved;
    };
    const bool is_blank = probe.found.empty() && !any_holds(stable_intervals(), value);
    const bool in_doubt = is_blank || std::ranges::any_of(probe.found, is_open) ||
                          (probe.undecided > 0 && !probe.is_aperiodic());
    if (is_marked(value) && in_doubt) search({value}, Purpose::repeat);
  }
  const double limit = work_ + effort_ * work_in_all;
  double second_looks = study_.settings.effort * most_second_looks;
  for (const double value : coarse_to_fine(searched_values())) {
    if (is_over() || work_ >= limit) return;
    const Probe& probe = probes_.at(value);
    const auto is_decided = [](const Probe::Found& found) {
      return found.fate != Fate::unknown && found.refusal != CycleBranches::Admission::unsolved;
    };
    if (is_marked(value)) continue;
    const auto is_blank = [&](double at) {
      return std::ranges::none_of(probes_.at(at).found, is_decided) && !any_holds(stable_intervals(), at);
    };
    const bool doubt_goes_on = is_blank(value) && std::ranges::any_of(neighbours_of(value), is_blank);
    if (probe.is_aperiodic() || (!aperiodic_neighbours_of(value).empty() && !doubt_goes_on)) continue;
    if (!probe.is_unfinished() && (probe.any_settled || probe.undecided == 0) && !is_blank(value)) {
      if (probe.undecided == 0 || second_looks < 1) continue;
      --second_looks;
    }
    search({value}, Purpose::repeat);
  }
}

std::vector<double> AttractorSurvey::neighbours_of(double value) const {
  std::vector<double> values;
  if (const auto below = probes_.lower_bound(value); below != probes_.begin())
    values.push_back(std::prev(below)->first);
  if (const auto above = probes_.upper_bound(value); above != probes_.end()) values.push_back(above->first);
  return values;
}

std::vector<double> AttractorSurvey::aperiodic_neighbours_of(double value) const {
  std::vector<double> values = neighbours_of(value);
  std::erase_if(values, [&](double other) { return !probes_.at(other).is_aperiodic(); });
  return values;
}

std::vector<double> AttractorSurvey::searched_values() const {
  std::vector<double> values;
  values.reserve(probes_.size());
  for (const auto& probe : probes_) values.push_back(probe.first);
  return values;
}

}  // namespace taufold::diagram

#include "diagram/line/publish_attractors.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <numeric>

#include "diagram/line/findings.hpp"
#include "diagram/line/responses.hpp"

namespace taufold::diagram {
namespace {

using attractors::Fate;
using Admission = CycleBranches::Admission;

// An undecided stretch beside chaos or a torus is their uncertain edge, if its scaled length is below this.
constexpr double uncertain_edge = 0.05;
// So is one between stable branches that are nearer than this, where everything settles slowly.
constexpr double narrow_gap = 5e-3;
// An unclassed orbit is far out if it swings through zero to outlier_factor times what any attractor reaches.
// Two are in one place if their extrema agree to the share same_far_place of the swing.
constexpr double outlier_factor = 3;
constexpr double same_far_place = 2e-3;
// A cycle that simulation gave is one of a branch if period and extrema agree to this share.
constexpr double simulated_error = 1e-2;

// Values at which the same thing is to be said.
class Values {
 public:
  void add(double value) {
    if (values_.empty() || values_.back() != value) values_.push_back(value);
  }
  explicit operator bool() const { return !values_.empty(); }

  std::string in_words(const std::string& name) const {
    if (values_.size() == 1) return fmt::format("at {} = {:.6g}", name, values_.front());
    return fmt::format("at {} values of {} from {:.6g} to {:.6g}", values_.size(), name, values_.front(),
                       values_.back());
  }

 private:
  std::vector<double> values_;
};

class AttractorPublisher {
 public:
  AttractorPublisher(const curves::Study& study, const AttractorSurvey& survey, Result& result)
      : study_(study), survey_(survey), result_(result), name_(study.system.free.front()) {}

  void run() {
    for (const Branch& branch : result_.branches) add_stable_intervals(branch.solutions, 0, stable_);
    // Growth that is common at some value is real, so it is listed also where only a few orbits show it.
    const bool escapes_somewhere = std::ranges::any_of(
        survey_.probes(), [](const auto& each) { return each.second.has(Fate::unbounded); });
    for (const auto& [value, probe] : survey_.probes()) {
      const std::size_t first = result_.attractors.size();
      periods_.clear();
      add_on_branches(value);
      const bool has_stable_branch = result_.attractors.size() > first;
      for (const Probe::Found& found : probe.found) {
        if (!is_listed(found, first)) add(value, found, has_stable_branch);
      }
      const auto is_decided = [](const Attractor& each) { return each.kind != AttractorKind::unknown; };
      const bool decided = std::ranges::any_of(std::span(result_.attractors).subspan(first), is_decided);
      for (const Probe::Found& found : probe.found) {
        if (is_outlier(found, std::span(result_.attractors).subspan(first)))
          outliers_.emplace_back(value, &found);
      }
      if (result_.attractors.size() == first) result_.attractors.push_back({{value}});
      outcomes_.push_back({value, decided, probe.is_aperiodic(), decided && probe.is_unfinished()});
      if (probe.rare_escape && escapes_somewhere) add(value, {*probe.rare_escape}, has_stable_branch);
      if (probe.rare_escape && !escapes_somewhere) far_escapes_.add(value);
      if (decided && (probe.undecided > 0 || probe.has(Fate::unknown))) unsettled_.add(value);
    }
    warn_of_undecided();
    warn_of_unfinished();
    warn_of_far_attractors();
    tell();
  }

 private:
  struct Outcome {
    double value;
    bool decided;
    bool aperiodic;
    bool unfinished;  // Beside what is decided.
  };

  void add_on_branches(double value) {
    for (const Branch& branch : result_.branches) {
      std::vector<Crossing> crossings = crossings_of(branch.solutions, 0, value);
      // A loop has its first row again at its end.
      if (branch.ends[0] == End::closed && crossings.size() > 1 && crossings.front().share == 0)
        crossings.pop_back();
      for (const Crossing& crossing : crossings) {
        if (crossing.unstable() != 0) continue;
        const bool is_cycle = branch.kind == Kind::cycle;
        result_.attractors.push_back({.parameters = {value},
                                      .kind = is_cycle ? AttractorKind::cycle : AttractorKind::equilibrium,
                                      .min = crossing.of(is_cycle ? &Solution::min : &Solution::state),
                                      .max = crossing.of(is_cycle ? &Solution::max : &Solution::state),
                                      .branch = branch.id});
        if (study_.system.form.has_responses) {
          describe_response(study_.system, crossing, result_.attractors.back());
        } else if (is_cycle) {
          result_.attractors.back().peaks = crossing.peaks();
        }
        periods_.push_back(std::lerp(crossing.before->period.value_or(0), crossing.after->period.value_or(0),
                                     crossing.share));
      }
    }
  }

  // A cycle that could not be followed from one value may since have been reached from another.
  bool is_listed(const Probe::Found& found, std::size_t first) const {
    for (std::size_t k = 0; k < periods_.size() && found.period > 0; ++k) {
      const Attractor& listed = result_.attractors[first + k];
      bool same = std::abs(periods_[k] - found.period) < 3 * simulated_error * found.period;
      for (int s = 0; s < study_.system.size() && same; ++s) {
        const int index = study_.system.reported_index[s];
        same = std::abs(listed.min[index] - found.min[s]) + std::abs(listed.max[index] - found.max[s]) <=
               6 * simulated_error * (found.max[s] - found.min[s] + simulated_error * std::abs(found.max[s]));
      }
      if (same) return true;
    }
    return false;
  }

  void add(double value, const Probe::Found& found, bool has_stable_branch) {
    if (found.fate == Fate::leaves_domain && !has_stable_branch) leaving_.add(value);
    if (found.fate == Fate::undefined && !has_stable_branch) undefined_.add(value);
    // Orbits may escape in several ways, or stay unknown in several, which make one entry.
    if (kind_of(found.fate) == AttractorKind::unbounded && std::exchange(last_escape_, value) == value)
      return;
    if (found.fate == Fate::unknown && std::exchange(last_unknown_, value) == value) return;
    result_.attractors.push_back(describe_attractor(study_.system, found, {value}));
    if (found.fate == Fate::equilibrium && found.singular) singular_.add(value);
    if (found.fate != Fate::cycle || !found.refusal) return;
    const bool in_window = found.in_window || (!has_stable_branch && gap_around(value, value) < narrow_gap);
    (in_window ? windows_ : found.refusal == Admission::unsolved ? unsolved_ : unfollowed_).add(value);
  }

  // Whether doubt over this scaled length, from `first` to `last`, is no more than is usual at an edge.
  bool is_uncertain_edge(double first, double last, double length) const {
    const bool beside_aperiodic = std::ranges::any_of(outcomes_, [&](const Outcome& other) {
      return other.aperiodic && std::abs(survey_.ruler().length(other.value, first)) < 2 * uncertain_edge;
    });
    return (beside_aperiodic && length < uncertain_edge) || gap_around(first, last) < narrow_gap;
  }

  void warn_of_undecided() {
    for (auto first = outcomes_.begin();
         (first = std::find_if_not(first, outcomes_.end(), std::mem_fn(&Outcome::decided))) !=
         outcomes_.end();) {
      const auto last = std::find_if(first, outcomes_.end(), std::mem_fn(&Outcome::decided));
      // The doubt reaches half way to the values on either side, within its gap.
      const Interval gap = gap_of(first->value, last[-1].value);
      const double low = std::midpoint(first->value, first[first == outcomes_.begin() ? 0 : -1].value);
      const double high = std::midpoint(last[-1].value, last[last == outcomes_.end() ? -1 : 0].value);
      const double length = survey_.ruler().length(std::max(low, gap.low), std::min(high, gap.high));
      const bool is_edge = is_uncertain_edge(first->value, last[-1].value, length);
      for (; first != last; ++first) {
        // Between responses, stretches of tori are wide, so their edges excuse no doubt at a mark.
        const bool is_asked = study_.system.form.has_responses && survey_.is_marked(first->value);
        (is_edge && !is_asked ? edges_ : undecided_).add(first->value);
      }
    }
  }

  // One such value may be a long transient. Two, some way apart and with nothing aperiodic near, hint at
  // more.
  void warn_of_unfinished() {
    for (std::size_t k = 1; k < outcomes_.size(); ++k) {
      const Outcome& low = outcomes_[k - 1];
      const Outcome& high = outcomes_[k];
      const auto near = std::span(outcomes_).subspan(k - std::min<std::size_t>(k, 2));
      const bool explained =
          std::ranges::any_of(near.first(std::min<std::size_t>(near.size(), 4)), &Outcome::aperiodic);
      if (!low.unfinished || !high.unfinished || explained ||
          survey_.ruler().length(low.value, high.value) < uncertain_edge)
        continue;
      unfinished_.add(low.value);
      unfinished_.add(high.value);
    }
  }

  bool is_outlier(const Probe::Found& found, std::span<const Attractor> listed) const {
    const auto attracts = [](const Attractor& other) {
      return other.kind != AttractorKind::unknown && other.kind != AttractorKind::unbounded;
    };
    if (found.fate != Fate::unknown || !found.lyapunov || std::ranges::none_of(listed, attracts))
      return false;
    for (int s = 0; s < study_.system.size(); ++s) {
      const int k = study_.system.reported_index[s];
      const auto is_within = [&](const Attractor& other) {
        return !attracts(other) ||
               outlier_factor * std::max(-other.min[k], other.max[k]) < std::max(-found.min[s], found.max[s]);
      };
      if (found.max[s] - found.min[s] > std::max(-found.min[s], found.max[s]) &&
          std::ranges::all_of(listed, is_within))
        return true;
    }
    return false;
  }

  // An orbit on its slow way back may be anywhere, so one that is met twice in the same place is staying.
  void warn_of_far_attractors() {
    for (const auto& one : outliers_) {
      const auto is_same = [&](const auto& other) {
        return std::abs(survey_.ruler().length(other.first, one.first)) > uncertain_edge &&
               have_same_extrema(*one.second, *other.second, same_far_place);
      };
      if (std::ranges::any_of(outliers_, is_same)) far_attractors_.add(one.first);
    }
  }

  // The stretch around these values in which no branch is stable.
  Interval gap_of(double first, double last) const {
    Interval gap{survey_.ruler().range().low, survey_.ruler().range().high};
    for (const Interval& interval : stable_) {
      if (interval.high <= first) gap.low = std::max(gap.low, interval.high);
      if (interval.low >= last) gap.high = std::min(gap.high, interval.low);
    }
    return gap;
  }

  // Its scaled length.
  double gap_around(double first, double last) const {
    const Interval gap = gap_of(first, last);
    return survey_.ruler().length(gap.low, gap.high);
  }

  void tell() {
    const auto say = [&](auto* how, const Values& values, std::string_view before, std::string_view after) {
      if (values) how(result_, fmt::format("{} {}{}", before, values.in_words(name_), after));
    };
    say(results::warn, undecided_, "nothing stable is known, and simulation did not tell what orbits do,",
        "; `effort` buys longer runs");
    say(results::warn, unfinished_,
        "something else may attract besides what is listed, as orbits kept wandering,",
        "; `effort` buys longer runs");
    say(results::warn, far_attractors_, "orbits stay far outside all that is shown,",
        ", so more may attract out there; a 'domain' line leaves that out");
    say(results::warn, unsolved_, "a stable cycle that simulation found could not be solved for,",
        ": its branch is missing");
    say(results::warn, unfollowed_, "the limit on work is reached before the stable cycles that were found",
        "; `effort` buys more");
    say(results::note, windows_, "cycles of cascades or periodic windows are listed but not followed",
        "; `effort` buys more");
    Values narrow;
    for (const double value : survey_.narrow_windows()) narrow.add(value);
    say(results::note, narrow, "cycles that last for under 1% of the range were also seen",
        ", and are not listed; `at` or a narrower range shows them");
    say(results::note, edges_, "simulation did not tell what orbits do",
        ", in narrow stretches at the edge of what is known");
    say(results::note, unsettled_, "besides what is listed, some orbits had not settled", "");
    say(results::note, leaving_, "orbits escape by leaving the domain", "");
    say(results::note, undefined_, "orbits escape to where the rates are undefined", "");
    say(results::note, singular_,
        "orbits tend to a state where the rates are undefined, which lies on no branch,", "");
    say(results::note, far_escapes_, "a few orbits grew far beyond all that is shown", ", and may escape");
    if (survey_.was_cut_short()) warn_of_unsearched();
    if (survey_.is_reduced()) {
      result_.notes.push_back(fmt::format(
          "with more than {} states, attractors are searched for at fewer values and from fewer starts",
          equilibria::most_states_searched));
    }
  }

  // A stretch in which nothing stable is known must have had at least one look.
  void warn_of_unsearched() {
    std::vector<double> wanted = unsearched_gaps(survey_.ruler(), stable_, survey_.searched_values());
    std::erase_if(wanted,
                  [&](double value) { return is_uncertain_edge(value, value, gap_around(value, value)); });
    const std::string text = "the search for attractors reached its limit on work";
    if (wanted.empty()) return results::note(result_, text + ", and tried fewer values; `effort` buys more");
    results::warn(
        result_,
        fmt::format(
            "{} before it had looked near {} = {:.6g}, where nothing stable is known; `effort` buys more",
            text, name_, wanted.front()));
  }

  const curves::Study& study_;
  const AttractorSurvey& survey_;
  Result& result_;
  const std::string& name_;
  std::vector<double> periods_;  // Of the attractors on branches at the present value; 0 for an equilibrium.
  std::vector<Interval> stable_;
  std::optional<double> last_escape_;
  std::optional<double> last_unknown_;
  std::vector<Outcome> outcomes_;
  std::vector<std::pair<double, const Probe::Found*>> outliers_;  // With their values.
  Values undecided_, unfinished_, unsolved_, unfollowed_, windows_, edges_, unsettled_, leaving_, undefined_,
      singular_, far_escapes_, far_attractors_;
};

}  // namespace

void publish_attractors(const curves::Study& study, const AttractorSurvey& survey, Result& result) {
  AttractorPublisher(study, survey, result).run();
}

}  // namespace taufold::diagram

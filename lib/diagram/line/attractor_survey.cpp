#include "diagram/line/attractor_survey.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>

#include "diagram/line/face_starts.hpp"
#include "diagram/line/findings.hpp"

namespace taufold::diagram {
namespace {

using attractors::Fate;
using Role = CycleBranches::Role;

// Limits on work, in the units of attractors::Query: for a value where something stable is known, for one
// where nothing is, for a second look, and for all the values that the survey chooses itself.
constexpr double work_beside_stable = 6e7;
constexpr double work_in_gap = 1e8;
constexpr double work_repeated = 5e8;
constexpr double work_in_all = 1.5e9;
// A closer look has this many times the values. It may take work_on_closer_look after a discovery, and
// otherwise goes on until the whole search has taken least_work.
constexpr double closer_density = 5;
constexpr double work_on_closer_look = 5e8;
constexpr double least_work = 1e7;
constexpr int inner_starts = 12;
// These limits are for a model of up to usual_states. A larger one needs as many loops, and each costs more.
constexpr double usual_states = 5;
constexpr double most_for_size = 3;
constexpr double most_second_looks = 2;
constexpr std::size_t most_single_marks = 16;
// Subharmonics with small basins are the rule under a forcing, so these many starts more are sieved.
constexpr int sieved_at_mark = 1000;
constexpr int sieved_elsewhere = 24;
// At such a mark an exponent is refined until its standard error is this share of it, work permitting.
constexpr double marked_exponent_accuracy = 0.01;
// So many values are searched together, whatever the number of threads.
constexpr std::size_t values_in_a_batch = 4;
// The edge of a stretch of chaos or of tori is located to this scaled length.
constexpr double edge_resolution = 4e-3;
constexpr int most_edge_rounds = 4;
// An equilibrium that is found is a known one if each state is within this share of its size: the error of
// interpolating a branch where Newton's method fails, beside a fold.
constexpr double same_equilibrium = 1e-2;
// The scaled distances beyond a loss of stability at which to search.
constexpr std::array past_loss{4e-3, 2e-2};
// A window that is wider than this scaled length is as much part of the diagram as any other branch.
constexpr double wide_window = 0.015;
// A response is neutral to a simulation if |exponent| * period < neutral_growth.
constexpr double neutral_growth = 1e-3;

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
  measure_windows();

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
  if (look_closer()) locate_edges();
  settle_unknowns();
  find_edges(&Probe::is_aperiodic);
  if (cycles_ && study_.system.form.has_responses && !cut_.held() && !is_reduced()) scan_for_windows();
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

// A model in which simulation has found what continuation could not is likely to hide more. So the values
// beside stable solutions are made denser, as they are for any model whose search is cheap. Returns whether
// that has found anything.
bool AttractorSurvey::look_closer() {
  if (cut_.held() || is_reduced() || study_.system.form.has_responses) return false;
  const double limit =
      discoveries_ > 0 ? work_ + std::min(effort_ * work_on_closer_look, (effort_ * work_in_all - work_) / 2)
                       : effort_ * least_work;
  const int earlier = discoveries_;
  while (work_ < limit && !is_over()) {
    const std::vector<Interval> stable = stable_intervals();
    std::vector<double> values = next_search_values(ruler_, stable, special_, searched_values(),
                                                    closer_density * std::sqrt(study_.settings.effort));
    std::erase_if(values, [&](double value) { return !any_holds(stable, value); });
    if (values.empty()) break;
    values.resize(std::min(values.size(), values_in_a_batch));
    search(values, Purpose::look_closer);
  }
  return discoveries_ > earlier;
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
    // Past the limit, as much again may go on the gaps that would otherwise have had no look.
    if (!has_work()) values = unsearched_gaps(ruler_, stable, searched);
    if (values.empty() || work_ >= 2 * effort_ * work_in_all) return;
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
      if (has_work()) search({value}, Purpose::explore);
    }
  }
}

// A cycle that was left unfollowed is tried a little way off, which shows whether its window is a wide one.
void AttractorSurvey::measure_windows() {
  const auto is_left = [](const Probe::Found& found) {
    return found.refusal == CycleBranches::Admission::no_work_left;
  };
  std::vector<double> centres;
  for (const auto& [value, probe] : probes_) {
    if (std::ranges::any_of(probe.found, is_left)) centres.push_back(value);
  }
  for (const double centre : centres) {
    for (const double side : {-1.0, 1.0}) {
      const double value = ruler_.moved(centre, side * 1.1 * wide_window);
      const bool inside = value > ruler_.range().low && value < ruler_.range().high;
      if (inside && !any_holds(stable_intervals(), centre) && has_work()) search({value}, Purpose::fill);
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

// A value at which nothing at all is known gets a longer look, unless chaos beside it explains the doubt. So
// does one where an orbit kept wandering, and so do a few at which only some orbits have settled, as the
// others may be on their way to something new. At a mark no doubt is explained away.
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
    if (probe.is_aperiodic() || !aperiodic_neighbours_of(value).empty()) continue;
    if (!probe.is_unfinished() &&
        (std::ranges::any_of(probe.found, is_decided) || any_holds(stable_intervals(), value))) {
      if (probe.undecided == 0 || second_looks < 1) continue;
      --second_looks;
    }
    search({value}, Purpose::repeat);
  }
}

void AttractorSurvey::search(const std::vector<double>& values, Purpose purpose) {
  // Those of an orbit diagram are many, and cheap.
  const std::size_t batch = values_in_a_batch * (purpose == Purpose::fill ? 4 : 1);
  for (std::size_t first = 0; first < values.size() && !is_over(); first += batch) {
    study_.report("searching for attractors",
                  values.size() > batch
                      ? std::optional(static_cast<double>(first) / static_cast<double>(values.size()))
                      : std::nullopt);
    const int count = static_cast<int>(std::min(batch, values.size() - first));
    const std::vector<Interval> stable = stable_intervals();
    std::vector<attractors::Query> queries(count);
    std::vector<attractors::SearchResult> outcomes(count);
    std::vector<std::vector<double>> sources(count);
    study_.in_parallel(count, [&](int k) {
      equilibria::Search newton(initial_.search);
      const double value = values[first + k];
      sources[k] = neighbours_of(value);
      queries[k] = query_for({value, purpose}, newton, !any_holds(stable, value));
      outcomes[k] = search_.run(queries[k]);
    });
    if (study_.cancelled()) return;
    for (int k = 0; k < count; ++k) {
      take({values[first + k], purpose}, queries[k], std::move(outcomes[k]));
      if (purpose == Purpose::explore && cycles_) search_faces(values[first + k]);
      std::ranges::copy(sources[k], std::back_inserter(probes_[values[first + k]].carried_from));
    }
  }
}

// A cycle on which some populations are absent may attract too slowly for a simulation to show it. Within its
// face it is soon found, and its multipliers then tell where it is stable.
void AttractorSurvey::search_faces(double value) {
  equilibria::Search newton(initial_.search);
  attractors::Query query = query_for({value, Purpose::carry}, newton, false);
  query.from_known = false;
  query.carried = starts_in_faces(initial_.search.domain(), query);
  if (query.carried.empty()) return;
  const attractors::SearchResult result = search_.run(query);
  work_ += result.work;
  for (const attractors::Attractor& found : result.attractors) {
    const auto is_absent = [](double highest) { return highest == 0; };
    if (found.fate == Fate::cycle && !found.known && std::ranges::any_of(found.max, is_absent))
      cycles_->admit(period_of(found), query.parameters, Role::in_face);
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

attractors::Query AttractorSurvey::query_for(const Request& request, equilibria::Search& search,
                                             bool in_gap) const {
  const model::System& system = study_.system;
  attractors::Query query{.parameters = cut_.parameters, .seed = std::bit_cast<std::uint64_t>(request.value)};
  query.parameters[cut_.varied] = request.value;
  query.cancelled = [this] { return study_.cancelled(); };

  for (const Branch& branch : equilibria_) {
    for (const Crossing& crossing : crossings_of(branch.solutions, cut_.varied, request.value)) {
      const Equilibrium guess{study_.system_state({.state = crossing.of(&Solution::state)}),
                              query.parameters};
      Equilibrium point = guess;
      search.domain().pin(search.steady(), point, initial_.scaling.sizes);
      const Solution& nearer = crossing.share < 0.5 ? *crossing.before : *crossing.after;
      query.equilibria.push_back(
          {search.refine(point, 8) ? point.state : guess.state, crossing.unstable() == 0, nearer.roots});
    }
  }
  for (std::size_t k = 0; cycles_ && k < cycles_->strands().size(); ++k) {
    const Strand& strand = cycles_->strands()[k];
    if (strand.dropped) continue;
    for (const Crossing& crossing : crossings_of(strand.rows, cut_.varied, request.value)) {
      Trajectory profile = crossing.profile();
      attractors::KnownCycle& cycle = query.cycles.emplace_back();
      cycle.stable = crossing.unstable() == 0;
      cycle.profile.times = std::move(profile.t);
      for (const int state : system.reported_index)
        cycle.profile.states.push_back(std::move(profile.state[state]));
    }
  }

  std::vector<double> sources = neighbours_of(request.value);
  if (request.purpose == Purpose::repeat) sources.push_back(request.value);
  for (const double source : sources) {
    for (const Probe::Found& found : probes_.at(source).found) {
      if (!found.last.times.empty()) query.carried.push_back(found.last);
    }
  }

  // An attractor that is carried to a value already searched is all that is new there.
  const bool explores =
      request.purpose == Purpose::carry ? !probes_.contains(request.value) : request.purpose != Purpose::fill;
  query.far_starts = !in_gap;
  query.from_known = explores || query.carried.empty();
  query.seeded_starts = explores ? (is_reduced() ? 4 : 8) : request.purpose == Purpose::fill ? 1 : 0;
  if (request.purpose == Purpose::look_closer) query.inner_starts = inner_starts;
  query.work_limit = request.purpose == Purpose::repeat ? work_repeated
                     : in_gap || !query.carried.empty() ? work_in_gap
                                                        : work_beside_stable;
  query.work_limit *= effort_;
  if (request.purpose == Purpose::explore && !is_reduced())
    query.sieved_starts = static_cast<int>(study_.settings.effort * sieved_elsewhere);
  if (explores && is_marked(request.value) && study_.system.form.has_responses) {
    query.sieved_starts = static_cast<int>(study_.settings.effort * sieved_at_mark);
    query.work_limit = std::max(query.work_limit, effort_ * work_repeated / 2);
  }
  if (is_marked(request.value)) query.exponent_accuracy = marked_exponent_accuracy;
  return query;
}

void AttractorSurvey::take(const Request& request, const attractors::Query& query,
                           attractors::SearchResult result) {
  if (request.purpose != Purpose::fill || !study_.settings.attractors) work_ += result.work;
  Probe& probe = probes_[request.value];
  if (request.purpose == Purpose::repeat) probe.found.clear();
  if (request.purpose != Purpose::carry) probe.undecided = result.undecided;
  const bool in_chaos =
      !aperiodic_neighbours_of(request.value).empty() || std::ranges::any_of(result.attractors, is_aperiodic);
  probe.rare_escape =
      drop_artefacts(result.attractors, initial_.scaling.sizes, any_holds(stable_intervals(), request.value));
  const std::vector<Probe::Found> earlier = probe.found;
  for (attractors::Attractor& attractor : result.attractors) {
    const auto is_same = [&](const Probe::Found& other) { return look_alike(attractor, other); };
    if (attractor.known || std::ranges::any_of(earlier, is_same)) continue;
    const auto is_its_torus = [&](const Probe::Found& other) { return is_same_torus(attractor, other); };
    if (study_.system.form.has_responses && std::ranges::any_of(probe.found, is_its_torus)) continue;
    Probe::Found found{std::move(attractor)};
    found.in_window =
        found.fate == Fate::cycle && !is_marked(request.value) && (has_many_loops(found) || in_chaos);
    if (is_aperiodic(found)) ++discoveries_;
    if (is_off_branches(found, query)) probe.found.push_back(std::move(found));
  }
}

// Whether a like cycle was left unfollowed at a neighbouring value, some way off.
bool AttractorSurvey::persists(const attractors::Attractor& cycle, double value) const {
  return std::ranges::any_of(neighbours_of(value), [&](double other) {
    const auto is_like = [&](const Probe::Found& found) {
      return found.refusal == CycleBranches::Admission::no_work_left && look_alike(cycle, found);
    };
    return std::abs(ruler_.length(other, value)) > wide_window &&
           std::ranges::any_of(probes_.at(other).found, is_like);
  });
}

bool AttractorSurvey::is_off_branches(Probe::Found& found, const attractors::Query& query) {
  using Admission = CycleBranches::Admission;
  if (found.fate == Fate::equilibrium) return found.singular || is_new_equilibrium(found, query);
  const bool is_far = is_far_out(found, query, initial_.scaling.sizes);
  if (is_far && is_aperiodic(found)) found.fate = Fate::unknown;
  // Carried on, an orbit that is slow to come back would draw the next starts further out still.
  if (is_far && found.fate == Fate::unknown) found.last = {};
  if (found.fate != Fate::cycle || !cycles_) return true;
  const bool is_minor = found.in_window && !persists(found, query.parameters[cut_.varied]);
  const Admission admission =
      cycles_->admit(period_of(found), query.parameters, is_minor ? Role::in_window : Role::attractor);
  if (admission == Admission::added) ++discoveries_;
  if (admission == Admission::known || admission == Admission::added) return false;
  // Orbits stay near a cycle that is only just unstable, for a long time, on their way to something else.
  // Where a response is all but neutral, they seem to have settled long before they have.
  const bool is_neutral = study_.system.form.has_responses && found.lyapunov &&
                          std::abs(found.lyapunov->value) * found.period < neutral_growth;
  const bool is_doubtful = is_far || is_neutral || may_be_slow_spiral(found, query);
  if (admission == Admission::unstable || (admission == Admission::unsolved && is_doubtful))
    found.fate = Fate::unknown;
  found.refusal = admission;
  return true;
}

bool AttractorSurvey::is_new_equilibrium(const attractors::Attractor& found, const attractors::Query& query) {
  equilibria::Search search(initial_.search);
  Equilibrium guess{found.state, query.parameters};
  search.domain().pin(search.steady(), guess, initial_.scaling.sizes);
  const std::vector<Equilibrium> solved = search.find_all(query.parameters, {&guess, 1}, 0).equilibria;
  const std::vector<double>& state = solved.empty() ? found.state : solved.front().state;
  const auto is_same = [&](const attractors::KnownEquilibrium& known) {
    for (std::size_t i = 0; i < state.size(); ++i) {
      if (std::abs(known.state[i] - state[i]) >
          same_equilibrium * (initial_.scaling.sizes[i] + std::abs(state[i])))
        return false;
    }
    return true;
  };
  if (std::ranges::any_of(query.equilibria, is_same)) return false;
  if (!solved.empty()) missed_.push_back(solved.front());
  return true;
}

}  // namespace taufold::diagram

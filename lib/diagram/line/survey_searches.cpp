// The survey's search at each value: what it asks for, and what it makes of the answer.
#include <algorithm>
#include <bit>
#include <cmath>

#include "attractors/symmetries.hpp"
#include "diagram/line/attractor_survey.hpp"
#include "diagram/line/face_starts.hpp"
#include "diagram/line/findings.hpp"

namespace taufold::diagram {
namespace {

using attractors::Fate;
using Role = CycleBranches::Role;

// Limits on work, in the units of attractors::Query: for a value where something stable is known, for one
// where nothing is, and for a second look.
constexpr double work_beside_stable = 6e7;
constexpr double work_in_gap = 1e8;
constexpr double work_repeated = 5e8;
// Orbits from far out are dear where they are slow to come back. After so many have not, none start there.
constexpr int most_far_findings = 6;
// A mesh has room for no more loops than this, at the accuracy that tells a cycle from its parent.
constexpr std::size_t most_loops_followed = 40;
// Subharmonics with small basins are the rule under a forcing, so these many starts more are sieved.
constexpr int sieved_at_mark = 1000;
constexpr int sieved_elsewhere = 6;
// At a mark an exponent is refined until its standard error is this share of it, work permitting.
constexpr double marked_exponent_accuracy = 0.01;
// An equilibrium that is found is a known one if each state is within this share of its size: the error of
// interpolating a branch where Newton's method fails, beside a fold.
constexpr double same_equilibrium = 1e-2;
// A response is neutral to a simulation if |exponent| * period < neutral_growth.
constexpr double neutral_growth = 1e-3;

}  // namespace

void AttractorSurvey::search(const std::vector<double>& values, Purpose purpose,
                             std::span<const attractors::Samples> more_starts) {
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
      queries[k].carried.insert(queries[k].carried.begin(), more_starts.begin(), more_starts.end());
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
  query.within_faces = true;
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
  query.far_starts = !in_gap && far_findings_ < most_far_findings;
  query.from_known = explores || query.carried.empty();
  query.seeded_starts = explores ? (is_reduced() ? 4 : 8) : request.purpose == Purpose::fill ? 1 : 0;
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
  const bool is_new = !probes_.contains(request.value);
  Probe& probe = probes_[request.value];
  if (request.purpose == Purpose::repeat) probe.found.clear();
  if (request.purpose != Purpose::carry || is_new) probe.undecided = result.undecided;
  probe.any_settled = probe.any_settled || !result.attractors.empty();
  const bool in_chaos =
      !aperiodic_neighbours_of(request.value).empty() || std::ranges::any_of(result.attractors, is_aperiodic);
  const bool beside_stable = any_holds(stable_intervals(), request.value);
  if (auto escape = drop_artefacts(result.attractors, initial_.scaling.sizes, beside_stable))
    probe.rare_escape = std::move(escape);
  const std::vector<Probe::Found> earlier = probe.found;
  for (attractors::Attractor& attractor : result.attractors) {
    const auto is_same = [&](const Probe::Found& other) { return look_alike(attractor, other); };
    if (attractor.known || std::ranges::any_of(earlier, is_same)) continue;
    const auto is_its_torus = [&](const Probe::Found& other) { return is_same_torus(attractor, other); };
    if (study_.system.form.has_responses && std::ranges::any_of(probe.found, is_its_torus)) continue;
    Probe::Found found{std::move(attractor)};
    found.in_window =
        found.fate == Fate::cycle && !is_marked(request.value) && (has_many_loops(found) || in_chaos);
    if (!is_off_branches(found, query)) continue;
    if (is_aperiodic(found)) ++discoveries_;
    probe.found.push_back(std::move(found));
  }
}

// A wide window is as much part of the diagram as any other branch. The images of a cycle under the model's
// symmetries are cycles too, though no start may have reached them.
CycleBranches::Admission AttractorSurvey::admit(const Probe::Found& cycle, const attractors::Query& query) {
  using Admission = CycleBranches::Admission;
  Role role = cycle.in_window ? Role::in_window : Role::attractor;
  if (role == Role::in_window && !cycles_->has_work_for(role) &&
      is_wide(cycle, query.parameters[cut_.varied]))
    role = Role::attractor;
  const Admission admission = cycles_->admit(period_of(cycle), query.parameters, role);
  if (admission != Admission::added) return admission;
  ++discoveries_;
  if (knows_stable(query)) ++rival_cycles_;
  if (role == Role::in_window) role = Role::image_in_window;
  for (const attractors::Symmetry& symmetry :
       attractors::find_symmetries(study_.system, initial_.scaling.sizes, query.parameters))
    cycles_->admit(period_of(image_of(cycle, symmetry)), query.parameters, role);
  return admission;
}

bool AttractorSurvey::is_off_branches(Probe::Found& found, const attractors::Query& query) {
  using Admission = CycleBranches::Admission;
  if (found.fate == Fate::equilibrium) return found.singular || is_new_equilibrium(found, query);
  const bool is_far = is_far_out(found, query, initial_.scaling.sizes);
  if (is_far && (is_aperiodic(found) || (found.fate == Fate::cycle && found.in_window)))
    found.fate = Fate::unknown;
  // Carried on, an orbit that is slow to come back would draw the next starts further out still.
  if (is_far && found.fate == Fate::unknown) {
    ++far_findings_;
    found.last = {};
    found.unfinished = false;
  }
  // Newton's method can tell a cycle that attracts too weakly for a simulation to.
  if (cycles_ && !is_far && may_hide_weak_cycle(found, query) && admit(found, query) == Admission::added)
    return false;
  if (found.fate != Fate::cycle || !cycles_) return true;
  if (found.in_window && loops_in(found) > most_loops_followed) {
    found.refusal = Admission::too_long;
    return true;
  }
  const Admission admission = admit(found, query);
  if (admission == Admission::known || admission == Admission::added) return false;
  // Orbits stay near a cycle that is only just unstable, for a long time, on their way to something else.
  // Where a response is all but neutral, they seem to have settled long before they have.
  const bool is_neutral = study_.system.form.has_responses && found.lyapunov &&
                          std::abs(found.lyapunov->value) * found.period < neutral_growth;
  const bool is_doubtful =
      is_far || is_neutral || (found.untested && found.in_window) || may_be_slow_spiral(found, query);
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

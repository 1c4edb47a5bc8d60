#include "attractors/search.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <list>
#include <set>
#include <utility>

#include "attractors/classifier.hpp"
#include "attractors/description.hpp"
#include "attractors/sieve.hpp"
#include "attractors/starts.hpp"
#include "attractors/stroboscope.hpp"
#include "model/system/unforced.hpp"

namespace taufold::attractors {
namespace {

// The batch is followed at this tolerance, and there an orbit seems periodic if its returns repeat to within
// rough_distance.
constexpr double batch_tolerance = 1e-4;
constexpr double rough_distance = 5e-3;

// A batch is small enough for each of its orbits to take this many steps within the work limit, so that a
// tight limit decides a few starts and not none.
constexpr double steps_for_each = 4000;
constexpr double widest_batch = 32;
constexpr long fewest_batch_steps = 12;
// Past this many steps or futile leaps, orbits go on one at a time: what the first finds may soon capture the
// others.
constexpr long long_trial = 1500;
constexpr int many_futile_leaps = 3;

// An orbit that does not recur is classed alone once its window holds ripe_loops, or a third of them after
// ripe_steps. But first it gets stays_first times the time that it would need to be held by any trap.
constexpr int ripe_loops = 24;
constexpr long ripe_steps = 4000;
constexpr double stays_first = 4;
constexpr long overripe_steps = 40'000;

// An orbit that starts beyond this share of a bound of escape may pass the bound on its way back.
constexpr double near_escape = 1e-3;

bool starts_far_out(const SearchContext& context, const Orbit& orbit) {
  for (int i = 0; i < context.size(); ++i) {
    if (context.scale(i) != Scale::angle &&
        std::abs(orbit.plain(context.flow, i, orbit.state[i])) > near_escape * context.space.escape[i])
      return true;
  }
  return false;
}

// A model may tie its present to its past, as the number of juveniles is to earlier births. A history that
// was made up breaks that tie, and may take the orbit out of the domain before the lag has passed.
bool leaves_within_lag(const SearchContext& context, const Orbit& orbit) {
  const Path& path = orbit.path;
  for (int piece = path.find(0); piece < path.pieces() && path.time(piece) < orbit.longest_lag; ++piece) {
    for (int i = 0; i < context.size(); ++i) {
      const double value = orbit.plain(context.flow, i, path.at(piece, i).end());
      if (value < context.system.lower[i] || value > context.system.upper[i]) return true;
    }
  }
  return false;
}

class Batch {
 public:
  Batch(SearchContext& context, std::vector<Orbit> starts)
      : context_(context),
        catalogue_(context, static_cast<int>(starts.size())),
        classifier_(context, catalogue_) {
    for (Orbit& start : starts) {
      is_far_out_.push_back(starts_far_out(context, start));
      trials_.emplace_back(std::move(start), static_cast<int>(trials_.size()));
    }
    const double affordable = context.query.work_limit / (steps_for_each * context.ensemble.step_cost());
    width_ = static_cast<std::size_t>(std::clamp(affordable, 1.0, widest_batch));
  }

  // Orbits that have all but closed go first, before the wide trap of anything aperiodic can swallow them.
  void try_last_as_cycles(std::ptrdiff_t count) {
    for (auto trial = std::prev(trials_.end(), count); trial != trials_.end() && !context_.must_stop();) {
      const Window window(context_, trial->orbit);
      const auto recurrence = Returns(window).recurrence(rough_distance);
      std::optional<int> attractor = catalogue_.captor(window);
      if (!attractor && recurrence) attractor = classifier_.classify_as_cycle(*trial, *recurrence);
      if (attractor) {
        catalogue_.resolve(trial->start.value_or(0), *attractor);
        trial = trials_.erase(trial);
      } else {
        trial->restart(resumed(context_, trial->orbit));
        ++trial;
      }
    }
  }

  void leave_unclassed(const Orbit& orbit) {
    const Window window(context_, orbit);
    if (!catalogue_.captor(window)) wandering_.push_back(end_of(window));
  }

  SearchResult run() {
    while (!trials_.empty() && !context_.must_stop()) {
      advance();
      trials_.remove_if([&](Trial& trial) { return trial.steps_to_review() <= 0 && decide(trial); });
    }
    resolve_doubtful_escapes();
    SearchResult result{catalogue_.reached(), context_.work(),
                        static_cast<int>(trials_.size()) + catalogue_.waiting_orbits(), wandering_};
    const bool knows_none = !catalogue_.has(Fate::equilibrium) && !catalogue_.has(Fate::cycle);
    if (result.attractors.empty() && knows_none && !trials_.empty()) {
      const Orbit& orbit = trials_.front().orbit;
      const double from = std::max(orbit.time / 2, orbit.path.time(0));
      result.attractors.push_back(describe_extent(context_, orbit, Fate::unknown, from, orbit.time));
      result.attractors.back().orbits = 1;
    }
    return result;
  }

 private:
  void advance() {
    std::vector<Orbit*> orbits;
    bool has_long_trial = false;
    long steps = std::numeric_limits<long>::max();
    for (auto trial = trials_.begin(); trial != trials_.end() && orbits.size() < width_; ++trial) {
      const bool is_long = trial->orbit.steps > long_trial || trial->futile_leaps() > many_futile_leaps;
      if (is_long && std::exchange(has_long_trial, true)) continue;
      orbits.push_back(&trial->orbit);
      steps = std::min(steps, trial->steps_to_review());
    }
    context_.advance(orbits, std::max(steps, fewest_batch_steps), batch_tolerance);
  }

  bool is_ripe(const Orbit& orbit, const Trial::Finding& finding) const {
    if (finding.recurrence || orbit.steps > overripe_steps) return true;
    return (finding.loops >= ripe_loops || (orbit.steps > ripe_steps && 3 * finding.loops >= ripe_loops)) &&
           has_had_time_to_stay(orbit);
  }

  bool has_had_time_to_stay(const Orbit& orbit) const {
    return orbit.time > stays_first * catalogue_.longest_stay();
  }

  // Whether the trial is over.
  bool decide(Trial& trial) {
    // A start at which the equations make no sense tells nothing.
    if (trial.orbit.fault && trial.orbit.steps <= 1) return true;
    const Trial::Finding finding = trial.review(context_, catalogue_, batch_tolerance, rough_distance);
    std::optional<int> attractor = finding.attractor;
    const int start = trial.start.value_or(0);
    const std::optional<int> quick_loops = context_.query.quick_loops;
    if (!attractor && quick_loops) {
      const bool is_last = trial.orbit.steps > overripe_steps ||
                           (finding.loops >= *quick_loops && has_had_time_to_stay(trial.orbit));
      // Chaos often all but repeats itself for a while, and it is dear to tell that from a cycle.
      if (finding.recurrence && (is_last || tried_as_cycles_.insert(start).second))
        attractor = classifier_.classify_as_cycle(trial, *finding.recurrence);
      if (!attractor && is_last) {
        leave_unclassed(trial.orbit);
        return true;
      }
    } else if (!attractor && is_ripe(trial.orbit, finding) && !context_.must_stop()) {
      attractor = classifier_.classify(trial, finding.recurrence);
    }
    if (!attractor) return false;
    const Fate fate = catalogue_.fate(*attractor);
    if ((fate == Fate::unbounded && is_far_out_[start]) ||
        (fate == Fate::leaves_domain && leaves_within_lag(context_, trial.orbit))) {
      doubtful_escapes_.emplace_back(start, *attractor);
    } else {
      catalogue_.resolve(start, *attractor);
    }
    return true;
  }

  // They count only where no orbit is known to stay.
  void resolve_doubtful_escapes() {
    const auto has = [&](Fate fate) { return catalogue_.has(fate); };
    if (std::ranges::any_of(std::array{Fate::equilibrium, Fate::cycle, Fate::torus, Fate::chaos}, has))
      return;
    for (const auto& [start, attractor] : doubtful_escapes_) catalogue_.resolve(start, attractor);
  }

  SearchContext& context_;
  Catalogue catalogue_;
  Classifier classifier_;
  std::list<Trial> trials_;
  std::vector<bool> is_far_out_;                       // By start.
  std::vector<std::pair<int, int>> doubtful_escapes_;  // Starts, and their attractors.
  std::set<int> tried_as_cycles_;                      // Starts, in a quick search.
  std::vector<Samples> wandering_;
  std::size_t width_;
};

}  // namespace

Search::Search(const model::System& system, StateSpace space) : system_(system), space_(std::move(space)) {
  if (!system.forcing) return;
  clocked_ = model::with_clock(system);
  space_ = space_with_clock(std::move(space_));
}

SearchResult Search::run(const Query& query) const {
  if (clocked_) {
    Query clocked_query = query_with_clock(query, system_);
    SearchContext context(*clocked_, space_, clocked_query);
    std::vector<Orbit> starts = make_starts(context);
    SievedOrbits sieved = sieve(context, make_seeded_starts(context, query.sieved_starts));
    // The sieve has had a limit of its own.
    clocked_query.work_limit += context.work();
    if (!query.quick_loops) {
      for (const Orbit& orbit : sieved.wandering) starts.push_back(resumed(context, orbit));
      sieved.wandering.clear();
    }
    std::ranges::move(sieved.periodic, std::back_inserter(starts));
    Batch batch(context, std::move(starts));
    batch.try_last_as_cycles(std::ssize(sieved.periodic));
    for (const Orbit& orbit : sieved.wandering) batch.leave_unclassed(orbit);
    SearchResult result = batch.run();
    for (Attractor& attractor : result.attractors) remove_clock(attractor);
    return result;
  }
  SearchContext context(system_, space_, query);
  return Batch(context, make_starts(context)).run();
}

}  // namespace taufold::attractors

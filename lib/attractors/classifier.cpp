#include "attractors/classifier.hpp"

#include <cmath>

#include "attractors/description.hpp"
#include "attractors/leak.hpp"

namespace taufold::attractors {
namespace {

// One orbit may take this share of the work that is left.
constexpr double orbit_share = 0.6;

// At the tolerance cycle_tolerance, an orbit is periodic if its returns repeat to within periodic_distance.
// If a divisor of that period repeats to within divisor_distance, the orbit is still closing in on that.
constexpr double cycle_tolerance = 1e-7;
constexpr double periodic_distance = 3e-5;
constexpr double divisor_distance = 1e-3;
// It is given up after so many periods without a leap, unless the distance has halved in them.
constexpr int most_settling_periods = 40;
// A recurrence that took this share of all the work in vain is not tried again until it is much closer.
constexpr double dear_share = 0.1;

// A cycle is pushed by these shares of its swings: first by the usual one, then by the large one if it seems
// neutral, or by the small one if the orbit goes elsewhere. It is back if
// cycle_distance <= returned_share * max(push, usual_push), and neutral if cycle_distance <= neutral_share *
// push.
constexpr double usual_push = 3e-3;
constexpr double large_push = 3e-2;
constexpr double small_push = 3e-4;
constexpr double returned_share = 0.15;
constexpr double neutral_share = 10;

constexpr double exponent_tolerance = 1e-5;
// Returns that repeat to within this are tried as a cycle; after a failure, only if they are closer by the
// factor `closer`, or the run has grown by retry_factor.
constexpr long retry_factor = 8;
constexpr double promising_distance = 2e-3;
constexpr double closer = 0.2;
constexpr int loops_for_extinction = 8;
// The tangents take this first share of a run to line up.
constexpr double lining_up = 0.15;

// After more loops than this, an orbit on a torus may close by chance. So a cycle that long must attract
// along the torus too: exponent * period <= -least_contraction, which is twice the error of that product.
constexpr int fewest_loops_like_torus = 40;
constexpr double least_contraction = 0.15;
// The exponent of a cycle is measured over whole periods: so many, or as fit into so many steps.
constexpr int most_exponent_periods = 24;
constexpr int most_exponent_steps = 20'000;

// An exponent is not zero if |value| > significant * error and |value| * time > least_growth. It is zero if
// |value| * time <= bounded_growth, as the length of a tangent along a torus only wavers.
constexpr double significant = 3;
constexpr double least_growth = 12;
constexpr double ample_growth = 40;
constexpr double bounded_growth = 2.5;
// Chaos in narrow bands may grow no more than that at first, so a run of fewer than telling_torus_loops must
// have |value| * time <= early_bounded_growth.
constexpr double early_bounded_growth = 1;
constexpr double telling_torus_loops = 600;
// On an attracting torus, |second exponent| <= gap * |third|. A slow spiral has the two equal.
constexpr double spectral_gap = 0.1;
// How nearly the two parts of the window must agree in range.
constexpr double chaos_stationary = 0.3;
constexpr double torus_stationary = 0.02;

// Chaos must last so many loops: more where other orbits escape or come to rest, and more again where there
// is any other attractor that it could end in; and also transient_factor times as many as any chaotic
// transient seen.
constexpr double fewest_loops = 200;
constexpr double fewest_loops_near_exit = 1500;
constexpr double fewest_contested_loops = 5000;
constexpr double transient_factor = 10;
// A way out into an equilibrium is sought after so many loops, and whenever they have doubled.
constexpr double loops_before_leak = 250;
// What is still not decided after so many loops is unknown; after fewer, if something else is already.
constexpr double most_exponent_loops = 5000;
constexpr double most_loops_if_unknown = 500;
// An orbit that has kept to one place for so many loops when the work runs out is worth a longer look.
constexpr double fewest_telling_loops = 30;

bool differs_from_zero(const simulation::GrowthRate& exponent, double duration) {
  return std::abs(exponent.value) > std::max(significant * exponent.error, least_growth / duration);
}

// The state's swing; but near a face, in proportion to the distance from it.
double room_to_push(const Window& window, const Returns& returns, int state, double value) {
  const SearchContext& context = window.context;
  const double swing = returns.scale(state);
  if (context.scale(state) == Scale::logarithmic)
    return std::min(swing, 4 + window.whole(state).high - value);
  const double room =
      std::min({swing, 4 * (value - context.system.lower[state]), 4 * (context.system.upper[state] - value)});
  return context.scale(state) == Scale::positive ? std::min(room, 4 * std::abs(value)) : room;
}

// Long steps damp what is too small for their control to see, so an orbit may have sunk into a symmetry that
// repels. Its tangents would then grow, while it stays.
Orbit nudged(const Window& window, double share) {
  SearchContext& context = window.context;
  const Returns returns(window);
  std::vector<double> shifts(context.size());
  for (double& shift : shifts) shift = share * context.random.push();
  return restarted(context, window.orbit, window.orbit.time, [&](double time, int i) {
    const double value = window.orbit.path.value(time, i);
    return window.dying[i] ? value : value + shifts[i] * room_to_push(window, returns, i, value);
  });
}

}  // namespace

void Classifier::take_up(const Trial& trial) {
  work_limit_ = std::lerp(context_.work(), context_.query.work_limit, orbit_share);
  neutral_ = false;
  start_ = trial.start;
}

std::optional<int> Classifier::classify_as_cycle(const Trial& trial, const Recurrence& recurrence) {
  take_up(trial);
  return confirm_cycle(trial.orbit, recurrence);
}

std::optional<int> Classifier::classify(Trial& trial, const std::optional<Recurrence>& recurrence) {
  take_up(trial);
  if (recurrence) {
    if (const auto attractor = confirm_cycle(trial.orbit, *recurrence)) return attractor;
  }
  return follow_exponents(trial);
}

Classifier::Arrival Classifier::settle(Trial& trial, double period) {
  // If the work runs out, a cycle that has nearly closed is still good enough for Newton's method.
  Arrival unfinished;
  double deadline = most_settling_periods * period;
  double closest = promising_distance;
  const double work_before = context_.work();
  while (!out_of_work()) {
    context_.advance(std::array{&trial.orbit}, trial.steps_to_review(), cycle_tolerance);
    if (trial.steps_to_review() > 0) continue;
    const auto finding = trial.review(context_, catalogue_, cycle_tolerance, periodic_distance);
    if (finding.attractor) return {finding.attractor};
    // Three periods show whether the returns still creep, unless they do not change at all.
    if (finding.recurrence && (finding.loops > 3 * finding.recurrence->loops ||
                               finding.recurrence->distance < periodic_distance / 10)) {
      const Window window(context_, trial.orbit);
      const Recurrence simplest = Returns(window).simplest(*finding.recurrence, divisor_distance);
      return {.cycle = describe_cycle(window, simplest), .loops = simplest.loops};
    }
    if (trial.orbit.steps == 0) deadline = most_settling_periods * period;
    if (trial.orbit.time > deadline) {
      const Window window(context_, trial.orbit);
      const auto closing = Returns(window).recurrence(closest / 2);
      if (!closing) return {};
      closest = closing->distance;
      deadline = trial.orbit.time + most_settling_periods * period;
    }
    if (finding.loops < 3) continue;
    if (context_.work() + (context_.work() - work_before) < work_limit_) continue;
    const Window window(context_, trial.orbit);
    const auto nearly = Returns(window).recurrence(divisor_distance);
    if (nearly) unfinished = {.cycle = describe_cycle(window, *nearly), .loops = nearly->loops};
  }
  return unfinished;
}

// Outward from the middle, which changes any conserved energy, and a little in a random direction.
Classifier::Arrival Classifier::push_off(const Trial& settled, const Attractor& cycle, double share) {
  const Orbit& orbit = settled.orbit;
  const Window window(context_, orbit);
  const Returns returns(window);
  std::vector<double> shifts(context_.size());
  for (double& shift : shifts) shift = context_.random.push() / 4;
  const double end = orbit.time - context_.random.fraction() * cycle.period;
  Trial trial(restarted(context_, orbit, end, [&](double time, int i) {
    const double value = orbit.path.value(time, i);
    const Range range = window.whole(i);
    if (window.dying[i]) return value;
    const bool turns = cycle.winding[i] != 0;
    const double outward = turns ? 0 : 2 * (value - (range.low + range.high) / 2) / returns.scale(i);
    return value + share * room_to_push(window, returns, i, value) * (outward + shifts[i]);
  }));
  return settle(trial, cycle.period);
}

std::optional<int> Classifier::confirm_cycle(const Orbit& orbit, const Recurrence& recurrence) {
  if (barren_ && barren_->loops == recurrence.loops && recurrence.distance > closer * barren_->distance)
    return {};
  Trial trial(resumed(context_, orbit), start_);
  const double work_before = context_.work();
  Arrival first = settle(trial, recurrence.end - recurrence.start);
  const bool was_dear = context_.work() - work_before > dear_share * context_.query.work_limit;
  if (was_dear && !first.cycle && !first.attractor) barren_ = recurrence;
  if (!first.cycle) return first.attractor;
  const bool is_long = first.loops > fewest_loops_like_torus;
  if ((context_.system.clock || is_long) && trial.orbit.steps > 0) {
    const Exponent exponent = cycle_exponent(trial.orbit, first.cycle->period);
    if (is_long && exponent.value * first.cycle->period > -least_contraction) return {};
    if (context_.system.clock) first.cycle->lyapunov = exponent;
  }
  // With no work left for a push, the periods that it has lasted must do.
  const auto untested = [&]() -> std::optional<int> {
    if (catalogue_.resembles_unstable_cycle(*first.cycle)) return {};
    first.cycle->untested = true;
    return catalogue_.add_cycle(std::move(*first.cycle));
  };
  if (out_of_work()) return untested();
  double push = usual_push;
  bool came_nearer = false;
  for (int attempt = 0; attempt < 2; ++attempt) {
    const Arrival second = push_off(trial, *first.cycle, push);
    const double distance = second.cycle ? cycle_distance(context_, *first.cycle, *second.cycle) : INFINITY;
    if (distance <= returned_share * std::max(push, usual_push))
      return catalogue_.add_cycle(std::move(*first.cycle));
    if (attempt == 0 && !second.attractor && out_of_work()) return untested();
    // It came half way back from the usual push, and has no neighbours further out.
    if (came_nearer && distance > neutral_share * push) return catalogue_.add_cycle(std::move(*first.cycle));
    came_nearer = distance < push / 2;
    neutral_ = neutral_ || distance <= neutral_share * push;
    push = neutral_ ? large_push : small_push;
  }
  if (!neutral_ || !catalogue_.has(Fate::unknown)) return {};
  return catalogue_.add_other({.fate = Fate::unknown, .min = first.cycle->min, .max = first.cycle->max});
}

// The largest but for that of the motion along the cycle, which a response does not have.
Exponent Classifier::cycle_exponent(const Orbit& orbit, double period) {
  std::vector<bool> ignored(context_.size());
  ignored.back() = context_.system.clock != nullptr;
  const int tangents = context_.system.clock ? 1 : 2;
  simulation::Lyapunov run(context_.system, context_.flow.coordinates, tangents, context_.query.parameters,
                           resumed(context_, orbit), ignored);
  int periods = 0;
  while (periods < most_exponent_periods && (periods < 2 || run.orbit().steps < most_exponent_steps) &&
         !run.orbit().fault)
    run.advance(most_exponent_steps, exponent_tolerance, 0, ++periods * period);
  context_.charge(run.ensemble().work());
  const double since = std::ceil(lining_up * periods) * period;
  const simulation::GrowthRate rate = run.exponents(std::min(since, run.orbit().time / 2)).back();
  return {rate.value, rate.error};
}

double Classifier::loops_for_chaos() const {
  double least = fewest_loops;
  if (catalogue_.has(Fate::unbounded) || catalogue_.has(Fate::equilibrium)) least = fewest_loops_near_exit;
  for (const Fate fate : {Fate::cycle, Fate::torus, Fate::heteroclinic}) {
    if (catalogue_.has(fate)) least = fewest_contested_loops;
  }
  return std::max(least, transient_factor * longest_transient_);
}

// A torus is told only from three exponents, or from all if there are fewer.
std::optional<Fate> Classifier::judge(const std::vector<simulation::GrowthRate>& exponents,
                                      const Window& window, const Returns& returns, double loops,
                                      bool last_chance) const {
  const double duration = (1 - lining_up) * window.orbit.time;
  const simulation::GrowthRate& largest = exponents[0];
  // Where loops are dear, and there is nothing else to end in, fewer must do.
  const bool is_plain_chaos = last_chance && loops >= fewest_telling_loops &&
                              loops_for_chaos() == fewest_loops && largest.value * duration > ample_growth;
  if (loops < fewest_loops && !is_plain_chaos) return {};
  if (largest.value > 0 && differs_from_zero(largest, duration)) {
    const bool lasted = loops >= loops_for_chaos() || (last_chance && longest_transient_ == 0);
    const bool accurate = last_chance || largest.error <= context_.query.exponent_accuracy * largest.value;
    if (lasted && accurate && window.is_stationary(chaos_stationary)) return Fate::chaos;
    return {};
  }
  if (exponents.size() < 2) return {};
  const double neutral = std::max(std::abs(largest.value), std::abs(exponents[1].value));
  const bool attracts =
      exponents.size() == 2
          ? context_.scale(0) == Scale::angle && context_.scale(1) == Scale::angle
          : differs_from_zero(exponents[2], duration) && neutral <= -spectral_gap * exponents[2].value;
  const double allowed = loops < telling_torus_loops && !last_chance ? early_bounded_growth : bounded_growth;
  if (attracts && neutral * duration <= allowed && window.is_stationary(torus_stationary) &&
      returns.fill_a_curve()) {
    return Fate::torus;
  }
  return neutral_ && neutral * duration <= least_growth / 2 ? std::optional(Fate::unknown) : std::nullopt;
}

void Classifier::advance(simulation::Lyapunov& run) {
  constexpr long fewest_steps = 200;
  const long target = run.orbit().steps + std::max(fewest_steps, run.orbit().steps / 4);
  const int most = SearchContext::steps_between_polls(run.ensemble().step_cost());
  do {
    const double before = run.ensemble().work();
    run.advance(static_cast<int>(std::min<long>(target - run.orbit().steps, most)), exponent_tolerance,
                Window::steps_to_keep(run.orbit()));
    context_.charge(run.ensemble().work() - before);
  } while (run.orbit().steps < target && !run.orbit().fault && !out_of_work());
}

std::optional<int> Classifier::follow_exponents(Trial& trial) {
  // Without many loops, a population in a long trough looks as if it were dying out.
  const auto extinct = [&](const Window& window) {
    return Returns(window).count() >= loops_for_extinction ? window.dying
                                                           : std::vector<bool>(context_.size());
  };
  const int living = static_cast<int>(std::ranges::count(extinct(Window(context_, trial.orbit)), false));
  // The tangents leave out a clock, whose exponent is known to be zero.
  const int clocks = context_.system.clock ? 1 : 0;
  const int most_exponents = (trial.orbit.longest_lag > 0 ? 3 : std::clamp(living, 1 + clocks, 3)) - clocks;
  const double loop_limit = catalogue_.has(Fate::unknown) ? most_loops_if_unknown : most_exponent_loops;
  std::optional<simulation::Lyapunov> run;
  Watch watch;
  const auto begin = [&](const Window& window, int exponents) {
    std::vector<bool> ignored = extinct(window);
    if (context_.system.clock) ignored.back() = true;
    const Orbit from = nudged(window, usual_push);
    run.emplace(context_.system, context_.flow.coordinates, exponents, context_.query.parameters, from,
                ignored);
    watch = {};
  };
  begin(Window(context_, trial.orbit), neutral_ ? most_exponents : 1);
  double promising = neutral_ ? 0 : promising_distance;
  long tried_at = 0;
  double chaotic_loops = 0;
  double next_leak = loops_before_leak;
  const auto leave = [&](std::optional<int> attractor) {
    const bool still_aperiodic = attractor && catalogue_.fate(*attractor) == Fate::chaos;
    if (!still_aperiodic) longest_transient_ = std::max(longest_transient_, chaotic_loops);
    return attractor;
  };
  while (true) {
    advance(*run);
    const Orbit& orbit = run->orbit();
    if (auto fate = watch.read(context_, orbit)) return leave(catalogue_.add_other(std::move(*fate)));
    if (orbit.steps < 4) return {};
    const Window window(context_, orbit);
    if (const auto captor = catalogue_.captor(window)) return leave(captor);
    const Returns returns(window);
    if (const auto recurrence = promising > 0 ? returns.recurrence(promising) : std::nullopt) {
      const auto attractor = confirm_cycle(orbit, *recurrence);
      if (attractor) return leave(attractor);
      promising = neutral_ ? 0 : closer * recurrence->distance;
      tried_at = orbit.steps;
    }
    if (!neutral_ && orbit.steps > retry_factor * tried_at) promising = promising_distance;

    auto exponents = run->exponents(lining_up * orbit.time);
    if (clocks > 0 && run->flow().tangents == most_exponents) exponents.emplace(exponents.begin() + 1);
    const double loops = returns.loops_within(orbit.time);
    const bool grows =
        exponents[0].value > 0 && differs_from_zero(exponents[0], (1 - lining_up) * orbit.time);
    if (grows) chaotic_loops = loops;
    const double window_loops = returns.loops_within(orbit.time - window.start());
    if (grows && loops >= next_leak) {
      next_leak = 2 * loops;
      if (const auto outlet = find_leak(window, window_loops, catalogue_, exponent_tolerance)) {
        catalogue_.trap_stretch(*outlet, window, window_loops);
        return outlet;
      }
    }
    const bool last_chance =
        out_of_work() || loops >= (grows ? 2 * std::max(loop_limit, loops_for_chaos()) : loop_limit);
    // What repeats itself is not chaos, however its tangents grow.
    if (grows && returns.recurrence(periodic_distance) && loops >= fewest_loops / 4) {
      trial.restart(nudged(window, large_push));
      return {};
    }
    auto fate = judge(exponents, window, returns, loops, last_chance);
    const bool unfinished = !fate && out_of_work() && loops >= fewest_telling_loops &&
                            window.is_stationary(chaos_stationary) && !returns.recurrence(promising_distance);
    if (unfinished || (!fate && last_chance && loops >= fewest_loops)) fate = Fate::unknown;
    if (fate) {
      Attractor attractor = describe_aperiodic(window, *fate);
      if (const auto loop = fate == Fate::unknown ? returns.rough_recurrence() : std::nullopt) {
        Attractor guess = describe_cycle(window, *loop);
        attractor.profile = std::move(guess.profile);
        attractor.winding = std::move(guess.winding);
      }
      attractor.unfinished = unfinished && !neutral_;
      attractor.lyapunov = {exponents[0].value, exponents[0].error};
      return catalogue_.add_aperiodic(std::move(attractor), window, window_loops);
    }
    if (last_chance || window.is_at_rest()) {
      trial.restart(resumed(context_, orbit));
      return leave({});
    }
    const bool level = std::abs(exponents[0].value) * orbit.time <= bounded_growth;
    if (loops >= fewest_loops && (level || neutral_) && run->flow().tangents < most_exponents)
      begin(window, most_exponents);
  }
}

}  // namespace taufold::attractors

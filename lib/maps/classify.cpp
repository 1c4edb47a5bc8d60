// What one orbit tends to.
#include <algorithm>
#include <cmath>

#include "maps/attractors.hpp"
#include "maps/exponent.hpp"
#include "maps/orbit_problem.hpp"

namespace taufold::maps {
namespace {

// An orbit is watched in rounds, each twice as long as the one before.
constexpr int first_round = 1600;
constexpr int rounds = 6;
constexpr int patient_chaos_round = 4;
constexpr int first_torus_round = 1;
constexpr int kept_points = 1600;
constexpr int longest_period_sought = 512;
constexpr int most_unknowns_solved = 400;
// An orbit has settled on a cycle if it returns within settled_return. From near_return on, Newton's method
// is tried, and what it reaches counts if it is stable and within capture_distance.
constexpr double settled_return = 1e-9;
constexpr double near_return = 2e-3;
constexpr double capture_distance = 5e-3;
constexpr int most_returns_tried = 3;
constexpr int short_return = 16;
// In the last round, a stable orbit this near is taken for the end of a slow approach.
constexpr double slow_capture_distance = 0.1;
// A state has escaped beyond this multiple of the bound at which branches end.
constexpr double escape_factor = 1e15;
// Every few steps the point is moved by this share. Exact arithmetic could otherwise hold it on an unstable
// orbit, as it does in the tent map of slope 2.
constexpr double rounding_kick = 1e-14;
constexpr double nudge_share = 1e-6;
// A tangent on a torus grows as a power of time at most: |exponent| * steps <= bounded_growth. Chaos has
// twice that.
constexpr double bounded_growth = 6;
// A cycle that cannot be solved for repels if exponent * steps > neutral_growth.
constexpr double neutral_growth = 1e-2;
// An orbit that drifts off has an exponent too. That on a torus has drift < torus_drift, and in chaos <
// chaotic_drift, where a state that dies out counts as having least_drifting_extent of its size.
constexpr double torus_drift = 5e-3;
constexpr double chaotic_drift = 0.8;
constexpr double least_drifting_extent = 1e-3;
// The extents of the two halves of a round on a torus agree within this share.
constexpr double steady_extent = 2e-3;
// A tangent whose gain < -wavering_growth, by three standard errors, is shrinking. Returns that add up to
// less than creeping_path in a round, as a share of the sizes, have not been round anything.
constexpr double wavering_growth = 1;
constexpr double creeping_path = 0.1;

/// Iterates one orbit with a tangent, in ever longer rounds, until a test for a cycle, chaos, a torus or
/// escape is met. See "Attractors" in docs/methods/maps.md.
class OrbitWatch {
 public:
  OrbitWatch(Context& context, std::vector<double> point, std::span<const double> parameters)
      : context_(context), size_(context.size()), parameters_(parameters), point_(std::move(point)) {
    point_.resize(2 * size_);
    context.map.set_parameters(parameters);
    reset_tangent(std::span(point_).last(size_));
  }

  Fate run(bool patient) {
    // Most orbits have settled already.
    if (!advance(first_round / 10)) return {AttractorKind::unbounded};
    if (auto cycle = settled_cycle()) return within_domain(std::move(*cycle));
    for (int round = 0; round < rounds && !context_.study.cancelled(); ++round) {
      const int steps = first_round << round;
      if (!advance(steps)) return {AttractorKind::unbounded};

      if (remoteness(before_last(0)) > remoteness(points_.data()) && stays_remote())
        return {AttractorKind::unbounded};
      const double gain = exponent_.value() * steps;
      const bool chaotic = gain > 2 * bounded_growth && exponent_.value() > 3 * exponent_.error();
      std::optional<Fate> fate = settled_cycle();
      // On a torus, long near returns are common, and solving for them is dear.
      const int longest =
          round > first_torus_round || gain < -bounded_growth ? most_unknowns_solved / size_ : short_return;
      if (!fate && !chaotic)
        fate = approached_cycle(longest, round + 1 < rounds ? capture_distance : slow_capture_distance);
      if (fate) return within_domain(std::move(*fate));
      // Rounding or underflow may hold it on a face that it would leave.
      if ((chaotic && settled_period()) || lies_in_repelling_face()) {
        nudge(context_, point_);
        continue;
      }
      if (chaotic && (!patient || round >= patient_chaos_round) && drift() < chaotic_drift)
        return aperiodic(AttractorKind::chaos);
      if (round >= first_torus_round && std::abs(gain) <= bounded_growth && drift() < torus_drift &&
          is_steady_torus() && (round + 1 == rounds || !may_be_settling(gain)))
        return aperiodic(AttractorKind::torus);
    }
    return stays_remote() ? Fate{AttractorKind::unbounded} : aperiodic(AttractorKind::unknown);
  }

 private:
  int count() const { return static_cast<int>(points_.size()) / size_; }
  const double* before_last(int steps) const { return &points_[points_.size() - (steps + 1) * size_]; }

  /// Above 1 beyond the bounds at which branches end.
  double remoteness(const double* point) const {
    double most = 0;
    for (int i = 0; i < size_; ++i)
      most = std::max(most,
                      std::abs(point[i]) / context_.initial.escape_bounds[context_.map.coordinate(i).state]);
    return most;
  }

  bool stays_remote() const {
    for (int back = 0; back < count(); ++back) {
      if (remoteness(before_last(back)) < 1) return false;
    }
    return true;
  }

  /// How far the bounds of the round's two halves differ, as a share of the whole extent.
  double drift() const {
    double most = 0;
    for (int i = 0; i < size_; ++i) {
      if (context_.map.coordinate(i).turn) continue;
      std::array<double, 2> low{INFINITY, INFINITY};
      std::array<double, 2> high{-INFINITY, -INFINITY};
      for (int back = 0; back < count(); ++back) {
        const int half = 2 * back < count() ? 0 : 1;
        low[half] = std::min(low[half], before_last(back)[i]);
        high[half] = std::max(high[half], before_last(back)[i]);
      }
      const double extent =
          std::max(high[0], high[1]) - std::min(low[0], low[1]) + least_drifting_extent * context_.size_of(i);
      most = std::max({most, std::abs(low[0] - low[1]) / extent, std::abs(high[0] - high[1]) / extent});
    }
    return most;
  }

  /// Whether some coordinates have been zero for the latter half of the round, and would grow from there.
  bool lies_in_repelling_face() {
    const int steps = count() / 2;
    std::vector<bool> absent(size_, true);
    for (int i = 0; i < size_; ++i) {
      for (int back = 0; back < steps && absent[i]; ++back) absent[i] = before_last(back)[i] == 0;
    }
    if (std::ranges::none_of(absent, std::identity())) return false;
    context_.map.set_parameters(parameters_);
    std::vector<double> across(absent.begin(), absent.end());
    std::vector<double> image(size_);
    double gain = 0;
    for (int back = steps; back-- > 0;) {
      std::ranges::fill(image, 0);
      for (const Map::Entry& entry : context_.map.jacobian(std::span(before_last(back), size_))) {
        if (entry.column < size_ && absent[entry.row] && absent[entry.column])
          image[entry.row] += entry.value * across[entry.column];
      }
      gain += std::log(normalise(image));
      std::swap(image, across);
    }
    return gain > 2 * bounded_growth;
  }

  /// False if the orbit escapes.
  bool advance(int steps) {
    Map& map = context_.map;
    map.set_parameters(parameters_);
    points_.resize(static_cast<std::size_t>(steps) * size_);
    exponent_ = ExponentMean(steps);
    for (int step = 0; step < steps; ++step) {
      map.step_with_tangent(point_);
      if (map.has_angles()) map.wrap(point_);
      std::copy_n(point_.data(), size_, &points_[step * size_]);
      if ((step + 1) % steps_between_norms != 0) continue;
      exponent_.add(normalise(std::span(point_).last(size_)), steps_between_norms);
      for (int i = 0; i < size_; ++i) {
        if (!(std::abs(point_[i]) <= escape_factor * context_.initial.escape_bounds[map.coordinate(i).state]))
          return false;
        point_[i] *= 1 - rounding_kick * ((step / steps_between_norms + i) % 3);
      }
    }
    return true;
  }

  Fate within_domain(Fate fate) {
    context_.map.set_parameters(parameters_);
    for (std::size_t first = 0; first < fate.points.size(); first += size_) {
      if (!context_.contains(std::span(fate.points).subspan(first, size_))) return {AttractorKind::unbounded};
    }
    return fate;
  }

  Fate aperiodic(AttractorKind kind) {
    const double* end = points_.data() + points_.size();
    return within_domain({kind,
                          {end - std::min(count(), kept_points) * size_, end},
                          {},
                          exponent_.value(),
                          exponent_.error()});
  }

  std::span<const double> last_points(int period) const { return std::span(points_).last(period * size_); }

  std::optional<Fate> stable_orbit(int period, double reach) {
    if (period * size_ > most_unknowns_solved) return {};
    const Orbit guess = context_.orbit_of(last_points(period), parameters_);
    std::optional<Orbit> solved = solve_orbit(context_, guess);
    if (!solved || context_.distance(*solved, guess) > reach) return {};
    // An orbit that tends to a face is pinned only now.
    return fate_of(context_, context_.with_least_period(
                                 context_.orbit_of(context_.visit(period, solved->u), parameters_)));
  }

  double return_after(int period) const { return separation(context_, before_last(0), before_last(period)); }

  std::optional<int> settled_period() const {
    for (int period = 1; period <= std::min(longest_period_sought, count() / 3); ++period) {
      if (return_after(period) <= settled_return &&
          separation(context_, before_last(period), before_last(2 * period)) <= 10 * settled_return)
        return period;
    }
    return {};
  }

  std::optional<Fate> settled_cycle() {
    const std::optional<int> period = settled_period();
    if (!period) return {};
    if (auto fate = stable_orbit(*period, capture_distance)) return fate;
    // It may be too long to solve for, or one of a continuum.
    if (count() < first_round || exponent_.value() * count() > neutral_growth) return {};
    const std::span<const double> points = last_points(*period);
    return Fate{*period == 1 ? AttractorKind::equilibrium : AttractorKind::cycle,
                {points.begin(), points.end()},
                {},
                exponent_.value(),
                exponent_.error()};
  }

  // Near a bifurcation an orbit settles very slowly, and may return soonest after a multiple of its period.
  std::optional<Fate> approached_cycle(int longest, double reach) {
    if (auto fate = stable_orbit(1, reach)) return fate;
    for (int period = 2, tried = 0; period <= longest && tried < most_returns_tried; ++period) {
      if (return_after(period) > near_return) continue;
      ++tried;
      for (int divisor = 2; divisor <= period; ++divisor) {
        if (period % divisor != 0 || return_after(divisor) > 2 * reach) continue;
        if (auto fate = stable_orbit(divisor, reach)) return fate;
      }
    }
    return {};
  }

  int closest_return() const {
    int period = 1;
    for (int other = 2; other <= longest_period_sought / 8; ++other) {
      if (return_after(other) < return_after(period)) period = other;
    }
    return period;
  }

  // Beside a doubling, and at the end of a cascade, an orbit looks like one on a torus for thousands of
  // steps.
  bool may_be_settling(double gain) const {
    const int period = closest_return();
    return (gain < -wavering_growth && exponent_.value() < -3 * exponent_.error()) ||
           return_after(period) * count() < creeping_path * period;
  }

  // An orbit that creeps towards a cycle has no exponent either, but its steps over a period keep shrinking.
  bool is_steady_torus() const {
    if (size_ == 1 && !context_.map.has_angles()) return false;
    for (const int lag : {1, closest_return()}) {
      std::array<double, 2> widest{};
      for (int back = 0; back + lag < count(); ++back) {
        double& half = widest[2 * back / count()];
        half = std::max(half, separation(context_, before_last(back), before_last(back + lag)));
      }
      if (!(std::abs(widest[0] - widest[1]) < (lag == 1 ? 1 : 10) * steady_extent * widest[0])) return false;
    }
    return true;
  }

  Context& context_;
  int size_;
  std::span<const double> parameters_;
  std::vector<double> point_;   // With its tangent.
  std::vector<double> points_;  // Of the last round.
  ExponentMean exponent_{1};
};

}  // namespace

std::optional<Fate> fate_of(Context& context, const Orbit& orbit) {
  const Multipliers multipliers = context.multipliers(orbit.period, orbit.u);
  if (count_unstable(multipliers) != 0) return {};
  const std::span<const double> points = context.visit(orbit.period, orbit.u);
  return Fate{orbit.period == 1 ? AttractorKind::equilibrium : AttractorKind::cycle,
              {points.begin(), points.end()},
              orbit,
              growth(multipliers.front()) / orbit.period};
}

void nudge(const Context& context, std::span<double> point) {
  for (int i = 0; i < context.size(); ++i) {
    const double move = nudge_share * context.size_of(i) * (0.5 + equilibria::quasi_random(i + 1, 0));
    point[i] += point[i] + move > context.study.system.upper[context.map.coordinate(i).state] ? -move : move;
  }
}

double separation(const Context& context, const double* a, const double* b) {
  double most = 0;
  for (int i = 0; i < context.size(); ++i) {
    const double size = context.map.coordinate(i).turn.value_or(std::max(context.size_of(i), std::abs(a[i])));
    const double part = std::abs(context.map.difference(i, a[i], b[i])) / size;
    if (!(part <= most)) most = std::isnan(part) ? INFINITY : part;
  }
  return most;
}

Fate classify(Context& context, std::vector<double> point, std::span<const double> parameters, bool patient) {
  return OrbitWatch(context, std::move(point), parameters).run(patient);
}

}  // namespace taufold::maps

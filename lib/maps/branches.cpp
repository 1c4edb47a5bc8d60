#include "maps/branches.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "maps/coefficients.hpp"

namespace taufold::maps {
namespace {

// A branch turns in a step if its scaled speed along the parameter changes sign, and exceeds this at one end.
constexpr double least_turning_speed = 1e-9;
// No branch is begun where a multiplier along the face is within this of 1.
constexpr double singular_multiplier = 1e-9;
// Two special points are one within this distance, and within the second where they are singular.
constexpr double same_point = 1e-6;
constexpr double same_singular_point = 2e-4;
// A new branch is begun this far from where it branches off. The first offset is taken at which the critical
// multiplier has moved, and by less than largest_departure, so that no other bifurcation is passed. A steep
// map needs the last ones.
constexpr std::array switching_offsets{2e-3, 4e-4, 8e-5, 1.6e-5, 3e-6, 1e-2, 6e-7, 1.2e-7, 2.5e-8};
constexpr double largest_departure = 0.02;
// Inverse iteration is done this far along the branch from a branch point, where the matrix can be factored.
constexpr double beside_singularity = 1e-9;
// An orbit is solved for this far along the branch from a guess, which may be singular.
constexpr double beside_guess = 4e-4;
// The turn of a pitchfork's side branch is interpolated, in a step of scaled length <= longest_turning_step.
constexpr double longest_turning_step = 1e-2;
constexpr int most_cycle_branches = 200;

Vector generic_direction(const Vector& scale) {
  Vector direction(scale.size());
  for (int k = 0; k < scale.size(); ++k) direction[k] = (equilibria::quasi_random(k + 1, 0) - 0.3) * scale[k];
  return direction;
}

class BranchTracer final : public Tracer {
 public:
  using Tracer::Tracer;

 private:
  Multipliers free_multipliers(const Vector& u) override { return context_.multipliers(period(), u); }
  Solution row_at(const Vector& u) override { return context_.describe(period(), u); }

  bool find_stops(continuation::Arc& arc, const std::vector<Crossing>& crossings) override {
    const int moving = problem_.index_of(problem_.family().moving);
    const auto speed = [&](const continuation::Point& point) {
      return point.tangent[moving] / arc.scale()[moving];
    };
    const double before = speed(arc.start());
    const double after = speed(arc.end());
    const bool turns =
        before * after < 0 && std::max(std::abs(before), std::abs(after)) > least_turning_speed;
    const auto at_one = std::ranges::count(crossings, Complex(1), &Crossing::multiplier);
    for (const Crossing& crossing : crossings) {
      const Kind kind = crossing.multiplier.imag() != 0  ? Kind::torus
                        : crossing.multiplier.real() < 0 ? Kind::period_doubling
                        : turns                          ? Kind::fold
                                                         : Kind::branch;
      add_bifurcation(kind, crossing);
    }
    add_watched(arc);
    if (!turns || at_one == 1) return true;
    if (at_one > 1) return false;
    // The side branch of a pitchfork turns while its multiplier only touches 1. Newton's method is singular
    // there.
    const auto on_cubic = [&](double s) { return speed(arc.interpolate(s)); };
    const continuation::ArcPoint turn = arc.interpolate(
        continuation::bracketed_zero(on_cubic, 0, arc.length(), before, after, continuation::same_position));
    add_bifurcation(Kind::branch, {turn, 1});
    return arc.length() <= longest_turning_step;
  }

  void add_bifurcation(Kind kind, const Crossing& crossing) {
    std::vector<Complex> critical(crossing.count, crossing.multiplier);
    for (std::size_t k = 1; k < critical.size(); k += 2) critical[k] = std::conj(critical[k]);
    Solution row = context_.describe(period(), crossing.point.u, critical);
    if (crossing.count == (kind == Kind::torus ? 2 : 1))
      add_coefficients(context_, kind, period(), crossing.point.u, crossing.multiplier, row);
    stops_.push_back({crossing.point, std::move(row), kind, crossing.multiplier});
  }

  void add_watched(const continuation::Arc& arc) {
    for (const int index : context_.study.watched) {
      const auto value = [&](const continuation::Point& point) { return row_at(point.u).aux[index]; };
      const auto zero = period() == 1 ? arc.zero_between(value, arc.start(), arc.end()) : std::nullopt;
      if (zero) stops_.push_back({*zero, row_at(zero->u), Kind::watch, 0, index});
    }
  }
};

/// The orbit, or its tangent, run through twice.
Vector twice(const Vector& u, Eigen::Index points) {
  Vector doubled(u.size() + points);
  doubled.head(points) = u.head(points);
  doubled.tail(u.size()) = u;
  return doubled;
}

}  // namespace

void add_special_points(const Context& context, const Trace& trace, std::size_t index,
                        std::vector<SpecialPoint>& known) {
  for (const Event& event : trace.events) {
    const auto is_same = [&](const SpecialPoint& other) {
      const bool singular = event.kind == Kind::branch || event.kind == Kind::resonance;
      if (other.event.kind != event.kind || other.event.watched != event.watched) return false;
      if (event.kind == Kind::mark &&
          (other.trace != index || other.event.solution.parameters != event.solution.parameters))
        return false;
      return std::abs(other.event.multiplier - event.multiplier) <= same_singular_point &&
             context.distance(other.event.orbit, event.orbit) <=
                 (singular ? same_singular_point : same_point);
    };
    const auto twin = std::ranges::find_if(known, is_same);
    if (twin == known.end()) {
      known.push_back({event, index});
    } else if (std::ranges::count(event.orbit.pins, true) >
               std::ranges::count(twin->event.orbit.pins, true)) {
      *twin = {event, index};  // On the face the point is regular, and so more exact.
    }
  }
}

std::optional<std::size_t> Branches::find(const Orbit& orbit) const {
  for (std::size_t k = 0; k < traces_.size(); ++k) {
    if (covers(context_, traces_[k], orbit)) return k;
  }
  return {};
}

bool Branches::is_degenerate(const Orbit& orbit) {
  const std::vector<int> along = block_of(context_.map, orbit.pins, false);
  if (along.empty()) return false;
  return distance_to(multipliers_of(context_.map, context_.visit(orbit.period, orbit.u), along), 1) <=
         singular_multiplier;
}

void Branches::add(const Orbit& orbit, int switches) {
  waiting_.emplace_back(orbit, switches);
  for (; !waiting_.empty(); waiting_.pop_front()) {
    const auto [next, depth] = waiting_.front();
    const Range& range = context_.study.settings.vary[moving_];
    const double value = context_.parameters(next)[moving_];
    if (context_.study.cancelled() || next.period > longest_period_ || value < range.low ||
        value > range.high)
      continue;
    if (!context_.contains(next) || is_degenerate(next) || find(next)) continue;
    if (next.period == 1 || std::ssize(traces_) < context_.study.allowance(most_cycle_branches)) {
      follow(next, depth);
    } else {
      notes_.emplace_back(
          "there are more branches of cycles than were followed; a greater `effort` adds some");
    }
  }
}

std::optional<Orbit> Branches::solve_near(const Orbit& guess) {
  OrbitProblem problem(context_, {guess.period, guess.pins, moving_});
  const Vector scale = problem.scale(guess.u);
  const auto tangent = tangent_at(problem, guess.u, continuation::normal_to(generic_direction(scale), scale));
  if (!tangent) return {};
  const Vector ahead = *tangent * (beside_guess / continuation::scaled_norm(*tangent, scale));
  const auto solved =
      correct(problem, guess.u + ahead, continuation::normal_to(ahead, scale), scale, orbit_corrector);
  if (!solved) return {};
  const Vector& u = solved->point.u;
  return context_.with_least_period(
      context_.orbit_of(context_.visit(guess.period, u), context_.parameters(guess.period, u)));
}

void Branches::add_near(const Orbit& guess, int switches) {
  if (const std::optional<Orbit> solved = solve_near(guess)) add(*solved, switches);
}

void Branches::follow(const Orbit& orbit, int switches) {
  OrbitProblem problem(context_, {orbit.period, orbit.pins, moving_});
  const auto tangent = tangent_at(problem, orbit.u, Vector::Unit(orbit.u.size(), problem.index_of(moving_)));
  if (!tangent) {
    warnings_.push_back(fmt::format("no branch could be started from an orbit of period {} at {}",
                                    orbit.period, context_.study.describe(context_.parameters(orbit))));
    return;
  }
  Trace trace = BranchTracer(context_, problem).trace({orbit.u, *tangent});
  // A loop is begun anew where it is unstable, so that no stable stretch is cut in two.
  if (trace.ends[0] == End::closed && trace.rows.front().unstable == 0) {
    const auto row = std::ranges::max_element(trace.rows, {}, [](const Solution& each) {
      return each.multipliers.empty() ? 0 : std::abs(each.multipliers.front());
    });
    const Vector u = trace.nodes[row - trace.rows.begin()];
    const auto onward = row->unstable > 0
                            ? tangent_at(problem, u, Vector::Unit(u.size(), problem.index_of(moving_)))
                            : std::nullopt;
    if (onward) trace = BranchTracer(context_, problem).trace({u, *onward});
  }
  snap_ends(trace);
  const std::size_t first_new = points_.size();
  add_special_points(context_, trace, traces_.size(), points_);
  for (const Orbit& junction : trace.junctions) {
    if (const std::optional<Orbit> solved = solve_near(junction))
      waiting_.emplace_back(*solved, solved->period == 1 ? context_.study.settings.switch_depth : 0);
  }
  traces_.push_back(std::move(trace));
  for (std::size_t k = first_new; k < points_.size(); ++k) {
    const Event& event = points_[k].event;
    if (event.kind == Kind::branch && orbit.period == 1) {
      switch_at(event, switches);
    } else if ((event.kind == Kind::branch || event.kind == Kind::period_doubling) && switches > 0) {
      switch_at(event, switches - 1);
    }
  }
}

// An end at half the period is only interpolated, but the doubling that it is may be known exactly.
void Branches::snap_ends(Trace& trace) const {
  for (const std::size_t row : {std::size_t{0}, trace.nodes.size() - 1}) {
    for (const auto& [event, on] : points_) {
      if (event.kind != Kind::period_doubling || 2 * event.orbit.period != trace.family.period) continue;
      const Orbit doubled{trace.family.period, twice(event.orbit.u, event.orbit.period * context_.size())};
      if (context_.distance(doubled, {doubled.period, trace.nodes[row]}) > same_singular_point) continue;
      trace.rows[row].parameters = event.solution.parameters;
      std::ranges::copy(event.solution.parameters,
                        trace.nodes[row].data() + doubled.period * context_.size());
    }
  }
}

// The new branch leaves along the null vector that is normal to the old one. A doubling is a branch point of
// the orbit run through twice.
void Branches::switch_at(const Event& event, int switches) {
  const bool doubles = event.kind == Kind::period_doubling;
  const int period = (doubles ? 2 : 1) * event.orbit.period;
  if (period > longest_period_) return;
  const int points = event.orbit.period * context_.size();
  const Vector u = doubles ? twice(event.orbit.u, points) : event.orbit.u;
  const Vector tangent = doubles ? twice(event.tangent, points) : event.tangent;
  OrbitProblem problem(context_, {period, equilibria::Pins(event.orbit.pins.size()), moving_});
  const Vector scale = problem.scale(u);
  const Vector along = continuation::normal_to(tangent, scale);

  Vector direction = generic_direction(scale);
  bool solvable = tangent_at(problem, u + beside_singularity * tangent, along).has_value();
  for (int round = 0; round < 2 && solvable; ++round) {
    direction.tail(u.size() - period * context_.size()).setZero();
    problem.solve(direction);
    direction /= continuation::scaled_norm(direction, scale);
    solvable = direction.allFinite();
  }
  bool reached = false;
  bool degenerate = false;
  for (const double side : {1.0, -1.0}) {
    double too_near = 0;  // Nearer still, only rounding can move the multiplier.
    for (const double offset : switching_offsets) {
      if (!solvable || (doubles && reached)) break;
      if (offset < too_near) continue;
      const auto solved = correct(problem, u + side * offset * direction,
                                  continuation::normal_to(direction, scale), scale, orbit_corrector);
      if (!solved) continue;
      const Vector& found = solved->point.u;
      const double departure = distance_to(context_.multipliers(period, found), 1);
      if (departure <= singular_multiplier) too_near = offset;
      if (departure <= singular_multiplier || departure > largest_departure) continue;
      waiting_.emplace_back(
          context_.orbit_of(context_.visit(period, found), context_.parameters(period, found)), switches);
      reached = true;
      break;
    }
    degenerate = degenerate || too_near > 0;
  }
  if (reached) return;
  const std::string place =
      fmt::format("the {} point at {}", to_string(published_kind(event.kind, event.orbit.period)),
                  context_.study.describe(event.solution.parameters));
  if (degenerate) {
    notes_.push_back(place + " is degenerate: its orbits form a continuum at that one value");
  } else if (event.solution.unstable != 0 && period > 1) {
    notes_.push_back("no branch was followed from " + place + ", where the orbit is already unstable");
  } else {
    warnings_.push_back("no branch could be started from " + place);
  }
}

std::vector<Branches::Solved> Branches::orbits_at(double value, bool with_unstable_fixed_points) const {
  std::vector<Solved> found;
  for (std::size_t k = 0; k < traces_.size(); ++k) {
    const Trace& trace = traces_[k];
    for (const auto& [guess, row] : passages(context_, trace, moving_, value)) {
      const bool stable = trace.rows[row].unstable == 0 && trace.rows[row + 1].unstable == 0;
      if (!stable && !(with_unstable_fixed_points && guess.period == 1)) continue;
      const std::optional<Orbit> solved = solve_orbit(context_, guess);
      if (!solved || context_.with_least_period(*solved).period != guess.period) continue;
      const auto is_same = [&](const Solved& other) {
        return context_.distance(other.orbit, *solved) <= same_orbit;
      };
      if (std::ranges::none_of(found, is_same)) found.push_back({*solved, k});
    }
  }
  return found;
}

}  // namespace taufold::maps

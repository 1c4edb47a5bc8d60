#include "maps/tracer.hpp"

#include <algorithm>
#include <cmath>

namespace taufold::maps {
namespace {

using continuation::Arc;
using continuation::ArcPoint;
using continuation::scaled_norm;

// A step aims at movement(multipliers) = aimed_movement, and is retried beyond twice that.
constexpr double aimed_movement = 0.2;
// A step of scaled length <= shortest_retried is taken whatever its multipliers do.
constexpr double shortest_retried = 1e-9;
// Two crossings that undo one another are looked for down to steps of this length.
constexpr double shortest_graze = 2e-5;
// The bend of ln |mu| over a step is rounding if it is <= least_bend.
constexpr double least_bend = 1e-7;
// A border between pieces is located to this scaled length.
constexpr double border_accuracy = 1e-7;
// A critical multiplier is real if |Im mu| <= real_multiplier: the error of a double one.
constexpr double real_multiplier = 1e-5;
// Crossings whose positions differ by <= same_crossing are one.
constexpr double same_crossing = 1e-8;
// An orbit has reached half its period if its halves differ by <= collapsed_share of what they did a step
// before.
constexpr double collapsed_share = 0.02;
// The last step before that ends this far from it, where the multiplier that tends to 1 still has a side.
constexpr double collapse_gap = 1e-3;
// Moore's unfolding is zero on a true curve of branch points: |beta| <= true_branch * the size of the states.
constexpr double true_branch = 1e-7;
// A branch that stalls has reached the end of a range within this share of it, or else a pole of the map if a
// multiplier exceeds pole_modulus.
constexpr double singular_end = 1e-5;
constexpr double pole_modulus = 1e5;
constexpr int most_steps_one_way = 5000;
constexpr int outline_chords = 4;  // To a step.

void append_reversed(Trace& trace, Trace back) {
  trace.nodes.insert(trace.nodes.begin(), back.nodes.rbegin(), back.nodes.rend() - 1);
  trace.rows.insert(trace.rows.begin(), back.rows.rbegin(), back.rows.rend() - 1);
  trace.events.insert(trace.events.begin(), back.events.rbegin(), back.events.rend());
  trace.ends[0] = back.ends[1];
  std::ranges::move(back.junctions, std::back_inserter(trace.junctions));
  std::ranges::move(back.borders, std::back_inserter(trace.borders));
  std::ranges::move(back.outlines, std::back_inserter(trace.outlines));
}

}  // namespace

Kind published_kind(Kind kind, int period) {
  if (period == 1) return kind;
  return kind == Kind::fold ? Kind::cycle_fold : kind == Kind::branch ? Kind::cycle_branch : kind;
}

Trace Tracer::trace(const continuation::Point& start) {
  const Orbit first = problem_.orbit_at(start.u);
  Trace whole = follow_one_way(start);
  if (whole.ends[1] == End::closed) {
    whole.ends[0] = End::closed;
  } else {
    continuation::Point back{start.u, -start.tangent};
    problem_.adapt(back);
    append_reversed(whole, follow_one_way(back));
  }
  for (const curves::Mark& mark : context_.study.marks) {
    if (context_.parameters(first)[mark.parameter] == mark.value)
      whole.events.push_back({Kind::mark, first, start.tangent, row_at(start.u)});
  }
  return whole;
}

Trace Tracer::follow_one_way(const continuation::Point& start) {
  way_ = {.family = problem_.family()};
  origin_ = last_ = start;
  add_row(start.u, row_at(start.u));
  way_.ends[1] = drive(*this, start, {.cancelled = [this] { return context_.study.cancelled(); }});
  return std::move(way_);
}

continuation::FollowOptions Tracer::follow_options() const {
  return {.max_step = 0.03,
          .max_steps = static_cast<int>(context_.study.allowance(most_steps_one_way)) + 1,
          .stop_at_jump = true,
          .corrector = orbit_corrector};
}

void Tracer::add_row(const Vector& u, Solution row) {
  way_.nodes.push_back(problem_.orbit_at(u).u);
  way_.rows.push_back(std::move(row));
}

std::vector<double> Tracer::pieces(const Vector& u) {
  std::vector<double> all;
  const std::span<const double> points = context_.visit(period(), u);
  for (int j = 0; j < period() && context_.map.is_piecewise(); ++j) {
    for (const double value : context_.map.piece(points.subspan(j * context_.size(), context_.size())))
      all.push_back(std::isnan(value) ? 0.5 : value);
  }
  return all;
}

void Tracer::note_border(const continuation::Point& before, const continuation::Point& after) {
  const int moving = problem_.index_of(problem_.family().moving);
  const bool turns = before.tangent[moving] * after.tangent[moving] < 0;
  if (!turns && count_unstable(free_multipliers(before.u)) == count_unstable(free_multipliers(after.u)))
    return;
  const std::span<const double> values = context_.parameters(period(), after.u);
  way_.borders.emplace_back(values.begin(), values.end());
}

// There the difference between the orbit's two halves passes through zero, and the branch would run back.
bool Tracer::cut_at_half_period(Arc& arc) {
  if (period() % 2 != 0) return false;
  const auto split = [&](const Vector& u) -> Vector {
    return (context_.aligned(period(), u, period() / 2, u) - u).cwiseQuotient(arc.scale());
  };
  const Vector before = split(arc.start().u);
  if (!(before.dot(split(arc.end().u)) <= 0)) return false;
  const auto along = [&](double s) { return before.dot(split(arc.interpolate(s).u)); };
  const double position =
      continuation::bracketed_zero(along, 0, arc.length(), along(0), along(arc.length()), shortest_retried);
  const Vector u = arc.interpolate(position).u;
  if (split(u).norm() > collapsed_share * std::max(before.norm(), arc.length())) return false;
  half_period_ = 0.5 * (u + context_.aligned(period(), u, period() / 2, u));
  const bool is_there = position <= 2 * collapse_gap &&
                        distance_to(context_.multipliers(period(), arc.start().u), 1) <= aimed_movement;
  arc.shorten_to(is_there ? arc.start() : arc.at(position - std::min(collapse_gap, position / 2)));
  return true;
}

std::optional<End> Tracer::cut_at_natural_end(Arc& arc) {
  std::optional<End> end;
  const auto margin = [&](const continuation::Point& point) {
    const std::span<const double> points = context_.visit(period(), point.u);
    double least = INFINITY;
    for (int j = 0; j < period(); ++j)
      least = std::min(least, context_.map.margin(points.subspan(j * context_.size(), context_.size())));
    return least;
  };
  if (margin(arc.end()) < 0 && !context_.contains(problem_.orbit_at(arc.end().u))) {
    arc.shorten_to(arc.zero_between(margin, arc.start(), arc.end()).value_or(arc.start()));
    return End::domain;
  }
  if (cut_at_half_period(arc)) return End::joined;
  // The engine knows only a return to the very same unknowns.
  for (int shift = context_.map.has_angles() ? 0 : 1; shift < period() && way_.nodes.size() > 2; ++shift) {
    if (const auto back = arc.meets(context_.aligned(period(), origin_.u, shift, arc.end().u))) {
      arc.shorten_to(*back);
      end = End::closed;
    }
  }
  for (int k = 0; k < period() * context_.size(); ++k) {
    const Coordinate& coordinate = context_.map.coordinate(k % context_.size());
    const double value = arc.end().u[k];
    if (!coordinate.turn && std::abs(value) > context_.initial.escape_bounds[coordinate.state] &&
        value * arc.end().tangent[k] > 0)
      end = End::unbounded;
  }
  const std::optional<End> own = own_end(arc);
  return own ? own : end;
}

// Whether some ln |mu| bends towards zero by so much that it may have crossed and come back.
bool Tracer::may_graze(const Arc& arc, const Multipliers& before, const Multipliers& after) {
  const int moving = problem_.index_of(problem_.family().moving);
  const bool turns = arc.start().tangent[moving] * arc.end().tangent[moving] < 0;
  const Multipliers middle = free_multipliers(arc.interpolate(arc.length() / 2).u);
  for (std::size_t rank = 0; rank < std::min({before.size(), middle.size(), after.size()}); ++rank) {
    // At a pitchfork a multiplier touches 1 as the branch turns.
    if (turns && std::abs(middle[rank] - 1.0) < aimed_movement) continue;
    const double a = growth(before[rank]);
    const double b = growth(after[rank]);
    const double bend = std::copysign(1, a) * ((a + b) / 2 - growth(middle[rank]));
    const double clearance = std::min(std::abs(a), std::abs(b));
    if (a * b > 0 && bend > least_bend && clearance > on_circle && bend > clearance / 2) return true;
  }
  return false;
}

// The modulus of each rank is continuous along the arc, whichever multiplier has it.
std::vector<Tracer::Crossing> Tracer::find_crossings(const Arc& arc, const Multipliers& before,
                                                     const Multipliers& after) {
  std::vector<Crossing> found;
  for (std::size_t rank = 0; rank < std::min(before.size(), after.size()); ++rank) {
    const double a = growth(before[rank]);
    const double b = growth(after[rank]);
    if ((a > on_circle) == (b > on_circle)) continue;
    // In a map that preserves area, multipliers leave the circle after resting on it.
    const double level = std::min(a, b) < -on_circle ? 0 : on_circle;
    const auto test = [&](const continuation::Point& point) {
      const Multipliers all = free_multipliers(point.u);
      return rank < all.size() ? growth(all[rank]) - level : NAN;
    };
    ArcPoint point = arc.locate(test, arc.start(), a - level, arc.end(), b - level);
    // A range often ends exactly at a bifurcation, as where a rate is zero.
    const ArcPoint& resting = a < b ? arc.start() : arc.end();
    if (level > 0 && std::abs(point.position - resting.position) <= same_crossing) point = resting;
    const Multipliers there = free_multipliers(point.u);
    if (rank >= there.size()) continue;
    Complex multiplier = std::polar(1.0, std::abs(std::arg(there[rank])));
    if (multiplier.imag() <= real_multiplier) multiplier = std::copysign(1.0, multiplier.real());
    const auto twin = std::ranges::find_if(found, [&](const Crossing& other) {
      return std::abs(other.point.position - point.position) <= same_crossing &&
             std::abs(other.multiplier - multiplier) <= real_multiplier;
    });
    const int count = multiplier.imag() == 0 ? 1 : 2;
    if (twin != found.end()) {
      twin->count += count;
    } else {
      found.push_back({point, multiplier, count});
    }
    rank += count - 1;
  }
  return found;
}

void Tracer::add_marks(const Arc& arc) {
  const Family& family = problem_.family();
  for (const curves::Mark& mark : context_.study.marks) {
    if (!family.condition && mark.parameter != family.moving) continue;
    for (const ArcPoint& point : arc.passes(problem_.index_of(mark.parameter), mark.value))
      stops_.push_back({point, row_at(point.u), Kind::mark});
  }
}

curves::Review Tracer::review(Arc& arc) {
  stops_.clear();
  half_period_.reset();
  ending_.reset();
  movement_ = 0;
  if (problem_.is_unfolded() &&
      std::abs(arc.end().u[arc.end().u.size() - 1]) > true_branch * context_.size_of(0))
    return curves::Review::ends(End::stalled);
  crosses_border_ = pieces(arc.start().u) != pieces(arc.end().u);
  if (crosses_border_) return arc.length() > border_accuracy ? curves::Review::retry() : curves::Review{};

  const bool may_retry = arc.length() > shortest_retried;
  const Multipliers whole_before = context_.multipliers(period(), arc.start().u);
  movement_ = movement(whole_before, context_.multipliers(period(), arc.end().u));
  if (may_retry && movement_ > 2 * aimed_movement) return curves::Review::retry();
  ending_ = cut_at_natural_end(arc);
  if (may_retry && half_period_ &&
      distance_to(context_.multipliers(period(), arc.end().u), 1) > aimed_movement)
    return curves::Review::retry();
  if (arc.length() <= 0) return {};

  const Multipliers before = free_multipliers(arc.start().u);
  const Multipliers after = free_multipliers(arc.end().u);
  if (arc.length() > shortest_graze && may_graze(arc, before, after)) return curves::Review::retry();
  const std::vector<Crossing> crossings = find_crossings(arc, before, after);
  // A multiplier that leaves may hide one that enters, but not from the count of those beyond 1 or -1.
  for (const double side : {1.0, -1.0}) {
    const auto beyond = [&](Complex z) {
      return z.imag() == 0 && side * z.real() > 0 && growth(z) > on_circle;
    };
    auto count = std::ranges::count_if(before, beyond) + std::ranges::count_if(after, beyond);
    for (const Crossing& crossing : crossings) count += crossing.multiplier == side ? crossing.count : 0;
    if (count % 2 != 0 && arc.length() > border_accuracy && before.size() == after.size())
      return curves::Review::retry();
  }
  const bool clear = find_stops(arc, crossings);
  add_marks(arc);
  if (arc.length() > border_accuracy && (!clear || !arc.reliable())) return curves::Review::retry();
  return {};
}

void Tracer::add_outline(const Arc& arc) {
  const auto place = [&](const Vector& u) {
    return std::array{u[problem_.index_of(0)], u[problem_.index_of(1)]};
  };
  if (way_.outlines.empty()) way_.outlines.push_back({place(arc.start().u)});
  double from = 0;
  const auto reach = [&](const ArcPoint& to) {
    for (int chord = 1; chord < outline_chords && to.position > from; ++chord)
      way_.outlines.back().push_back(
          place(arc.interpolate(std::lerp(from, to.position, 1.0 * chord / outline_chords)).u));
    way_.outlines.back().push_back(place(to.u));
    from = to.position;
  };
  for (const Stop& stop : stops_) {
    reach(stop.point);
    way_.outlines.push_back({place(stop.point.u)});
  }
  reach(arc.end());
  if (half_period_) way_.outlines.back().push_back(place(*half_period_));
}

std::optional<End> Tracer::record(Arc& arc) {
  if (pieces(last_.u) != pieces(arc.start().u)) {
    note_border(last_, arc.start());
    add_row(arc.start().u, row_at(arc.start().u));
  }
  if (crosses_border_) note_border(arc.start(), arc.end());
  std::ranges::stable_sort(stops_, {}, [](const Stop& stop) { return stop.point.position; });
  if (problem_.family().condition) add_outline(arc);
  for (Stop& stop : stops_) {
    if (stop.kind) {
      way_.events.push_back({*stop.kind, problem_.orbit_at(stop.point.u), stop.point.tangent, stop.row,
                             stop.multiplier, stop.watched});
    }
    add_row(stop.point.u, std::move(stop.row));
  }
  if (arc.length() > 0 && (stops_.empty() || stops_.back().point.position < arc.length()))
    add_row(arc.end().u, row_at(arc.end().u));
  last_ = {arc.end().u, arc.end().tangent};
  if (half_period_) {
    Solution row = context_.describe(period(), *half_period_);
    row.unstable = way_.rows.back().unstable;
    add_row(*half_period_, std::move(row));
    way_.junctions.push_back(context_.with_least_period(problem_.orbit_at(*half_period_)));
  }
  return ending_;
}

double Tracer::next_step(const Arc& arc) {
  return movement_ > 0 && arc.length() > shortest_retried ? arc.length() * aimed_movement / movement_
                                                          : INFINITY;
}

End Tracer::explain(const continuation::Summary& summary) {
  const std::span<const double> values = context_.parameters(period(), last_.u);
  if (summary.reason == continuation::Stop::closed) return End::closed;
  if (summary.reason == continuation::Stop::step_limit) return End::limit;
  if (summary.bound) {
    if (summary.bound->index >= problem_.index_of(0)) return End::range;
    Orbit on_face = context_.orbit_of(context_.visit(period(), last_.u), values);
    if (on_face.pins != problem_.family().pins) way_.junctions.push_back(context_.with_least_period(on_face));
    return End::domain;
  }
  // A branch may end on a border, with nothing of its period beyond.
  if (pieces(last_.u + 10 * border_accuracy * last_.tangent) !=
      pieces(last_.u - 10 * border_accuracy * last_.tangent)) {
    way_.borders.emplace_back(values.begin(), values.end());
    return End::domain;
  }
  if (summary.reason == continuation::Stop::undefined) return End::domain;
  // A map is often singular at the end of a range, as where a rate is zero.
  const Family& family = problem_.family();
  for (int k = 0; k < std::ssize(values); ++k) {
    const curves::Study& study = context_.study;
    if ((family.condition || k == family.moving) &&
        curves::end_near(study.settings.vary[k], study.core[k], values[k], singular_end))
      return End::range;
  }
  const Multipliers last = context_.multipliers(period(), last_.u);
  return period() == 1 && (last.empty() || std::abs(last.front()) > pole_modulus) ? End::domain
                                                                                  : End::stalled;
}

}  // namespace taufold::maps

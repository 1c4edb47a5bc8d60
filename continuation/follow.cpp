#include "continuation/follow.hpp"

#include <algorithm>
#include <cmath>

#include "continuation/corner.hpp"

namespace taufold::continuation {
namespace {

// A point this far beyond a bound, in scaled length, still runs along it.
constexpr double bound_slack = 1e-11;
// If a step this short fails, a corner of a piecewise smooth F is looked for.
constexpr double corner_step = 3e-7;
// A step this short is taken however it bends, but only so many times before the steps grow long again.
constexpr double blind_step = 1e-8;
constexpr int most_blind_steps = 100;
// From a point on a bound the curve leaves at once if its scaled speed outwards exceeds this. A slower one
// may be running along the bound.
constexpr double leaving_speed = 1e-6;
// While step < recovering_share * max_step it may grow fourfold, to get away from a hard place quickly.
constexpr double recovering_share = 1e-3;
// A corner closes a loop if it is within corner_coincidence of the origin, after more than shortest_loop.
constexpr double corner_coincidence = 1e-7;
constexpr double shortest_loop = 1e-3;
// An arc shorter than this is rounding error, and has no direction.
constexpr double shortest_arc = 1e-13;
// A curve that cannot go on has met the end of F's domain if F is undefined this far ahead.
constexpr double undefined_reach = 1e-6;

// A corrected step, with its difficulty: 1 is what the step control aims at.
struct Trial {
  Point end;
  double difficulty;
};

// Pseudo-arclength continuation: a predictor of second order, Newton's method normal to the tangent, and a
// step chosen from the tangent's turn and Newton's contraction. See docs/methods/continuation.md.
class Follower {
 public:
  Follower(Problem& problem, Point start, const FollowOptions& options)
      : problem_(problem),
        options_(options),
        origin_(start),
        point_(std::move(start)),
        step_(options.first_step) {
    measure();
  }

  Summary run(const Observer& observer) {
    while (steps_ < options_.max_steps) {
      if (leaving_bound()) return finish(Stop::bound);
      if (step_ < options_.min_step || blind_steps_ > most_blind_steps) return finish(stall_reason());

      const std::optional<Trial> trial = try_step();
      if (!trial) {
        if (const std::optional<Stop> reason = recover(observer)) return finish(*reason);
        continue;
      }
      Arc arc(problem_, point_, trial->end, scale_, options_.corrector);
      const std::optional<Stop> last = cut(arc);
      if (!arc.reliable() && step_ > blind_step) {
        step_ *= 0.5;
        continue;
      }
      if (last && arc.length() <= 0) return finish(*last);

      const Verdict verdict = observer(arc);
      if (verdict.action == Verdict::Action::retry_shorter) {
        step_ = std::min(0.5 * arc.length(), verdict.next_step);
        continue;
      }
      ++steps_;
      travelled_ += arc.length();
      if (verdict.action == Verdict::Action::stop) return finish(Stop::observer);
      if (last) return finish(*last);

      choose_step(*trial, verdict);
      if (!advance(arc)) return finish(Stop::stalled);
    }
    return finish(Stop::step_limit);
  }

 private:
  Summary finish(Stop reason) {
    summary_.reason = reason;
    if (reason != Stop::bound) summary_.bound.reset();
    return summary_;
  }

  void measure() {
    scale_ = problem_.scale(point_.u);
    bounds_ = problem_.bounds();
    point_.tangent /= scaled_norm(point_.tangent, scale_);
  }

  bool leaving_bound() {
    for (const Bound& bound : bounds_) {
      const double value = point_.u[bound.index];
      const double speed = point_.tangent[bound.index] / scale_[bound.index];
      if ((value <= bound.low && speed < -leaving_speed) || (value >= bound.high && speed > leaving_speed)) {
        summary_.bound = bound;
        return true;
      }
    }
    return false;
  }

  Vector predict() const {
    Vector guess = point_.u + step_ * point_.tangent;
    if (curvature_.size() == guess.size()) guess += 0.5 * step_ * step_ * curvature_;
    return guess;
  }

  std::optional<Trial> try_step() {
    const Vector normal = normal_to(point_.tangent, scale_);
    auto correction = correct(problem_, predict(), normal, scale_, options_.corrector);
    if (!correction) correction = land_on_bound(normal);
    if (!correction) return {};

    // On a smooth arc the chord is the mean of the two tangents. If it is not, the corrector has jumped to
    // another curve or over a bend.
    const Point& end = correction->point;
    const double length = normal.dot(end.u - point_.u);
    if (!(length > 0) || length > 3 * step_) return {};
    const double turn = scaled_norm(end.tangent - point_.tangent, scale_);
    const double skew =
        scaled_norm((end.u - point_.u) / length - 0.5 * (end.tangent + point_.tangent), scale_);
    const double bend = std::max(turn, 6 * std::max(0.0, skew - options_.corrector.noise / length));
    if (!(bend <= 2.5 * options_.turn)) {
      const bool leaps = scaled_norm(end.u - point_.u, scale_) > 100 * options_.corrector.noise;
      if (step_ > blind_step || (leaps && options_.stop_at_jump)) return {};
      ++blind_steps_;
    }
    if (step_ > 1e4 * blind_step) blind_steps_ = 0;
    return Trial{end,
                 std::max(bend / options_.turn, std::sqrt(correction->contraction / options_.contraction))};
  }

  // F may be undefined beyond a bound, so that no step can cross it: aim at the bound itself.
  std::optional<Correction> land_on_bound(const Vector& normal) {
    double nearest = 1.5 * step_;
    std::optional<std::pair<int, double>> target;
    for (const Bound& bound : bounds_) {
      const double speed = point_.tangent[bound.index];
      const double edge = speed > 0 ? bound.high : bound.low;
      const double distance = (edge - point_.u[bound.index]) / speed;
      if (distance > 0 && distance < nearest) {
        nearest = distance;
        target = {bound.index, edge};
      }
    }
    if (!target) return {};
    Vector guess = point_.u + 1.5 * step_ * point_.tangent;
    Vector f(guess.size());
    if (problem_.residual(guess, f)) return {};

    guess = point_.u + nearest * point_.tangent;
    guess[target->first] = target->second;
    auto landed = correct_holding(problem_, guess, target->first, options_.corrector);
    if (landed) landed->point.tangent /= normal.dot(landed->point.tangent);
    return landed;
  }

  // Ends the arc where it first leaves the bounds or returns to the origin. Of bounds that are reached
  // together, the first listed is the reason.
  std::optional<Stop> cut(Arc& arc) {
    std::optional<Stop> reason;
    for (const Bound& bound : bounds_) {
      for (const double outward : {-1.0, 1.0}) {
        const auto exit = exit_through(arc, bound.index, outward < 0 ? bound.low : bound.high, outward);
        if (!exit || (reason && exit->position > arc.length() - same_position)) continue;
        arc.shorten_to(*exit);
        summary_.bound = bound;
        reason = Stop::bound;
      }
    }
    if (options_.detect_loop && steps_ >= 2 && arc.length() > 0) {
      auto back = arc.meets(origin_.u);
      if (back && parallel(back->tangent, origin_.tangent)) {
        back->u = origin_.u;
        arc.shorten_to(*back);
        return Stop::closed;
      }
    }
    return reason;
  }

  std::optional<ArcPoint> exit_through(const Arc& arc, int index, double edge, double outward) const {
    if (!std::isfinite(edge) || arc.length() <= 0) return {};
    const double slack = bound_slack * scale_[index];
    const double start_excess = outward * (arc.start().u[index] - edge);
    const double end_excess = outward * (arc.end().u[index] - edge);
    if (start_excess < -slack || end_excess > slack) {
      for (const ArcPoint& pass : arc.passes(index, edge)) {
        if (outward * pass.tangent[index] >= 0 || end_excess >= 0) return pass;
      }
    }
    if (end_excess > slack) return arc.start();
    return {};
  }

  bool parallel(const Vector& a, const Vector& b) const {
    return normal_to(a, scale_).dot(b) > 0.99 * scaled_norm(a, scale_) * scaled_norm(b, scale_);
  }

  void choose_step(const Trial& trial, const Verdict& verdict) {
    const double growth =
        std::clamp(1 / trial.difficulty, 0.5, step_ < recovering_share * options_.max_step ? 4.0 : 2.0);
    step_ =
        std::min({step_ * growth, options_.max_step, std::max(verdict.next_step, 10 * options_.min_step)});
  }

  bool advance(const Arc& arc) {
    Vector previous_tangent = std::move(point_.tangent);
    point_ = {arc.end().u, arc.end().tangent};
    if (problem_.adapt(point_)) {
      measure();
      curvature_.resize(0);
      auto corrected =
          correct(problem_, point_.u, normal_to(point_.tangent, scale_), scale_, options_.corrector);
      if (!corrected) return false;
      point_ = std::move(corrected->point);
      measure();
      return true;
    }
    measure();
    // d(tangent)/ds in the new scale, for a predictor of second order.
    const double stretch = scaled_norm(previous_tangent, scale_);
    curvature_ = (point_.tangent - previous_tangent / stretch) / (arc.length() * stretch);
    if (arc.length() <= 4 * blind_step) curvature_.resize(0);
    return true;
  }

  // After a failed step: shortens it, or passes the corner that is in its way. Returns any reason to stop.
  std::optional<Stop> recover(const Observer& observer) {
    std::optional<Corner> corner;
    if (step_ <= corner_step && steps_ != corner_sought_at_) {
      corner_sought_at_ = steps_;
      corner = corner_ahead(problem_, point_, scale_);
    }
    if (!corner || (!corner->after && !options_.stop_at_jump)) {
      step_ *= 0.35;
      return {};
    }
    if (const std::optional<Stop> reason = step_up_to(corner->before, observer)) return reason;
    if (!corner->after) return Stop::undefined;
    // No arc passes through an origin that is itself the corner.
    if (options_.detect_loop && travelled_ > shortest_loop &&
        scaled_norm(corner->before.u - origin_.u, scale_) < corner_coincidence)
      return Stop::closed;
    point_ = std::move(*corner->after);
    measure();
    curvature_.resize(0);
    step_ = 30 * corner_step;
    ++steps_;
    return {};
  }

  // The step is too short to be retried.
  std::optional<Stop> step_up_to(const Point& end, const Observer& observer) {
    if (normal_to(point_.tangent, scale_).dot(end.u - point_.u) < shortest_arc) return {};
    tangent_at(problem_, end.u, normal_to(point_.tangent, scale_));
    Arc arc(problem_, point_, end, scale_, options_.corrector);
    const std::optional<Stop> last = cut(arc);
    if (arc.length() > 0 && observer(arc).action == Verdict::Action::stop) return Stop::observer;
    return last;
  }

  Stop stall_reason() {
    Vector f(point_.u.size());
    return problem_.residual(point_.u + undefined_reach * point_.tangent, f) ? Stop::stalled
                                                                             : Stop::undefined;
  }

  Problem& problem_;
  const FollowOptions& options_;
  const Point origin_;
  Point point_;
  double step_;
  Vector scale_;
  Vector curvature_;
  std::vector<Bound> bounds_;
  double travelled_ = 0;
  int steps_ = 0;
  int blind_steps_ = 0;
  int corner_sought_at_ = -1;
  Summary summary_;
};

}  // namespace

Summary follow(Problem& problem, Point start, const Observer& observer, const FollowOptions& options) {
  return Follower(problem, std::move(start), options).run(observer);
}

}  // namespace taufold::continuation

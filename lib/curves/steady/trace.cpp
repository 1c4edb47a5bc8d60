#include "curves/steady/trace.hpp"

#include <algorithm>
#include <cmath>

#include "curves/driver.hpp"
#include "curves/modes/mode_points.hpp"
#include "curves/steady/describe.hpp"
#include "curves/steady/diagnostics.hpp"
#include "curves/steady/hassard.hpp"
#include "curves/steady/kind.hpp"
#include "curves/steady/singular_points.hpp"
#include "curves/steady/step_checks.hpp"
#include "linalg/cancellation.hpp"

namespace taufold::curves {
namespace {

using continuation::Arc;

constexpr int most_retries = 12;
constexpr int most_crowded_steps = 6;  // That are retried, as they end among too many roots.
// Below this length, a shorter step will not explain the roots any better.
constexpr double shortest_retry = 1e-7;
// Nor is a step shortened below this because the linearisation strays inside it, as it may jump there.
constexpr double shortest_smooth = 1e-3;
// Special points within this scaled length of each other need no row between them.
constexpr double coincident = 1e-10;
// A stretch of an arc that is no longer than this is none.
constexpr double no_length = 1e-12;

// Follows one branch or curve of equilibria, first one way and then the other. It tracks the characteristic
// roots along each step, and leaves to the kind what they mean. See docs/methods/diagrams.md.
class Tracer final : public Follower {
 public:
  Tracer(const InitialEquilibria& initial, const Seed& seed, Detail detail)
      : context_(initial, seed), study_(initial.study), detail_(detail), trace_{seed.definition} {
    trace_.branch.kind = seed.definition.kind;
    tracking_.node_focus = study_.settings.node_focus && context_.is_branch();
  }

  TracedCurve run(const Seed& seed) {
    const std::optional<continuation::Point> start = context_.settle(seed);
    if (!start ||
        !context_.search.domain().contains(context_.search.steady(), context_.equilibrium(start->u)))
      return {};
    origin_ = {start->u,
               start->tangent / continuation::scaled_norm(start->tangent, context_.problem.scale(start->u))};
    if (detail_ != Detail::outline && has_too_many_roots(context_, origin_.u)) return beyond_limit();
    begins_at_branch_point_ = seed.tangent.size() > 0;
    const continuation::Point backward{origin_.u, -origin_.tangent};
    restart_tracking(origin_);
    const std::optional<spectrum::TrackedSpectrum> at_origin = tracked_;
    if (detail_ == Detail::full) record_points(marks_at(context_, {origin_, 0}));
    if (trace_.special_points.empty()) record_row(origin_.u);
    trace_.nodes.push_back(backward);

    trace_.branch.ends[0] = follow(backward);
    turn_around();
    tracked_ = at_origin;
    tracked_tangent_ = origin_.tangent;
    continuation::Point again = origin_;
    context_.problem.adapt(again);
    const std::array<std::size_t, 3> first_half{trace_.lengths.size(), trace_.branch.solutions.size(),
                                                trace_.special_points.size()};
    std::array<End, 2>& ends = trace_.branch.ends;
    ends[1] = ends[0] == End::closed ? End::closed : follow(origin_);
    if (ends[1] == End::closed && ends[0] != End::closed)
      drop_first_half(first_half[0], first_half[1], first_half[2]);
    rename_ends_at_full_turn(context_, trace_);
    if (std::ranges::count(ends, End::unbounded) == 0 || !context_.is_branch()) {
      for (Solution& row : trace_.branch.solutions) snap_to_box(row);
    }
    name_curve_mode(context_, trace_.branch);
    trace_.notes = diagnostics_.notes();
    trace_.warnings = diagnostics_.warnings();
    return std::move(trace_);
  }

 private:
  End follow(const continuation::Point& start) {
    after_special_ = begins_at_branch_point_;
    diagnostics_.restart_count(begins_at_branch_point_ ? nullptr : nearby());
    ending_.reset();
    const End end = drive(*this, start, {[this] { return study_.cancelled(); }});
    const Ending ending = ending_ && ending_->reason == end ? *ending_ : Ending{end};

    if (ending.last && ending.last->kind == Kind::bogdanov_takens) {
      record_points({*ending.last});
    } else if (ending.last && detail_ == Detail::full) {
      trace_.branch.solutions.push_back(describe(context_, *ending.last, nearby()));
    }
    if (std::optional<SpecialPoint> exit = exit_at(context_, ending, trace_.nodes))
      trace_.exits.push_back(std::move(*exit));
    // A model may be singular on the very end of a range.
    const bool singular = end == End::domain || end == End::stalled || ending.last;
    const Vector& last = ending.last ? ending.last->point.u : trace_.nodes.back().u;
    return singular && at_end_of_range(context_, last) ? End::range : end;
  }

  TracedCurve beyond_limit() {
    trace_.nodes = {origin_};
    trace_.branch.solutions = {describe_equilibrium(context_.problem.at(origin_.u), {})};
    trace_.branch.ends = {End::limit, End::limit};
    return std::move(trace_);
  }

  // A loop that touches the domain's edge may end there one way and close the other way.
  void drop_first_half(std::size_t steps, std::size_t rows, std::size_t special_points) {
    const auto drop = [](auto& items, std::size_t count) {
      items.erase(items.begin(), items.begin() + static_cast<std::ptrdiff_t>(count));
    };
    drop(trace_.nodes, steps);
    drop(trace_.lengths, steps);
    drop(trace_.branch.solutions, rows > 0 ? rows - 1 : 0);
    drop(trace_.special_points, special_points);
    trace_.branch.ends[0] = End::closed;
  }

  // A singular end on the edge of the box is reached only within rounding.
  void snap_to_box(Solution& row) const {
    for (std::size_t k = 0; k < row.parameters.size(); ++k) {
      double& value = row.parameters[k];
      value = end_near(study_.settings.vary[k], study_.core[k], value, parameter_rounding).value_or(value);
    }
  }

  void turn_around() {
    std::ranges::reverse(trace_.nodes);
    std::ranges::reverse(trace_.lengths);
    for (continuation::Point& node : trace_.nodes) node.tangent *= -1;
    std::ranges::reverse(trace_.branch.solutions);
    std::ranges::reverse(trace_.special_points);
  }

  continuation::Problem& problem() override { return context_.problem; }

  continuation::FollowOptions follow_options() const override {
    continuation::FollowOptions options = context_.follow_options();
    options.stop_at_jump = true;
    return options;
  }

  Review review(Arc& arc) override {
    if (arc.start().u != trace_.nodes.back().u) record_corner(arc.start());
    ending_ = cut_at_margin(context_, arc);
    if (ending_ && arc.length() <= no_length) return Review::ends(ending_->reason);
    if (!is_genuine(context_, arc.end().u)) return Review::ends(End::joined);

    const bool may_retry = arc.length() > shortest_retry && retries_ < most_retries;
    if (may_retry && has_jumped_to_face(context_, arc)) return retry();
    if (detail_ != Detail::outline && has_too_many_roots(context_, arc.end().u))
      return crowded_steps_++ < most_crowded_steps ? retry() : Review::ends(End::limit);
    step_ = track(arc);
    mode_step_ = modes_.track(arc);
    if (!mode_step_.trouble.empty() && mode_step_.partly_bounded && arc.length() > shortest_smooth)
      return Review::retry();
    const bool unresolved = step_ && !(step_->resolved && mode_step_.resolved) && !is_vertical(context_, arc);
    const bool loses_roots = tracked_ && !step_;
    if ((unresolved || loses_roots) && may_retry) return retry();
    found_.clear();
    if (detail_ != Detail::outline)
      found_ = find_events(context_, arc, nearby(), step_ ? &*step_ : nullptr, detail_, mode_step_.crossings);
    if (step_ && is_listed_branch() && hides_something(arc, found_, *step_)) return Review::retry();

    // On a face, and where branches meet, the equations are singular and there is nothing more exact to be
    // had.
    const Vector& end = arc.end().u;
    const bool inexact = !arc.reliable() && !touches_edge(context_, end);
    if (inexact && may_retry) return retry();
    if ((inexact || unresolved) && !touches_edge(context_, end) && !is_junction(context_, end)) {
      diagnostics_.caution(
          "the roots jump or are ill-conditioned, so special points may be missing or inexact", end);
    }
    return {};
  }

  std::optional<End> record(Arc& arc) override {
    if (step_ && (is_crowded(step_->end.spectrum) || (tracked_ && is_crowded(tracked_->spectrum))))
      diagnostics_.restart_count(nullptr);
    if (step_ && context_.is_branch()) diagnostics_.audit_count(arc, found_, *step_);
    next_step_ = std::min<double>(step_ ? step_->next_step : INFINITY, mode_step_.next_step);
    if (!mode_step_.trouble.empty()) {
      diagnostics_.caution(mode_step_.trouble + ", so special points may be missing",
                           arc.interpolate(arc.length() / 2).u);
    }
    std::ranges::copy(mode_step_.near_misses, std::back_inserter(trace_.near_misses));
    modes_.accept(arc, std::move(mode_step_));
    record_step(arc, std::move(found_), std::move(step_));
    if (!ending_)
      ending_ = natural_ending(context_, arc.end(), origin_.u, tracked_ ? tracked_->spectrum.unstable : 0);
    return ending_ ? std::optional(ending_->reason) : std::nullopt;
  }

  double next_step(const Arc& /*arc*/) override { return next_step_; }

  End explain(const continuation::Summary& summary) override {
    ending_ = engine_ending(context_, summary, trace_.nodes);
    if (summary.reason == continuation::Stop::undefined) {
      if (auto point = beyond_jump(context_, trace_.nodes.back()))
        trace_.beyond_jumps.push_back(std::move(*point));
    }
    return ending_->reason;
  }

  bool is_listed_branch() const { return detail_ == Detail::full && context_.is_branch(); }

  // Whether a shorter step would show more.
  bool hides_something(const Arc& arc, std::span<const SpecialPoint> special_points,
                       const spectrum::TrackedStep& step) {
    if (!tracked_) return false;
    if (arc.length() > shortest_smooth && strays_inside(context_, arc, tracked_->point, step.end.point))
      return true;
    if (!contradicts_step(context_, special_points, tracked_->spectrum, step)) return false;
    if (arc.length() <= shortest_retry) diagnostics_.caution(missing_point, arc.end().u);
    return arc.length() > shortest_retry;
  }

  // The derivatives jump at a corner, and the roots with them. It has a row for either side.
  void record_corner(const continuation::Point& after) {
    if (is_listed_branch()) {
      std::vector<Solution>& rows = trace_.branch.solutions;
      if (!after_special_)
        rows.back() = describe(context_, {Kind::equilibrium, {trace_.nodes.back()}}, nearby());
      const std::optional<int> before = rows.back().unstable;
      rows.push_back(describe(context_, {Kind::equilibrium, {after}}, nullptr));
      if (rows.back().unstable != before) diagnostics_.see_corner(rows.back().parameters.front());
    }
    trace_.lengths.push_back(context_.distance(trace_.nodes.back().u, after.u));
    trace_.nodes.push_back(after);
    restart_tracking(after);
    diagnostics_.restart_count(nullptr);
    after_special_ = false;
  }

  void record_step(const Arc& arc, std::vector<SpecialPoint> special_points,
                   std::optional<spectrum::TrackedStep> step) {
    retries_ = std::max(0, retries_ - 1);
    const bool ends_on_point =
        !special_points.empty() && special_points.back().point.position >= arc.length() - no_length;
    record_points(std::move(special_points), &arc);
    after_special_ = ends_on_point;
    if (detail_ == Detail::seeds && step) {
      find_near_misses(context_, arc, tracked_->spectrum, step->end.spectrum, trace_.near_misses);
    }
    if (is_listed_branch() && tracked_ && step)
      diagnostics_.see_step(arc, tracked_->spectrum, step->end.spectrum);
    tracked_.reset();
    if (step) tracked_ = std::move(step->end);
    tracked_tangent_ = arc.end().tangent;
    if (!ends_on_point) record_row(arc.end().u);
    const Vector& tangent = arc.end().tangent;
    trace_.nodes.push_back({arc.end().u, tangent / continuation::scaled_norm(tangent, arc.scale())});
    trace_.lengths.push_back(continuation::scaled_norm(arc.end().u - arc.start().u, arc.scale()));
  }

  Review retry() {
    ++retries_;
    return Review::retry();
  }

  void restart_tracking(const continuation::Point& point) {
    tracked_.reset();
    tracked_tangent_ = point.tangent;
    if (detail_ == Detail::outline) return;
    if (auto system = context_.path_point(point)) tracked_ = start_tracking(std::move(*system), tracking_);
  }

  std::optional<spectrum::TrackedStep> track(const Arc& arc) {
    if (const std::optional<double> factor = velocity_factor(arc, tracked_tangent_); factor && tracked_) {
      tracked_->rescale(*factor);
      tracked_tangent_ = arc.start().tangent;
    } else {
      restart_tracking(arc.start());
    }
    std::optional<spectrum::PathPoint> end = tracked_ ? context_.path_point(arc.end()) : std::nullopt;
    if (!end) return {};
    const spectrum::Path path = [&](double position) { return context_.path_point(arc.at(position)); };
    return track_roots(path, *tracked_, std::move(*end), arc.length(), tracking_);
  }

  const spectrum::Spectrum* nearby() const { return tracked_ ? &tracked_->spectrum : nullptr; }

  void record_row(const Vector& u) {
    if (detail_ != Detail::full) return;
    if (meets_face_at_end_of_range(context_, u)) return record_row_on_face(u);
    const spectrum::Spectrum unknown;
    const spectrum::Spectrum& spectrum = tracked_ ? tracked_->spectrum : unknown;
    Solution row = study_.system.space
                       ? describe_uniform_row(context_, u, spectrum, modes_.at(u))
                       : describe_equilibrium(context_.problem.at(u), spectrum, roots_in_a_row);
    if (!row.unstable && !(row.essential >= 1.0) && !is_crowded(spectrum)) {
      const bool at_limit = spectrum.limit != spectrum::Limit::none;
      const std::string cause = at_limit ? " (" + std::string(limit_text(spectrum.limit)) + ")" : "";
      diagnostics_.caution("the number of unstable roots is unknown" + cause, u);
    }
    trace_.estimated = trace_.estimated || spectrum.certainty == spectrum::Certainty::estimated;
    row.omega = context_.kind.frequency(context_, u);
    if (row.omega) add_hopf_coefficient(context_, u, context_.definition.mode, row);
    trace_.branch.solutions.push_back(std::move(row));
  }

  // It has a zero root, as a branch point has.
  void record_row_on_face(Vector u) {
    const equilibria::Domain& domain = context_.search.domain();
    for (int i = 0; i < context_.size(); ++i) u[i] = std::clamp(u[i], domain.lower()[i], domain.upper()[i]);
    const Vector tangent = Vector::Zero(u.size());
    trace_.branch.solutions.push_back(
        describe(context_, {Kind::branch, {{std::move(u), tangent}}}, nearby()));
  }

  // The critical roots of a special point do not count, so the stretch between two such points needs a row of
  // its own.
  void record_points(std::vector<SpecialPoint> special_points, const Arc* arc = nullptr) {
    std::optional<double> last_special;
    if (after_special_) last_special = 0;
    std::vector<Solution>& rows = trace_.branch.solutions;
    for (SpecialPoint& special : special_points) {
      if (detail_ == Detail::full) {
        const double position = special.point.position;
        if (arc && last_special && position > *last_special + coincident) {
          rows.push_back(
              describe(context_, {Kind::equilibrium, arc->at(0.5 * (position + *last_special))}, nearby()));
        }
        last_special = position;
        special.solution = describe(context_, stand_in(special, special_points), nearby());
        rows.push_back(special.solution);
      }
      trace_.special_points.push_back(special);
    }
  }

  // A mark that falls on a bifurcation is described as that is, with its roots on the axis.
  static SpecialPoint stand_in(const SpecialPoint& special, std::span<const SpecialPoint> all) {
    for (const SpecialPoint& other : all) {
      const bool together = std::abs(other.point.position - special.point.position) <= coincident;
      if (special.kind == Kind::mark && other.kind != Kind::mark && together)
        return {.kind = other.kind, .point = special.point, .root = other.root, .mode = other.mode};
    }
    return special;
  }

  CurveContext context_;
  const Study& study_;
  CurveDiagnostics diagnostics_{context_};
  Detail detail_;
  ModeTracker modes_{context_, detail_};
  spectrum::TrackingOptions tracking_;
  TracedCurve trace_;
  continuation::Point origin_;
  // At the last node, with derivatives along tracked_tangent_.
  std::optional<spectrum::TrackedSpectrum> tracked_;
  Vector tracked_tangent_;
  bool begins_at_branch_point_ = false;
  bool after_special_ = false;  // The last row is a special point.

  int retries_ = 0;
  int crowded_steps_ = 0;
  std::optional<Ending> ending_;

  // Of the step under review.
  std::optional<spectrum::TrackedStep> step_;
  ModeStep mode_step_;
  std::vector<SpecialPoint> found_;
  double next_step_ = 0;
};

// For a seed with too many roots to track. The curve is traced from where they are fewest; if they are too
// many even there, a listed branch is at least drawn.
TracedCurve trace_among_many_roots(const InitialEquilibria& initial, const Seed& seed, Detail detail,
                                   TracedCurve at_seed) {
  TracedCurve outline = Tracer(initial, seed, Detail::outline).run(seed);
  if (outline.nodes.size() < 3) return at_seed;
  CurveContext context(initial, seed);
  const auto crowding = [&](const continuation::Point& node) { return lag_in_time_scales(context, node.u); };
  const Vector& best =
      std::ranges::min_element(outline.nodes.begin() + 1, outline.nodes.end() - 1, {}, crowding)->u;
  if (const Seed other{seed.definition, best}; !has_too_many_roots(context, best))
    return Tracer(initial, other, detail).run(other);
  if (detail != Detail::full || !context.is_branch()) return at_seed;
  outline.branch.solutions.clear();
  for (const continuation::Point& node : outline.nodes)
    outline.branch.solutions.push_back(describe_equilibrium(context.problem.at(node.u), {}));
  outline.warnings = {"it has too many roots to track, so its stability and special points are unknown"};
  return outline;
}

}  // namespace

TracedCurve trace(const InitialEquilibria& initial, const Seed& seed, Detail detail) {
  TracedCurve traced;
  const auto task = [&] {
    traced = Tracer(initial, seed, detail).run(seed);
    if (traced.nodes.size() == 1 && traced.branch.ends[0] == End::limit && detail != Detail::outline)
      traced = trace_among_many_roots(initial, seed, detail, std::move(traced));
  };
  linalg::unless_cancelled([&] { return initial.study.cancelled(); }, task);
  return traced;
}

bool covers(const TracedCurve& known, CurveContext& context, const Vector& u) {
  const CurveDefinition& a = known.definition;
  const CurveDefinition& b = context.definition;
  const bool alike = a.kind == b.kind && a.pins == b.pins && a.block.has_value() == b.block.has_value() &&
                     a.level.of == b.level.of && a.level.index == b.level.index && a.mode == b.mode;
  return alike && context.lies_on(known.nodes, u);
}

}  // namespace taufold::curves

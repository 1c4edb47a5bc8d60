#include "diagram/tracing/trace.hpp"

#include <algorithm>
#include <cmath>

#include "diagram/tracing/describe.hpp"
#include "diagram/tracing/ends.hpp"
#include "diagram/tracing/events.hpp"
#include "diagram/tracing/remarks.hpp"
#include "diagram/tracing/singular_points.hpp"
#include "diagram/tracing/step_checks.hpp"

namespace taufold::diagram {
namespace {

using continuation::Arc;
using continuation::Verdict;

constexpr int most_retries = 12;
// Below this length, a shorter step will not explain the roots any better.
constexpr double shortest_retry = 1e-7;
// Nor is a step shortened below this because the linearisation strays inside it, as it may jump there.
constexpr double shortest_smooth = 1e-3;
constexpr double coincident = 1e-10;

// Watches one branch or curve as the engine follows it, first one way and then the other.
class Tracer {
 public:
  Tracer(const Survey& survey, const Seed& seed, Detail detail)
      : locus_(survey, seed), study_(survey.study), detail_(detail), trace_{seed.definition} {
    trace_.branch.kind = seed.definition.kind;
    tracking_.node_focus = study_.settings.node_focus && seed.definition.kind == Kind::equilibrium;
  }

  Trace run(const Seed& seed) {
    const std::optional<continuation::Point> start = locus_.settle(seed);
    if (!start || !locus_.search.domain().contains(locus_.search.steady(), locus_.equilibrium(start->u)))
      return {};
    origin_ = {start->u,
               start->tangent / continuation::scaled_norm(start->tangent, locus_.problem.scale(start->u))};
    if (detail_ != Detail::outline && has_too_many_roots(locus_, origin_.u)) return beyond_limit();
    begins_at_branch_point_ = seed.tangent.size() > 0;
    const continuation::Point backward{origin_.u, -origin_.tangent};
    restart_tracking(origin_);
    const std::optional<spectrum::Waypoint> at_origin = waypoint_;
    if (detail_ == Detail::full) record_findings(marks_at(locus_, {origin_, 0}));
    if (trace_.findings.empty()) record_row(origin_.u);
    trace_.nodes.push_back(backward);

    trace_.branch.ends[0] = follow(backward);
    turn_around();
    waypoint_ = at_origin;
    waypoint_tangent_ = origin_.tangent;
    continuation::Point again = origin_;
    locus_.problem.adapt(again);
    const std::array<std::size_t, 3> first_half{trace_.lengths.size(), trace_.branch.solutions.size(),
                                                trace_.findings.size()};
    std::array<End, 2>& ends = trace_.branch.ends;
    ends[1] = ends[0] == End::closed ? End::closed : follow(origin_);
    if (ends[1] == End::closed && ends[0] != End::closed)
      drop_first_half(first_half[0], first_half[1], first_half[2]);
    rename_ends_at_full_turn(locus_, trace_);
    if (std::ranges::count(ends, End::unbounded) == 0 || trace_.branch.kind != Kind::equilibrium) {
      for (Solution& row : trace_.branch.solutions) snap_to_box(row);
    }
    trace_.notes = remarks_.notes();
    trace_.warnings = remarks_.warnings();
    return std::move(trace_);
  }

 private:
  End follow(const continuation::Point& start) {
    after_special_ = begins_at_branch_point_;
    remarks_.restart_count(begins_at_branch_point_ ? nullptr : nearby());
    const auto observer = [this](Arc& arc) { return observe(arc); };
    continuation::FollowOptions options = locus_.follow_options();
    options.stop_at_jump = true;
    const continuation::Summary summary = continuation::follow(locus_.problem, start, observer, options);
    if (summary.reason != continuation::Stop::observer)
      ending_ = engine_ending(locus_, summary, trace_.nodes);
    if (summary.reason == continuation::Stop::undefined) {
      if (auto point = beyond_jump(locus_, trace_.nodes.back()))
        trace_.beyond_jumps.push_back(std::move(*point));
    }

    if (ending_.last && ending_.last->kind == Kind::bogdanov_takens) {
      record_findings({*ending_.last});
    } else if (ending_.last && detail_ == Detail::full) {
      trace_.branch.solutions.push_back(describe(locus_, *ending_.last, nearby()));
    }
    if (std::optional<Finding> exit = exit_at(locus_, ending_, trace_.nodes))
      trace_.exits.push_back(std::move(*exit));
    // A model may be singular on the very end of a range.
    const bool singular = ending_.reason == End::domain || ending_.reason == End::stalled || ending_.last;
    const Vector& last = ending_.last ? ending_.last->point.u : trace_.nodes.back().u;
    return singular && at_end_of_range(locus_, last) ? End::range : ending_.reason;
  }

  Trace beyond_limit() {
    trace_.nodes = {origin_};
    trace_.branch.solutions = {describe_equilibrium(locus_.problem.at(origin_.u), {})};
    trace_.branch.ends = {End::limit, End::limit};
    return std::move(trace_);
  }

  // A loop that touches the domain's edge may end there one way and close the other way.
  void drop_first_half(std::size_t steps, std::size_t rows, std::size_t findings) {
    const auto drop = [](auto& items, std::size_t count) {
      items.erase(items.begin(), items.begin() + static_cast<std::ptrdiff_t>(count));
    };
    drop(trace_.nodes, steps);
    drop(trace_.lengths, steps);
    drop(trace_.branch.solutions, rows > 0 ? rows - 1 : 0);
    drop(trace_.findings, findings);
    trace_.branch.ends[0] = End::closed;
  }

  // A singular end on the edge of the box is reached only within rounding.
  void snap_to_box(Solution& row) const {
    for (std::size_t k = 0; k < row.parameters.size(); ++k) {
      double& value = row.parameters[k];
      value = end_near(study_.settings.vary[k], study_.core[k], value, 1e-13).value_or(value);
    }
  }

  void turn_around() {
    std::ranges::reverse(trace_.nodes);
    std::ranges::reverse(trace_.lengths);
    for (continuation::Point& node : trace_.nodes) node.tangent *= -1;
    std::ranges::reverse(trace_.branch.solutions);
    std::ranges::reverse(trace_.findings);
  }

  Verdict observe(Arc& arc) {
    if (study_.cancelled()) return stop({End::cancelled});
    if (arc.start().u != trace_.nodes.back().u) record_corner(arc.start());
    std::optional<Ending> ending = cut_at_margin(locus_, arc);
    if (ending && arc.length() <= 1e-12) return stop(*ending);
    if (!is_genuine(locus_, arc.end().u)) return stop({End::joined});

    const bool may_retry = arc.length() > shortest_retry && retries_ < most_retries;
    if (may_retry && has_jumped_to_face(locus_, arc)) return retry();
    if (detail_ != Detail::outline && has_too_many_roots(locus_, arc.end().u)) {
      return crowded_steps_++ < 6 ? retry() : stop({End::limit});
    }
    std::optional<spectrum::Passage> passage = track(arc);
    const bool unresolved = passage && !passage->resolved && !is_vertical(locus_, arc);
    const bool loses_roots = waypoint_ && !passage;
    if ((unresolved || loses_roots) && may_retry) return retry();
    std::vector<Finding> findings;
    if (detail_ != Detail::outline)
      findings = find_events(locus_, arc, passage ? &*passage : nullptr, detail_);
    if (passage && is_listed_branch() && hides_something(arc, findings, *passage))
      return {Verdict::Action::retry_shorter};

    // On a face, and where branches meet, the equations are singular and there is nothing more exact to be
    // had.
    const Vector& end = arc.end().u;
    const bool inexact = !arc.reliable() && !touches_edge(locus_, end, 1e-4);
    if (inexact && may_retry) return retry();
    if ((inexact || unresolved) && !touches_edge(locus_, end, 1e-8) && !is_junction(locus_, end)) {
      remarks_.caution("the roots jump or are ill-conditioned, so special points may be missing or inexact",
                       end);
    }

    if (passage && locus_.definition.kind == Kind::equilibrium) remarks_.audit_count(arc, findings, *passage);

    const double next_step = passage ? passage->next_step : INFINITY;
    record_step(arc, std::move(findings), std::move(passage));
    if (!ending)
      ending = natural_ending(locus_, arc.end(), origin_.u, waypoint_ ? waypoint_->spectrum.unstable : 0);
    return ending ? stop(*ending) : Verdict{Verdict::Action::accept, next_step};
  }

  bool is_listed_branch() const {
    return detail_ == Detail::full && locus_.definition.kind == Kind::equilibrium;
  }

  // Whether a shorter step would show more.
  bool hides_something(const Arc& arc, std::span<const Finding> findings, const spectrum::Passage& passage) {
    if (!waypoint_) return false;
    if (arc.length() > shortest_smooth && strays_inside(locus_, arc, waypoint_->point, passage.end.point))
      return true;
    if (!contradicts_step(locus_, findings, waypoint_->spectrum, passage)) return false;
    if (arc.length() <= shortest_retry) remarks_.caution(missing_point, arc.end().u);
    return arc.length() > shortest_retry;
  }

  // The derivatives jump at a corner, and the roots with them. It has a row for either side.
  void record_corner(const continuation::Point& after) {
    if (is_listed_branch()) {
      std::vector<Solution>& rows = trace_.branch.solutions;
      if (!after_special_) rows.back() = describe(locus_, {Kind::mark, {trace_.nodes.back()}}, nearby());
      const std::optional<int> before = rows.back().unstable;
      rows.push_back(describe(locus_, {Kind::mark, {after}}, nullptr));
      if (rows.back().unstable != before) remarks_.see_corner(rows.back().parameters.front());
    }
    trace_.lengths.push_back(locus_.distance(trace_.nodes.back().u, after.u));
    trace_.nodes.push_back(after);
    restart_tracking(after);
    remarks_.restart_count(nullptr);
    after_special_ = false;
  }

  void record_step(const Arc& arc, std::vector<Finding> findings, std::optional<spectrum::Passage> passage) {
    retries_ = std::max(0, retries_ - 1);
    const bool ends_on_finding = !findings.empty() && findings.back().point.position >= arc.length() - 1e-12;
    record_findings(std::move(findings), &arc);
    after_special_ = ends_on_finding;
    if (detail_ == Detail::seeds && passage) {
      find_near_misses(locus_, arc, waypoint_->spectrum, passage->end.spectrum, trace_.near_misses);
    }
    if (is_listed_branch() && waypoint_ && passage)
      remarks_.see_step(arc, waypoint_->spectrum, passage->end.spectrum);
    waypoint_.reset();
    if (passage) waypoint_ = std::move(passage->end);
    waypoint_tangent_ = arc.end().tangent;
    if (!ends_on_finding) record_row(arc.end().u);
    const Vector& tangent = arc.end().tangent;
    trace_.nodes.push_back({arc.end().u, tangent / continuation::scaled_norm(tangent, arc.scale())});
    trace_.lengths.push_back(continuation::scaled_norm(arc.end().u - arc.start().u, arc.scale()));
  }

  Verdict stop(Ending ending) {
    ending_ = std::move(ending);
    return {Verdict::Action::stop};
  }

  Verdict retry() {
    ++retries_;
    return {Verdict::Action::retry_shorter};
  }

  void restart_tracking(const continuation::Point& point) {
    waypoint_.reset();
    waypoint_tangent_ = point.tangent;
    if (detail_ == Detail::outline) return;
    if (auto system = locus_.path_point(point)) waypoint_ = start_tracking(std::move(*system), tracking_);
  }

  // Each arc has its own parameter, so the velocities of the roots are rescaled to it.
  std::optional<spectrum::Passage> track(const Arc& arc) {
    const Vector& tangent = arc.start().tangent;
    const double factor = 1 / continuation::normal_to(tangent, arc.scale()).dot(waypoint_tangent_);
    if (waypoint_ && continuation::scaled_norm(factor * waypoint_tangent_ - tangent, arc.scale()) < 1e-6) {
      waypoint_->rescale(factor);
      waypoint_tangent_ = tangent;
    } else {
      restart_tracking(arc.start());
    }
    std::optional<spectrum::PathPoint> end = waypoint_ ? locus_.path_point(arc.end()) : std::nullopt;
    if (!end) return {};
    const spectrum::Path path = [&](double position) { return locus_.path_point(arc.at(position)); };
    return track_roots(path, *waypoint_, std::move(*end), arc.length(), tracking_);
  }

  const spectrum::Spectrum* nearby() const { return waypoint_ ? &waypoint_->spectrum : nullptr; }

  void record_row(const Vector& u) {
    if (detail_ != Detail::full) return;
    if (meets_face_at_end_of_range(locus_, u)) return record_row_on_face(u);
    const spectrum::Spectrum unknown;
    const spectrum::Spectrum& spectrum = waypoint_ ? waypoint_->spectrum : unknown;
    Solution row = describe_equilibrium(locus_.problem.at(u), spectrum, roots_in_a_row);
    if (!row.unstable) remarks_.caution("the number of unstable roots is unknown", u);
    trace_.estimated = trace_.estimated || spectrum.certainty == spectrum::Certainty::estimated;
    if (locus_.definition.kind == Kind::hopf) {
      row.omega = locus_.problem.extra(u);
      row.l1 = locus_.lyapunov(u, *row.omega);
    }
    trace_.branch.solutions.push_back(std::move(row));
  }

  // It has a zero root, as a branch point has.
  void record_row_on_face(Vector u) {
    const equilibria::Domain& domain = locus_.search.domain();
    for (int i = 0; i < locus_.size(); ++i) u[i] = std::clamp(u[i], domain.lower()[i], domain.upper()[i]);
    const Vector tangent = Vector::Zero(u.size());
    trace_.branch.solutions.push_back(describe(locus_, {Kind::branch, {{std::move(u), tangent}}}, nearby()));
  }

  // The critical roots of a special point do not count, so the stretch between two such points needs a row of
  // its own.
  void record_findings(std::vector<Finding> findings, const Arc* arc = nullptr) {
    std::optional<double> last_special;
    if (after_special_) last_special = 0;
    std::vector<Solution>& rows = trace_.branch.solutions;
    for (Finding& finding : findings) {
      if (detail_ == Detail::full) {
        const double position = finding.point.position;
        if (arc && last_special && position > *last_special + coincident) {
          rows.push_back(describe(locus_, {Kind::mark, arc->at(0.5 * (position + *last_special))}, nearby()));
        }
        last_special = position;
        finding.solution = describe(locus_, stand_in(finding, findings), nearby());
        rows.push_back(finding.solution);
      }
      trace_.findings.push_back(finding);
    }
  }

  // A mark that falls on a bifurcation is described as that is, with its roots on the axis.
  static Finding stand_in(const Finding& finding, std::span<const Finding> all) {
    for (const Finding& other : all) {
      const bool together = std::abs(other.point.position - finding.point.position) <= coincident;
      if (finding.kind == Kind::mark && other.kind != Kind::mark && together)
        return {other.kind, finding.point, other.root};
    }
    return finding;
  }

  Locus locus_;
  const Study& study_;
  Remarks remarks_{locus_};
  Detail detail_;
  spectrum::TrackingOptions tracking_;
  Trace trace_;
  continuation::Point origin_;
  std::optional<spectrum::Waypoint> waypoint_;  // At the last node, with derivatives along waypoint_tangent_.
  Vector waypoint_tangent_;
  bool begins_at_branch_point_ = false;
  bool after_special_ = false;  // The last row is a special point.

  int retries_ = 0;
  int crowded_steps_ = 0;  // Steps that ended among too many roots.
  Ending ending_;
};

}  // namespace

Trace trace(const Survey& survey, const Seed& seed, Detail detail) {
  return Tracer(survey, seed, detail).run(seed);
}

bool covers(const Trace& known, Locus& locus, const Vector& u) {
  const Definition& a = known.definition;
  const Definition& b = locus.definition;
  const bool alike = a.kind == b.kind && a.pins == b.pins && a.block.has_value() == b.block.has_value() &&
                     a.level.of == b.level.of && a.level.index == b.level.index;
  return alike && locus.lies_on(known.nodes, u);
}

}  // namespace taufold::diagram

#include "curves/steady/events.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "curves/steady/singular_points.hpp"

namespace taufold::curves {
namespace {

using continuation::Arc;
using continuation::ArcPoint;
using spectrum::EventKind;

constexpr double near_end = 1e-6;

// Points of the arc, its ends among them, with at most one zero of the test between neighbours. Where samples
// show the test turning back near zero, its extremum is solved for, since it may dip through and return.
std::vector<ArcPoint> separate_zeros(const Arc& arc, const Arc::Test& test, double noise) {
  constexpr std::array parts{0.0, 1e-6, 0.25, 0.5, 0.75, 1 - 1e-6, 1.0};
  std::array<double, parts.size()> values{};
  for (std::size_t k = 0; k < parts.size(); ++k) values[k] = test(arc.interpolate(parts[k] * arc.length()));

  std::vector<ArcPoint> knots{arc.start()};
  for (std::size_t k = 1; k + 1 < parts.size(); ++k) {
    const double side = values[k] < values[k - 1] ? 1 : -1;  // 1 for a minimum.
    const double rise = std::max(side * values[k - 1], side * values[k + 1]) - side * values[k];
    if (!(side * values[k + 1] >= side * values[k] && rise > noise && side * values[k] < 4 * rise)) continue;
    const auto height = [&](double position) { return side * test(arc.at(position)); };
    double position = parts[k] * arc.length();
    if (side * values[k] >= -noise) {
      position =
          continuation::bracketed_minimum(height, parts[k - 1] * arc.length(), parts[k + 1] * arc.length());
    }
    if (position > knots.back().position && height(position) < -noise) knots.push_back(arc.at(position));
  }
  knots.push_back(arc.end());
  return knots;
}

// Collects the special points of one arc.
class Detector {
 public:
  Detector(CurveContext& context, const Arc& arc, const spectrum::TrackedStep* step)
      : context_(context), arc_(arc), study_(context.initial.study) {
    if (step) events_ = step->events;
  }

  std::vector<SpecialPoint> find(Detail detail) {
    switch (context_.definition.kind) {
      case Kind::equilibrium: on_branch(); break;
      case Kind::fold:
      case Kind::branch: on_zero_root_curve(); break;
      case Kind::hopf: on_hopf_curve(); break;
      default: break;
    }
    if (detail == Detail::full) {
      for (const Mark& mark : study_.marks) {
        for (ArcPoint& point : arc_.passes(context_.size() + mark.parameter, mark.value))
          add(Kind::mark, std::move(point));
      }
    }
    // A rate that is zero at the end of its range makes a zero root there, or a pair that shrinks to zero,
    // but no crossing.
    std::erase_if(special_points_, [&](const SpecialPoint& special) {
      if (special.kind == Kind::mark || special.kind == Kind::fold || special.kind == Kind::watch ||
          !at_end_of_range(context_, special.point.u))
        return false;
      if (special.kind == Kind::hopf) return special.root.value.imag() < 1e-6 * typical_rate(special.point.u);
      return !is_nondegenerate(context_, special);
    });
    std::ranges::stable_sort(special_points_, {},
                             [](const SpecialPoint& special) { return special.point.position; });
    if (context_.definition.kind == Kind::equilibrium) merge_at_branch_points();
    return std::move(special_points_);
  }

 private:
  void add(Kind kind, ArcPoint point, const spectrum::Root& root = {}) {
    special_points_.push_back({kind, std::move(point), root});
  }

  // Beside a branch point the corrector's points are rough. So a root that touches zero may seem to cross it
  // many times, and a mark on the branch point may be off it.
  void merge_at_branch_points() {
    const int varied = context_.varied();
    for (SpecialPoint& mark : special_points_) {
      const auto is_there = [&](const SpecialPoint& other) {
        return other.kind == Kind::branch && context_.distance(mark.point.u, other.point.u) < 1e-4 &&
               std::abs(mark.point.u[varied] - other.point.u[varied]) < 1e-13 * arc_.scale()[varied];
      };
      const auto point =
          mark.kind == Kind::mark ? std::ranges::find_if(special_points_, is_there) : special_points_.end();
      if (point == special_points_.end()) continue;
      mark.point.u.head(context_.size()) = point->point.u.head(context_.size());
      mark.point.position = point->point.position;
    }
    std::ranges::stable_sort(special_points_, {}, [](const SpecialPoint& special) {
      return std::pair(special.point.position, special.kind == Kind::branch);
    });
    const auto same = [&](const SpecialPoint& a, const SpecialPoint& b) {
      return a.kind == b.kind && (a.kind == Kind::branch || a.kind == Kind::mark) &&
             context_.distance(a.point.u, b.point.u) < (a.kind == Kind::mark ? 1e-15 : 1e-9);
    };
    special_points_.erase(std::unique(special_points_.begin(), special_points_.end(), same),
                          special_points_.end());
  }

  ArcPoint point_of(const spectrum::RootEvent& event) const {
    return event.position >= arc_.length() ? arc_.end() : arc_.at(event.position);
  }

  // On the edge of the box a curve ends, so a test that reaches zero there has no room to change sign.
  std::optional<ArcPoint> zero_of(const Arc::Test& test, const ArcPoint& from, const ArcPoint& to,
                                  double noise) const {
    if (auto point = arc_.zero_between(test, from, to, noise)) return point;
    if (!at_end_of_range(context_, to.u)) return {};
    const double before = test(from);
    const double after = test(to);
    const double slope = std::abs(after - before) / (to.position - from.position);
    if (std::abs(before) > noise &&
        std::abs(after) < std::min(0.1 * near_end * slope, 1e-3 * std::abs(before)))
      return to;
    return {};
  }

  // An oscillation that starts across the domain's edge means nothing in the model.
  bool is_oscillation(const spectrum::RootEvent& event) const {
    return event.kind == EventKind::pair_crossing &&
           !context_.search.domain().pinned_at_edge(context_.equilibrium(arc_.start().u), event.root.block);
  }

  void on_branch() {
    if (is_vertical(context_, arc_)) return;
    const bool ends_on_face = reaches_face(context_, arc_.end().u);
    bool zero_root = ends_on_face;
    for (const spectrum::RootEvent& event : events_) {
      if (is_oscillation(event)) add(Kind::hopf, point_of(event), event.root);
      if (event.kind == EventKind::node_focus) add(Kind::node_focus, point_of(event), event.root);
      if (event.kind != EventKind::real_crossing) continue;
      if (!ends_on_face || event.position < arc_.length() - near_end) classify_zero_root(event);
      zero_root = true;
    }
    if (ends_on_face) add_branch_point(arc_.end(), 1e-4);
    if (!zero_root) look_for_pitchfork();
    for (const int aux : study_.watched) watch(aux);
  }

  bool add_branch_point(ArcPoint point, double reach, const spectrum::Root& root = {}) {
    const auto exact =
        solve_branch_point(context_.initial, point.u, context_.varied() - context_.size(), reach);
    if (!exact) return false;
    point.u = *exact;
    add(Kind::branch, std::move(point), root);
    return true;
  }

  void classify_zero_root(const spectrum::RootEvent& event) {
    ArcPoint point = point_of(event);
    if (context_.definition.pins[event.root.block]) return add(Kind::branch, std::move(point), event.root);
    const int varied = context_.varied();
    const double drift =
        std::max(std::abs(arc_.start().tangent[varied]), std::abs(arc_.end().tangent[varied]));
    const bool turns = std::abs(point.tangent[varied]) < 1e-3 * drift;
    const bool simple = event.root.multiplicity == 1;
    if (simple && add_branch_point(point, 1e-4, event.root)) return;
    add(simple && turns ? Kind::fold : Kind::branch, std::move(point), event.root);
  }

  // On the side branch of a pitchfork, the parameter turns while the root only touches zero.
  void look_for_pitchfork() {
    const int varied = context_.varied();
    const double before = arc_.start().tangent[varied];
    const double after = arc_.end().tangent[varied];
    if (!(before * after < 0) || std::min(std::abs(before), std::abs(after)) < 1e-9 * arc_.scale()[varied])
      return;
    const auto slope = [&](double position) { return arc_.interpolate(position).tangent[varied]; };
    const double position = continuation::bracketed_zero(slope, 0, arc_.length(), before, after, 1e-9);
    add_branch_point(arc_.interpolate(position), 0.5 * arc_.length());
  }

  void watch(int aux) {
    const auto value = [&](const continuation::Point& point) {
      return context_.problem.at(point.u).aux()[aux];
    };
    const double noise =
        1e-10 * std::abs(value({arc_.start().u + 1e-2 * arc_.scale()}) - value(arc_.start()));
    const std::vector<ArcPoint> knots = separate_zeros(arc_, value, noise);
    for (std::size_t k = 1; k < knots.size(); ++k) {
      if (auto point = arc_.zero_between(value, knots[k - 1], knots[k], noise)) {
        special_points_.push_back({.kind = Kind::watch, .point = std::move(*point), .level = {.index = aux}});
      }
    }
  }

  void on_zero_root_curve() {
    auto& condition = static_cast<equilibria::ZeroRoot&>(*context_.problem.condition());
    const auto double_root = [&](const continuation::Point& point) {
      return condition.double_root_test(context_.problem.at(point.u));
    };
    if (auto point = zero_of(double_root, arc_.start(), arc_.end(), 0))
      add(Kind::bogdanov_takens, std::move(*point));
    for (const spectrum::RootEvent& event : events_) {
      if (is_oscillation(event) && !near(Kind::bogdanov_takens, event))
        add(Kind::zero_hopf, point_of(event), event.root);
    }
    if (context_.definition.kind != Kind::fold) return;

    // A fold curve also turns back where it meets a curve of branch points, but that is no cusp.
    const auto cusp = [&](const continuation::Point& point) {
      return condition.cusp_test(context_.problem.at(point.u));
    };
    const double noise = 1e-10 * typical_rate(arc_.start().u);
    if (auto point = zero_of(cusp, arc_.start(), arc_.end(), noise);
        point && !touches_edge(context_, point->u, 1e-6)) {
      const bool meets_branch =
          crosses_face(context_, arc_, point->u) || lies_on_branch_curve(context_.initial, point->u);
      add(meets_branch ? Kind::branch : Kind::cusp, std::move(*point));
    }
  }

  bool near(Kind kind, const spectrum::RootEvent& event) const {
    return std::ranges::any_of(special_points_, [&](const SpecialPoint& special) {
      return special.kind == kind && std::abs(special.point.position - event.position) < near_end;
    });
  }

  double typical_rate(const Vector& u) const {
    return equilibria::typical_rate(context_.problem.at(u).linearization(), context_.initial.scaling.sizes);
  }

  void on_hopf_curve() {
    // l1 has a pole where a real root passes through zero, so its zeros are sought on either side.
    const bool ends_on_face = reaches_face(context_, arc_.end().u);
    std::vector<double> poles;
    for (const spectrum::RootEvent& event : events_) {
      if (is_oscillation(event)) add(Kind::double_hopf, point_of(event), event.root);
      if (event.kind != EventKind::real_crossing ||
          (ends_on_face && event.position > arc_.length() - near_end))
        continue;
      add(Kind::zero_hopf, point_of(event), event.root);
      poles.push_back(event.position);
    }
    if (ends_on_face) add(Kind::zero_hopf, arc_.end());

    const double gap = 1e-3 * arc_.length();
    const auto is_singular = [&](const Vector& u) { return reaches_face(context_, u); };
    ArcPoint from = is_singular(arc_.start().u) ? arc_.at(gap) : arc_.start();
    for (const double pole : poles) {
      if (pole - gap > from.position) find_generalized_hopf(from, arc_.at(pole - gap));
      if (pole + gap >= arc_.length()) return;
      from = arc_.at(pole + gap);
    }
    find_generalized_hopf(from, ends_on_face ? arc_.at(arc_.length() - gap) : arc_.end());
  }

  void find_generalized_hopf(const ArcPoint& from, const ArcPoint& to) {
    const auto l1 = [&](const continuation::Point& point) {
      return context_.forms.lyapunov(context_.site(point.u), context_.problem.extra(point.u)).value_or(NAN);
    };
    const double size = arc_.scale().head(context_.size()).maxCoeff();
    const auto is_rounding = [&](const ArcPoint& point) {
      return context_.lyapunov(point.u, context_.problem.extra(point.u)) == 0;
    };
    if (auto point = zero_of(l1, from, to, 1e-9 / (size * size));
        point && !(is_rounding(from) && is_rounding(to)))
      add(Kind::generalized_hopf, std::move(*point));
  }

  CurveContext& context_;
  const Arc& arc_;
  const Study& study_;
  std::span<const spectrum::RootEvent> events_;
  std::vector<SpecialPoint> special_points_;
};

}  // namespace

std::vector<SpecialPoint> find_events(CurveContext& context, const Arc& arc,
                                      const spectrum::TrackedStep* step, Detail detail) {
  return Detector(context, arc, step).find(detail);
}

void find_near_misses(const CurveContext& context, const Arc& arc, const spectrum::Spectrum& start,
                      const spectrum::Spectrum& end, std::vector<NearMiss>& found) {
  if (start.unstable != end.unstable) return;
  const Equilibrium place = context.equilibrium(arc.start().u);
  for (const spectrum::Root& root : start.roots) {
    const double side = root.value.real() > 0 ? 1 : -1;
    const double approach = -side * root.velocity.real();
    if (root.on_axis || !(approach > 0)) continue;
    if (root.value.imag() != 0 && context.search.domain().pinned_at_edge(place, root.block)) continue;
    const spectrum::Complex predicted = root.value + arc.length() * root.velocity;
    const auto later = std::ranges::min_element(
        end.roots, {}, [&](const auto& other) { return std::abs(other.value - predicted); });
    if (later == end.roots.end() || later->block != root.block) continue;
    const double retreat = side * later->velocity.real();
    if (!(retreat > 0) || side * later->value.real() <= 0) continue;
    const double curvature = (approach + retreat) / arc.length();
    const double gap = std::max(std::abs(root.value.real()) - 0.5 * approach * approach / curvature, 0.0);
    found.push_back(
        {arc.interpolate(approach / curvature).u[context.varied()], gap, std::sqrt(2 * gap / curvature)});
  }
}

std::vector<SpecialPoint> marks_at(const CurveContext& context, const ArcPoint& point) {
  const auto marked = [&](const Mark& mark) {
    return point.u[context.size() + mark.parameter] == mark.value;
  };
  if (std::ranges::none_of(context.initial.study.marks, marked)) return {};
  return {{Kind::mark, point}};
}

double blur_of(const SpecialPoint& special) {
  if (special.kind == Kind::branch && special.root.multiplicity > 1) return 3e-3;
  return special.kind == Kind::zero_hopf || special.kind == Kind::bogdanov_takens ? 1e-4 : 1e-6;
}

}  // namespace taufold::curves

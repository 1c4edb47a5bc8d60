#include "curves/steady/ends.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>

#include "curves/steady/singular_points.hpp"

namespace taufold::curves {
namespace {

using equilibria::Level;

constexpr int most_unstable_roots = 1000;

double rate_at(CurveContext& context, const Vector& u) {
  return equilibria::typical_rate(context.site(u).linear, context.initial.scaling.sizes);
}

bool equations_hold_at(CurveContext& context, const Vector& u) {
  return context.search.domain().is_defined_at(context.search.steady(), context.equilibrium(u));
}

// Whether the derivatives have blown up within a short way, as where a branch runs into a pole of the
// equations.
bool nears_pole(CurveContext& context, std::span<const continuation::Point> nodes) {
  // So near a pole, rounding may have put the very last point well beside it.
  double last = 0;
  for (const continuation::Point& node : nodes.last(std::min<std::size_t>(nodes.size(), 2)))
    last = std::max(last, rate_at(context, node.u));
  return std::ranges::any_of(nodes, [&](const continuation::Point& node) {
    return context.distance(node.u, nodes.back().u) < 0.2 && last > 1e3 * rate_at(context, node.u);
  });
}

// Whether the equations still hold, as well as they do a very short way off, with one unknown at this value.
bool holds_with(CurveContext& context, const Vector& u, int index, double value) {
  Vector moved = u;
  moved[index] = value;
  Vector beside = u + 1e-7 * context.problem.scale(u);
  beside[index] = u[index];
  for (int i = 0; i < context.size(); ++i) {
    if (context.definition.pins[i]) beside[i] = u[i];
  }
  Vector error(u.size());
  Vector allowed(u.size());
  return context.problem.residual(moved, error) && context.problem.residual(beside, allowed) &&
         error.norm() <= allowed.norm();
}

// A curve may near the edge of the box for ever. It goes on only if it could as well lie on that edge, and
// either began there or makes headway along it.
bool creeps_to_edge(CurveContext& context, const continuation::Point& point, const Vector& origin) {
  const Study& study = context.initial.study;
  return std::ranges::any_of(std::array{0, 1}, [&](int k) {
    const auto edge_at = [&](const Vector& u) {
      return end_near(study.settings.vary[k], study.core[k], u[context.size() + k], 1e-10);
    };
    const std::optional<double> edge = edge_at(point.u);
    if (!edge) return false;
    const Vector direction = point.tangent.cwiseQuotient(context.problem.scale(point.u)).normalized();
    const bool runs_along = edge == edge_at(origin) || std::abs(direction[context.size() + 1 - k]) > 0.1;
    return !runs_along || !holds_with(context, point.u, context.size() + k, *edge);
  });
}

bool has_huge_derivative(CurveContext& context, const Vector& u) {
  const Vector sizes = Eigen::Map<const Vector>(context.initial.scaling.sizes.data(), context.size());
  if (u.head(context.size()).cwiseQuotient(sizes).lpNorm<Eigen::Infinity>() < 10) return false;
  return std::ranges::any_of(context.problem.at(u).jacobian(), [](const equilibria::Entry& entry) {
    return std::abs(entry.value) > 1e-6 * continuation::capped(INFINITY);
  });
}

std::optional<Ending> escapes(CurveContext& context, const continuation::Point& point, int unstable) {
  // With delays, the roots right of the axis multiply as the state grows: stop sooner. A border may run along
  // the escape bound.
  double reach = is_border(context.definition) ? 10 : unstable > 20 + 2 * context.size() ? 1e-3 : 1;
  // So too before an exponential outgrows what the engine takes for an infinite derivative.
  if (has_huge_derivative(context, point.u)) reach = 1e-4;
  for (int i = 0; i < context.size(); ++i) {
    const double escape_bounds = std::copysign(reach * context.initial.escape_bounds[i], point.u[i]);
    if (point.u[i] / escape_bounds >= 1 && point.u[i] * point.tangent[i] > 0) {
      return Ending{End::unbounded, Level{Level::Of::state, i, escape_bounds}};
    }
  }
  return {};
}

// A state may grow so slowly, as ln p does at p = 0, that the end of the range comes within rounding before
// the escape bound does. It then still moves with each factor e in the gap, and no equilibrium lies on the
// end.
bool diverges_at_end_of_range(CurveContext& context, const continuation::Point& point) {
  const int varied = context.varied();
  const int k = varied - context.size();
  const Study& study = context.initial.study;
  const std::optional<double> end = end_near(study.settings.vary[k], study.core[k], point.u[varied], 1e-8);
  if (!end || !((*end - point.u[varied]) * point.tangent[varied] > 0)) return false;

  const Vector drift = (*end - point.u[varied]) / point.tangent[varied] * point.tangent;
  int fastest = 0;
  const double pace = drift.cwiseQuotient(context.problem.scale(point.u)).cwiseAbs().maxCoeff(&fastest);
  Vector on_end = point.u;
  on_end[varied] = *end;
  if (std::ranges::any_of(context.problem.at(on_end).rates(), [](double rate) { return std::isinf(rate); }))
    return pace > 1e-4;
  return pace > 2e-3 && drift[fastest] * point.u[fastest] > 0 && at_end_of_range(context, point.u) &&
         !correct_holding(context.problem, on_end, varied);
}

bool is_at_full_turn(const CurveContext& context, const Vector& u) {
  const equilibria::Domain& domain = context.search.domain();
  for (int i = 0; i < context.size(); ++i) {
    if (domain.is_angle(i) && std::min(u[i] - domain.lower()[i], domain.upper()[i] - u[i]) < 1e-9)
      return true;
  }
  return false;
}

}  // namespace

// A lag of many time constants may bring so many roots that tracking them would not end. Counting is far
// cheaper.
bool has_too_many_roots(CurveContext& context, const Vector& u) {
  const spectrum::LinearSystem& linear = context.site(u).linear;
  if (linear.lags.empty() || !equilibria::is_finite(linear) || context.initial.study.is_large()) return false;
  if (std::ranges::max(linear.lags) * equilibria::typical_rate(linear, context.initial.scaling.sizes) <
      0.3 * most_unstable_roots)
    return false;
  const spectrum::Count count = count_roots(linear);
  return count.certainty == spectrum::Certainty::uncertain || count.roots > most_unstable_roots;
}

std::optional<Ending> cut_at_margin(CurveContext& context, continuation::Arc& arc) {
  const auto count = static_cast<int>(context.problem.at(arc.end().u).margins().size());
  const double slack = 1e-12 * arc.end().u.head(context.size()).cwiseAbs().maxCoeff();
  std::optional<Ending> first;
  for (int index = 0; index < count; ++index) {
    const auto margin = [&](const continuation::Point& point) {
      return context.problem.at(point.u).margins()[index];
    };
    const double after = margin(arc.end());
    if (!(after < -slack)) continue;
    const double before = margin(arc.start());
    arc.shorten_to(before <= 0 ? arc.start() : arc.locate(margin, arc.start(), before, arc.end(), after));
    const bool is_lag = index >= std::ssize(context.initial.study.system.constraints);
    first = {is_lag ? End::negative_lag : End::domain, Level{Level::Of::margin, index, 0}};
  }
  return first;
}

std::optional<Ending> natural_ending(CurveContext& context, const continuation::Point& point,
                                     const Vector& origin, int unstable) {
  if (!equations_hold_at(context, point.u)) return Ending{End::domain};
  if (auto ending = escapes(context, point, unstable)) return ending;
  const Kind kind = context.definition.kind;
  if (kind == Kind::equilibrium && diverges_at_end_of_range(context, point)) return Ending{End::unbounded};

  // As a lag goes to zero, a double root may go to minus infinity, and a frequency to infinity.
  const double extra = context.problem.extra(point.u);
  if (kind == Kind::node_focus && -extra > 1e3 * rate_at(context, point.u)) return Ending{End::unbounded};
  if (kind != Kind::equilibrium && creeps_to_edge(context, point, origin)) return Ending{End::range};
  if (kind != Kind::hopf) return {};
  if (extra > 1e6 * context.problem.extra(origin) && extra > 1e3 * rate_at(context, origin))
    return Ending{End::unbounded};

  std::optional<SpecialPoint> last = vanishing_frequency(context, point);
  if (!last) return {};
  const End reason =
      touches_edge(context, last->point.u, 1e-6) && last->kind == Kind::hopf ? End::domain : End::joined;
  return Ending{reason, {}, std::move(last)};
}

Ending engine_ending(CurveContext& context, const continuation::Summary& summary,
                     std::span<const continuation::Point> nodes) {
  const Vector& last = nodes.back().u;
  switch (summary.reason) {
    case continuation::Stop::closed: return {End::closed};
    case continuation::Stop::step_limit: return {End::limit};
    case continuation::Stop::undefined: return {End::domain};
    case continuation::Stop::bound: break;
    default:
      if (touches_edge(context, last, 1e-6) || nears_pole(context, nodes)) return {End::domain};
      return {nodes.size() > 1 && is_junction(context, last) ? End::joined : End::stalled};
  }
  const int index = summary.bound->index;
  if (index >= context.size()) return {End::range};
  if (reaches_face(context, last)) return {End::domain};
  return {End::domain, Level{Level::Of::state, index, last[index]}};
}

std::optional<Equilibrium> beyond_jump(CurveContext& context, const continuation::Point& last) {
  const Vector u = last.u + 1e-5 * last.tangent;
  Vector rates(u.size());
  if (context.definition.kind != Kind::equilibrium || at_end_of_range(context, u)) return {};
  if (!context.problem.residual(u, rates)) return {};
  const Equilibrium guess = context.equilibrium(u);
  return context.search.nearest(guess.state, guess.parameters);
}

void rename_ends_at_full_turn(const CurveContext& context, TracedCurve& traced) {
  const Vector& first = traced.nodes.front().u;
  Vector last = traced.nodes.back().u;
  std::array<End, 2>& ends = traced.branch.ends;
  const std::array at_turn{ends[0] == End::domain && is_at_full_turn(context, first),
                           ends[1] == End::domain && is_at_full_turn(context, last)};
  if (!at_turn[0] && !at_turn[1]) return;
  for (int i = 0; i < context.size(); ++i) {
    if (context.search.domain().is_angle(i))
      last[i] = first[i] + std::remainder(last[i] - first[i], 2 * std::numbers::pi);
  }
  const End reason = context.distance(first, last) < 1e-7 ? End::closed : End::joined;
  for (const int k : {0, 1}) {
    if (at_turn[k]) ends[k] = reason;
  }
}

// Where the equations are undefined at the end itself, the border is drawn just before it.
std::optional<SpecialPoint> exit_at(CurveContext& context, const Ending& ending,
                                    std::span<const continuation::Point> nodes) {
  constexpr double before_end = 1e-5;
  const Vector& last = nodes.back().u;
  if (ending.reason != End::domain || equations_hold_at(context, last)) {
    if (!ending.level) return {};
    return SpecialPoint{.kind = Kind::watch, .point = {nodes.back()}, .level = *ending.level};
  }
  const auto sizes = Eigen::Map<const Vector>(context.initial.scaling.sizes.data(), context.size());
  for (std::size_t k = nodes.size() - 1; k-- > 0;) {
    const Vector back = nodes[k].u - last;
    int index = 0;
    if (back.head(context.size()).cwiseQuotient(sizes).cwiseAbs().maxCoeff(&index) < before_end) continue;
    const double level = std::copysign(before_end * sizes[index], back[index]);
    return SpecialPoint{.kind = Kind::watch,
                        .point = {{last + (level - last[index]) / back[index] * back}},
                        .level = {Level::Of::state, index, level}};
  }
  return {};
}

}  // namespace taufold::curves

#include "curves/steady/ends.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>

#include "curves/steady/kind.hpp"
#include "curves/steady/singular_points.hpp"
#include "spectrum/matrix/difference_part.hpp"

namespace taufold::curves {
namespace {

using equilibria::Level;

constexpr int most_unstable_roots = 1000;
// A very short way, in scaled length: the residual that far off a curve is as good as zero.
constexpr double short_way = 1e-7;
// An exponential is near overflow once a derivative exceeds this share of what the engine takes for infinite.
constexpr double huge_share = 1e-6;
// The shares of the escape bound at which a branch stops early: among many unstable roots, and near overflow.
constexpr double crowded_reach = 1e-3;
constexpr double overflow_reach = 1e-4;
// An angle within this of the end of its turn, in radians, is there.
constexpr double full_turn_gap = 1e-9;
// A margin is negative once it is < -margin_slack * (the largest state): more than rounding. It must also be
// beyond what a move of each parameter by margin_slack * its scale makes, as a curve may run along a zero
// lag.
constexpr double margin_slack = 1e-12;
// A branch beyond a jump is sought this scaled distance on: past the error with which the jump is located.
constexpr double past_jump = 1e-5;
// Towards a pole, the typical rate has grown by more than pole_growth within the scaled distance pole_reach.
constexpr double pole_growth = 1e3;
constexpr double pole_reach = 0.2;

// Whether the derivatives have blown up within a short way, as where a branch runs into a pole of the
// equations.
bool nears_pole(CurveContext& context, std::span<const continuation::Point> nodes) {
  // So near a pole, rounding may have put the very last point well beside it.
  double last = 0;
  for (const continuation::Point& node : nodes.last(std::min<std::size_t>(nodes.size(), 2)))
    last = std::max(last, context.rate_at(node.u));
  return std::ranges::any_of(nodes, [&](const continuation::Point& node) {
    return context.distance(node.u, nodes.back().u) < pole_reach &&
           last > pole_growth * context.rate_at(node.u);
  });
}

// Whether the equations still hold, as well as they do a very short way off, with one unknown at this value.
bool holds_with(CurveContext& context, const Vector& u, int index, double value) {
  Vector moved = u;
  moved[index] = value;
  Vector beside = u + short_way * context.problem.scale(u);
  beside[index] = u[index];
  for (int i = 0; i < context.size(); ++i) {
    if (context.definition.pins[i]) beside[i] = u[i];
  }
  Vector error(u.size());
  Vector allowed(u.size());
  return context.problem.residual(moved, error) && context.problem.residual(beside, allowed) &&
         error.norm() <= allowed.norm();
}

bool has_huge_derivative(CurveContext& context, const Vector& u) {
  const Vector sizes = Eigen::Map<const Vector>(context.initial.scaling.sizes.data(), context.size());
  if (u.head(context.size()).cwiseQuotient(sizes).lpNorm<Eigen::Infinity>() < 10) return false;
  return std::ranges::any_of(context.problem.at(u).jacobian(), [](const equilibria::Entry& entry) {
    return std::abs(entry.value) > huge_share * continuation::capped(INFINITY);
  });
}

std::optional<Ending> escapes(CurveContext& context, const continuation::Point& point, int unstable) {
  // With delays, the roots right of the axis multiply as the state grows: stop sooner. A border may run along
  // the escape bound.
  double reach = is_border(context.definition) ? 10 : unstable > 20 + 2 * context.size() ? crowded_reach : 1;
  // So too before an exponential outgrows what the engine takes for an infinite derivative.
  if (has_huge_derivative(context, point.u)) reach = overflow_reach;
  for (int i = 0; i < context.size(); ++i) {
    const double bound = std::copysign(reach * context.initial.escape_bounds[i], point.u[i]);
    if (point.u[i] / bound >= 1 && point.u[i] * point.tangent[i] > 0) {
      return Ending{End::unbounded, Level{Level::Of::state, i, bound}};
    }
  }
  return {};
}

bool is_at_full_turn(const CurveContext& context, const Vector& u) {
  const equilibria::Domain& domain = context.search.domain();
  for (int i = 0; i < context.size(); ++i) {
    if (domain.is_angle(i) && std::min(u[i] - domain.lower()[i], domain.upper()[i] - u[i]) < full_turn_gap)
      return true;
  }
  return false;
}

// A curve of pairs of roots ends on that of the essential spectrum, which it may reach only as its frequency
// grows without bound.
std::optional<Ending> cut_at_essential_radius(CurveContext& context, continuation::Arc& arc) {
  if (context.initial.study.system.derivative_orders.empty() || !context.kind.frequency(context, arc.end().u))
    return {};
  const auto margin = [&](const continuation::Point& point) {
    return 1 - spectrum::narrowest_essential_margin - essential_radius(context.site(point.u).linear);
  };
  const double after = margin(arc.end());
  if (!(after < 0)) return {};
  const double before = margin(arc.start());
  arc.shorten_to(before <= 0 ? arc.start() : arc.locate(margin, arc.start(), before, arc.end(), after));
  return Ending{End::joined};
}

}  // namespace

// A lag of many time constants may bring so many roots that tracking them would not end. Counting is far
// cheaper.
double lag_in_time_scales(CurveContext& context, const Vector& u) {
  const spectrum::LinearSystem& linear = context.site(u).linear;
  if (linear.lags.empty() || !equilibria::is_finite(linear)) return 0;
  const double rate = equilibria::typical_rate(linear, context.initial.scaling.sizes);
  return std::ranges::max(linear.lags) *
         (linear.orders.empty() ? rate : std::pow(rate, 1 / std::ranges::min(linear.orders)));
}

bool has_too_many_roots(CurveContext& context, const Vector& u) {
  if (context.initial.study.is_large() || lag_in_time_scales(context, u) < 0.3 * most_unstable_roots)
    return false;
  const spectrum::LinearSystem& linear = context.site(u).linear;
  if (essential_radius(linear) > spectrum::followed_essential_radius) return false;
  const spectrum::Count count = count_roots(linear);
  return count.certainty == spectrum::Certainty::uncertain || count.roots > most_unstable_roots;
}

std::optional<Ending> cut_at_margin(CurveContext& context, continuation::Arc& arc) {
  const auto count = static_cast<int>(context.problem.at(arc.end().u).margins().size());
  const double slack = margin_slack * arc.end().u.head(context.size()).cwiseAbs().maxCoeff();
  std::optional<Ending> first = cut_at_essential_radius(context, arc);
  for (int index = 0; index < count; ++index) {
    const auto margin = [&](const continuation::Point& point) {
      return context.problem.at(point.u).margins()[index];
    };
    const double after = margin(arc.end());
    if (!(after < -slack)) continue;
    double by_parameters = 0;
    const Vector scale = context.problem.scale(arc.end().u);
    for (int k = 0; k < std::ssize(context.initial.study.settings.vary); ++k) {
      continuation::Point moved = arc.end();
      moved.u[context.size() + k] += margin_slack * scale[context.size() + k];
      by_parameters += std::abs(margin(moved) - after);
    }
    if (after >= -slack - by_parameters) continue;
    const double before = margin(arc.start());
    arc.shorten_to(before <= 0 ? arc.start() : arc.locate(margin, arc.start(), before, arc.end(), after));
    const bool is_lag = index >= std::ssize(context.initial.study.system.constraints);
    first = {is_lag ? End::negative_lag : End::domain, Level{Level::Of::margin, index, 0}};
  }
  return first;
}

std::optional<Ending> natural_ending(CurveContext& context, const continuation::Point& point,
                                     const Vector& origin, int unstable) {
  if (!context.is_defined_at(point.u)) return Ending{End::domain};
  if (auto ending = escapes(context, point, unstable)) return ending;
  return context.kind.natural_ending(context, point, origin);
}

bool creeps_to_edge(CurveContext& context, const continuation::Point& point, const Vector& origin) {
  const Study& study = context.initial.study;
  return std::ranges::any_of(std::array{0, 1}, [&](int k) {
    const auto edge_at = [&](const Vector& u) {
      return end_near(study.settings.vary[k], study.core[k], u[context.size() + k], end_of_range_reach);
    };
    const std::optional<double> edge = edge_at(point.u);
    if (!edge) return false;
    const Vector direction = point.tangent.cwiseQuotient(context.problem.scale(point.u)).normalized();
    const bool runs_along = edge == edge_at(origin) || std::abs(direction[context.size() + 1 - k]) > 0.1;
    return !runs_along || !holds_with(context, point.u, context.size() + k, *edge);
  });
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
      if (touches_edge(context, last) || nears_pole(context, nodes)) return {End::domain};
      return {nodes.size() > 1 && is_junction(context, last) ? End::joined : End::stalled};
  }
  const int index = summary.bound->index;
  if (index >= context.size()) return {End::range};
  if (reaches_face(context, last)) return {End::domain};
  return {End::domain, Level{Level::Of::state, index, last[index]}};
}

std::optional<Equilibrium> beyond_jump(CurveContext& context, const continuation::Point& last) {
  const Vector u = last.u + past_jump * last.tangent;
  Vector rates(u.size());
  if (!context.is_branch() || at_end_of_range(context, u)) return {};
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
  const End reason = context.distance(first, last) < same_node ? End::closed : End::joined;
  for (const int k : {0, 1}) {
    if (at_turn[k]) ends[k] = reason;
  }
}

// Where the equations are undefined at the end itself, the border is drawn just before it.
std::optional<SpecialPoint> exit_at(CurveContext& context, const Ending& ending,
                                    std::span<const continuation::Point> nodes) {
  constexpr double before_end = 1e-5;  // In sizes of the state.
  const Vector& last = nodes.back().u;
  if (ending.reason != End::domain || context.is_defined_at(last)) {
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

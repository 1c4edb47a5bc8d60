#include "diagram/tracing/ends.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>

#include "diagram/tracing/singular_points.hpp"

namespace taufold::diagram {
namespace {

using equilibria::Level;

constexpr int most_unstable_roots = 1000;

double rate_at(Locus& locus, const Vector& u) {
  return equilibria::typical_rate(locus.site(u).linear, locus.survey.frame.sizes);
}

bool equations_hold_at(Locus& locus, const Vector& u) {
  return locus.search.domain().is_defined_at(locus.search.steady(), locus.equilibrium(u));
}

// Whether the derivatives have blown up within a short way, as where a branch runs into a pole of the
// equations.
bool nears_pole(Locus& locus, std::span<const continuation::Point> nodes) {
  // So near a pole, rounding may have put the very last point well beside it.
  double last = 0;
  for (const continuation::Point& node : nodes.last(std::min<std::size_t>(nodes.size(), 2)))
    last = std::max(last, rate_at(locus, node.u));
  return std::ranges::any_of(nodes, [&](const continuation::Point& node) {
    return locus.distance(node.u, nodes.back().u) < 0.2 && last > 1e3 * rate_at(locus, node.u);
  });
}

// Whether the equations still hold, as well as they do a very short way off, with one unknown at this value.
bool holds_with(Locus& locus, const Vector& u, int index, double value) {
  Vector moved = u;
  moved[index] = value;
  Vector beside = u + 1e-7 * locus.problem.scale(u);
  beside[index] = u[index];
  for (int i = 0; i < locus.size(); ++i) {
    if (locus.definition.pins[i]) beside[i] = u[i];
  }
  Vector error(u.size());
  Vector allowed(u.size());
  return locus.problem.residual(moved, error) && locus.problem.residual(beside, allowed) &&
         error.norm() <= allowed.norm();
}

// A curve may near the edge of the box for ever. It goes on only if it could as well lie on that edge, and
// either began there or makes headway along it.
bool creeps_to_edge(Locus& locus, const continuation::Point& point, const Vector& origin) {
  const Study& study = locus.survey.study;
  return std::ranges::any_of(std::array{0, 1}, [&](int k) {
    const auto edge_at = [&](const Vector& u) {
      return end_near(study.settings.vary[k], study.core[k], u[locus.size() + k], 1e-10);
    };
    const std::optional<double> edge = edge_at(point.u);
    if (!edge) return false;
    const Vector direction = point.tangent.cwiseQuotient(locus.problem.scale(point.u)).normalized();
    const bool runs_along = edge == edge_at(origin) || std::abs(direction[locus.size() + 1 - k]) > 0.1;
    return !runs_along || !holds_with(locus, point.u, locus.size() + k, *edge);
  });
}

bool has_huge_derivative(Locus& locus, const Vector& u) {
  const Vector sizes = Eigen::Map<const Vector>(locus.survey.frame.sizes.data(), locus.size());
  if (u.head(locus.size()).cwiseQuotient(sizes).lpNorm<Eigen::Infinity>() < 10) return false;
  return std::ranges::any_of(locus.problem.at(u).jacobian(), [](const equilibria::Entry& entry) {
    return std::abs(entry.value) > 1e-6 * continuation::capped(INFINITY);
  });
}

std::optional<Ending> passes_horizon(Locus& locus, const continuation::Point& point, int unstable) {
  // With delays, the roots right of the axis multiply as the state grows: stop sooner. A border may run along
  // the horizon.
  double reach = is_border(locus.definition) ? 10 : unstable > 20 + 2 * locus.size() ? 1e-3 : 1;
  // So too before an exponential outgrows what the engine takes for an infinite derivative.
  if (has_huge_derivative(locus, point.u)) reach = 1e-4;
  for (int i = 0; i < locus.size(); ++i) {
    const double horizon = std::copysign(reach * locus.survey.horizon[i], point.u[i]);
    if (point.u[i] / horizon >= 1 && point.u[i] * point.tangent[i] > 0) {
      return Ending{End::unbounded, Level{Level::Of::state, i, horizon}};
    }
  }
  return {};
}

// A state may grow so slowly, as ln p does at p = 0, that the end of the range comes within rounding before
// the horizon does. It then still moves with each factor e in the gap, and no equilibrium lies on the end.
bool diverges_at_end_of_range(Locus& locus, const continuation::Point& point) {
  const int varied = locus.varied();
  const int k = varied - locus.size();
  const Study& study = locus.survey.study;
  const std::optional<double> end = end_near(study.settings.vary[k], study.core[k], point.u[varied], 1e-8);
  if (!end || !((*end - point.u[varied]) * point.tangent[varied] > 0)) return false;

  const Vector drift = (*end - point.u[varied]) / point.tangent[varied] * point.tangent;
  int fastest = 0;
  const double pace = drift.cwiseQuotient(locus.problem.scale(point.u)).cwiseAbs().maxCoeff(&fastest);
  Vector on_end = point.u;
  on_end[varied] = *end;
  if (std::ranges::any_of(locus.problem.at(on_end).rates(), [](double rate) { return std::isinf(rate); }))
    return pace > 1e-4;
  return pace > 2e-3 && drift[fastest] * point.u[fastest] > 0 && at_end_of_range(locus, point.u) &&
         !correct_holding(locus.problem, on_end, varied);
}

bool is_at_full_turn(const Locus& locus, const Vector& u) {
  const equilibria::Domain& domain = locus.search.domain();
  for (int i = 0; i < locus.size(); ++i) {
    if (domain.is_angle(i) && std::min(u[i] - domain.lower()[i], domain.upper()[i] - u[i]) < 1e-9)
      return true;
  }
  return false;
}

}  // namespace

// A lag of many time constants may bring so many roots that tracking them would not end. Counting is far
// cheaper.
bool has_too_many_roots(Locus& locus, const Vector& u) {
  const spectrum::LinearSystem& linear = locus.site(u).linear;
  if (linear.lags.empty() || !equilibria::is_finite(linear) || locus.survey.study.is_large()) return false;
  if (std::ranges::max(linear.lags) * equilibria::typical_rate(linear, locus.survey.frame.sizes) <
      0.3 * most_unstable_roots)
    return false;
  const spectrum::Count count = count_roots(linear);
  return count.certainty == spectrum::Certainty::uncertain || count.roots > most_unstable_roots;
}

std::optional<Ending> cut_at_margin(Locus& locus, continuation::Arc& arc) {
  const auto count = static_cast<int>(locus.problem.at(arc.end().u).margins().size());
  const double slack = 1e-12 * arc.end().u.head(locus.size()).cwiseAbs().maxCoeff();
  std::optional<Ending> first;
  for (int index = 0; index < count; ++index) {
    const auto margin = [&](const continuation::Point& point) {
      return locus.problem.at(point.u).margins()[index];
    };
    const double after = margin(arc.end());
    if (!(after < -slack)) continue;
    const double before = margin(arc.start());
    arc.shorten_to(before <= 0 ? arc.start() : arc.locate(margin, arc.start(), before, arc.end(), after));
    const bool is_lag = index >= std::ssize(locus.survey.study.system.constraints);
    first = {is_lag ? End::negative_lag : End::domain, Level{Level::Of::margin, index, 0}};
  }
  return first;
}

std::optional<Ending> natural_ending(Locus& locus, const continuation::Point& point, const Vector& origin,
                                     int unstable) {
  if (!equations_hold_at(locus, point.u)) return Ending{End::domain};
  if (auto ending = passes_horizon(locus, point, unstable)) return ending;
  const Kind kind = locus.definition.kind;
  if (kind == Kind::equilibrium && diverges_at_end_of_range(locus, point)) return Ending{End::unbounded};

  // As a lag goes to zero, a double root may go to minus infinity, and a frequency to infinity.
  const double extra = locus.problem.extra(point.u);
  if (kind == Kind::node_focus && -extra > 1e3 * rate_at(locus, point.u)) return Ending{End::unbounded};
  if (kind != Kind::equilibrium && creeps_to_edge(locus, point, origin)) return Ending{End::range};
  if (kind != Kind::hopf) return {};
  if (extra > 1e6 * locus.problem.extra(origin) && extra > 1e3 * rate_at(locus, origin))
    return Ending{End::unbounded};

  std::optional<Finding> last = vanishing_frequency(locus, point);
  if (!last) return {};
  const End reason =
      touches_edge(locus, last->point.u, 1e-6) && last->kind == Kind::hopf ? End::domain : End::joined;
  return Ending{reason, {}, std::move(last)};
}

Ending engine_ending(Locus& locus, const continuation::Summary& summary,
                     std::span<const continuation::Point> nodes) {
  const Vector& last = nodes.back().u;
  switch (summary.reason) {
    case continuation::Stop::closed: return {End::closed};
    case continuation::Stop::step_limit: return {End::limit};
    case continuation::Stop::undefined: return {End::domain};
    case continuation::Stop::bound: break;
    default:
      if (touches_edge(locus, last, 1e-6) || nears_pole(locus, nodes)) return {End::domain};
      return {nodes.size() > 1 && is_junction(locus, last) ? End::joined : End::stalled};
  }
  const int index = summary.bound->index;
  if (index >= locus.size()) return {End::range};
  if (reaches_face(locus, last)) return {End::domain};
  return {End::domain, Level{Level::Of::state, index, last[index]}};
}

std::optional<Equilibrium> beyond_jump(Locus& locus, const continuation::Point& last) {
  const Vector u = last.u + 1e-5 * last.tangent;
  Vector rates(u.size());
  if (locus.definition.kind != Kind::equilibrium || at_end_of_range(locus, u)) return {};
  if (!locus.problem.residual(u, rates)) return {};
  const Equilibrium guess = locus.equilibrium(u);
  return locus.search.nearest(guess.state, guess.parameters);
}

void rename_ends_at_full_turn(const Locus& locus, Trace& traced) {
  const Vector& first = traced.nodes.front().u;
  Vector last = traced.nodes.back().u;
  std::array<End, 2>& ends = traced.branch.ends;
  const std::array at_turn{ends[0] == End::domain && is_at_full_turn(locus, first),
                           ends[1] == End::domain && is_at_full_turn(locus, last)};
  if (!at_turn[0] && !at_turn[1]) return;
  for (int i = 0; i < locus.size(); ++i) {
    if (locus.search.domain().is_angle(i))
      last[i] = first[i] + std::remainder(last[i] - first[i], 2 * std::numbers::pi);
  }
  const End reason = locus.distance(first, last) < 1e-7 ? End::closed : End::joined;
  for (const int k : {0, 1}) {
    if (at_turn[k]) ends[k] = reason;
  }
}

// Where the equations are undefined at the end itself, the border is drawn just before it.
std::optional<Finding> exit_at(Locus& locus, const Ending& ending,
                               std::span<const continuation::Point> nodes) {
  constexpr double before_end = 1e-5;
  const Vector& last = nodes.back().u;
  if (ending.reason != End::domain || equations_hold_at(locus, last)) {
    if (!ending.level) return {};
    return Finding{.kind = Kind::watch, .point = {nodes.back()}, .level = *ending.level};
  }
  const auto sizes = Eigen::Map<const Vector>(locus.survey.frame.sizes.data(), locus.size());
  for (std::size_t k = nodes.size() - 1; k-- > 0;) {
    const Vector back = nodes[k].u - last;
    int index = 0;
    if (back.head(locus.size()).cwiseQuotient(sizes).cwiseAbs().maxCoeff(&index) < before_end) continue;
    const double level = std::copysign(before_end * sizes[index], back[index]);
    return Finding{.kind = Kind::watch,
                   .point = {{last + (level - last[index]) / back[index] * back}},
                   .level = {Level::Of::state, index, level}};
  }
  return {};
}

}  // namespace taufold::diagram

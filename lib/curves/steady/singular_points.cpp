#include "curves/steady/singular_points.hpp"

#include <algorithm>
#include <cmath>
#include <functional>

namespace taufold::curves {
namespace {

// The value at zero of the polynomial in x through the points.
Vector extrapolate_to_zero(std::vector<Vector> values, const std::vector<double>& x) {
  for (std::size_t order = 1; order < x.size(); ++order) {
    for (std::size_t k = 0; k + order < x.size(); ++k) {
      values[k] = values[k + 1] + x[k + order] / (x[k] - x[k + order]) * (values[k + 1] - values[k]);
    }
  }
  return values.front();
}

// Whether there are coefficients at u, and none is far smaller there than a little way into the box.
bool keeps_its_size(const CurveContext& context, const Vector& u,
                    const std::function<NamedValues(const Vector&)>& coefficients) {
  Vector shift = 1e-3 * context.problem.scale(u);
  for (int k = 0; k < context.inputs() - context.size(); ++k) {
    if (fraction_of(context.initial.study.settings.vary[k], u[context.size() + k]) > 0.5)
      shift[context.size() + k] *= -1;
  }
  const auto comparable = [](const auto& here, const auto& beside) {
    return std::abs(here.second) > 1e-2 * std::abs(beside.second);
  };
  const NamedValues here = coefficients(u);
  return !here.empty() && std::ranges::equal(here, coefficients(u + shift), comparable);
}

bool gains_pins(CurveContext& context, const Vector& u) {
  Equilibrium point = context.equilibrium(u);
  context.search.domain().pin(context.search.steady(), point, context.initial.scaling.sizes, 1e-7);
  return std::ranges::count(point.pins, true) > std::ranges::count(context.definition.pins, true);
}

}  // namespace

bool touches_edge(const CurveContext& context, const Vector& u, double tolerance) {
  const equilibria::Domain& domain = context.search.domain();
  for (int i = 0; i < context.size(); ++i) {
    const double gap = std::min(u[i] - domain.lower()[i], domain.upper()[i] - u[i]);
    if (!context.definition.pins[i] && gap < tolerance * context.initial.scaling.sizes[i]) return true;
  }
  return false;
}

bool has_jumped_to_face(const CurveContext& context, const continuation::Arc& arc) {
  for (int i = 0; i < context.size(); ++i) {
    const double before = std::abs(arc.start().u[i]);
    const double after = std::abs(arc.end().u[i]) + arc.length() * std::abs(arc.end().tangent[i]);
    if (context.search.domain().pinnable()[i] && before > 1e-8 * arc.scale()[i] && after < 1e-6 * before)
      return true;
  }
  return false;
}

bool is_junction(CurveContext& context, const Vector& u) {
  const spectrum::LinearSystem& linear = context.site(u).linear;
  if (!equilibria::is_finite(linear)) return false;
  const double small = 1e-4 * equilibria::typical_rate(linear, context.initial.scaling.sizes);
  const auto near_zero = std::ranges::count_if(list_roots(leading_roots(linear)),
                                               [&](auto root) { return std::abs(root) < small; });
  if (near_zero != 1 || context.definition.kind == Kind::branch) return near_zero > 1;
  for (int across = 0; across < context.inputs() - context.size(); ++across) {
    if (across != context.definition.held && solve_branch_point(context.initial, u, across, 3e-3))
      return true;
  }
  return false;
}

bool reaches_face(CurveContext& context, const Vector& u) {
  const equilibria::Domain& domain = context.search.domain();
  const equilibria::Pins& pins = context.definition.pins;
  bool on_edge = false;
  for (int i = 0; i < context.size(); ++i) {
    on_edge = on_edge || (!pins[i] && (u[i] == domain.lower()[i] || u[i] == domain.upper()[i]));
  }
  return on_edge && gains_pins(context, u);
}

bool meets_face_at_end_of_range(CurveContext& context, const Vector& u) {
  return context.definition.kind == Kind::equilibrium && at_end_of_range(context, u) &&
         touches_edge(context, u, 1e-13) && gains_pins(context, u);
}

bool is_vertical(const CurveContext& context, const continuation::Arc& arc) {
  const int varied = context.varied();
  const double before = std::abs(arc.start().tangent[varied]) / arc.scale()[varied];
  const double after = std::abs(arc.end().tangent[varied]) / arc.scale()[varied];
  // A start at a branch point has only the accuracy of that.
  const bool vertical = std::max(before, after) < 1e-13 || (before < 1e-9 && after < 1e-20);
  return context.definition.kind == Kind::equilibrium && vertical;
}

bool at_end_of_range(const CurveContext& context, const Vector& u) {
  const InitialEquilibria& initial = context.initial;
  for (int k = 0; k < context.inputs() - context.size(); ++k) {
    if (end_near(initial.study.settings.vary[k], initial.study.core[k], u[context.size() + k], 1e-10))
      return true;
  }
  return false;
}

bool is_nondegenerate(CurveContext& context, const SpecialPoint& special) {
  equilibria::NormalForms& forms = context.forms;
  const Vector& u = special.point.u;
  const double other = special.root.value.imag();
  const double omega = context.definition.kind == Kind::hopf ? context.problem.extra(u) : other;
  switch (special.kind) {
    case Kind::cusp:
      return keeps_its_size(context, u, [&](const Vector& v) { return forms.cusp(context.site(v)); });
    case Kind::bogdanov_takens:
      return keeps_its_size(context, u,
                            [&](const Vector& v) { return forms.bogdanov_takens(context.site(v)); });
    case Kind::generalized_hopf:
      return keeps_its_size(context, u,
                            [&](const Vector& v) { return forms.generalized_hopf(context.site(v), omega); });
    case Kind::zero_hopf:
      return std::ranges::any_of(forms.zero_hopf(context.site(u), omega),
                                 [](const auto& each) { return each.first == "s"; });
    case Kind::double_hopf:
      return std::min({omega, other, std::abs(omega - other)}) > 1e-4 * std::max(omega, other);
    default: return false;
  }
}

bool crosses_face(CurveContext& context, const continuation::Arc& arc, Vector& u) {
  Equilibrium point = context.equilibrium(u);
  context.search.domain().pin(context.search.steady(), point, context.initial.scaling.sizes, 1e-5);
  for (int i = 0; i < context.size(); ++i) {
    if (!point.pins[i] || !(arc.start().u[i] * arc.end().u[i] < 0)) continue;
    u.head(context.inputs()) = unknowns_of(point);
    return true;
  }
  return false;
}

bool is_genuine(const CurveContext& context, const Vector& u) {
  const equilibria::Condition* condition = context.problem.condition();
  if (!condition || !condition->unfolding()) return true;
  const double tolerance = std::max(1e-12, 1e-16 * context.size() * context.size());
  return std::abs(context.problem.extra(u)) <= tolerance * condition->extra_scale(0);
}

// At frequency zero the defining system is singular. But the curve is even in omega about a Bogdanov-Takens
// point, so solutions at a few small frequencies give the point by extrapolation in omega^2, to rounding.
std::optional<SpecialPoint> vanishing_frequency(CurveContext& context, const continuation::Point& point) {
  const int last = context.inputs();
  const double omega = point.u[last];
  const Vector remaining = -omega / point.tangent[last] * point.tangent;
  if (!(point.tangent[last] < 0) || context.distance(point.u, point.u + remaining) > 2e-3) return {};

  std::vector<Vector> values{point.u};
  std::vector<double> frequencies{omega};
  continuation::Point current = point;
  for (int halving = 0; halving < 3; ++halving) {
    frequencies.push_back(0.5 * frequencies.back());
    Vector guess = current.u - 0.75 * frequencies.back() / current.tangent[last] * current.tangent;
    guess[last] = frequencies.back();
    auto solved = correct_holding(context.problem, guess, last, context.follow_options().corrector);
    if (!solved) return {};
    current = std::move(solved->point);
    values.push_back(current.u);
  }
  const double ratio = context.distance(values[1], values[2]) / context.distance(values[2], values[3]);
  const bool even = std::abs(ratio - 4) < 0.4;
  if (!even && std::abs(ratio - 2) > 0.2) return {};
  if (even) {
    for (double& frequency : frequencies) frequency *= frequency;
  }
  SpecialPoint end{even ? Kind::bogdanov_takens : Kind::hopf,
                   {{extrapolate_to_zero(values, frequencies), point.tangent}}};
  Vector& u = end.point.u;
  u[last] = 0;
  bool on_box = false;
  for (const continuation::Bound& bound : context.problem.bounds()) {
    const double inside = std::clamp(u[bound.index], bound.low, bound.high);
    const double excess = std::abs(u[bound.index] - inside) / context.problem.scale(point.u)[bound.index];
    if (excess > 1e-7) return {};
    const double gap = std::min(inside - bound.low, bound.high - inside);
    u[bound.index] = inside;
    if (gap >= 1e-7 * context.problem.scale(point.u)[bound.index]) continue;
    if (bound.index < context.size()) end.kind = Kind::hopf;
    on_box = on_box || bound.index >= context.size();
  }
  // A frequency that vanishes on an edge may come of a rate that is zero there.
  if (on_box && !is_nondegenerate(context, end)) end.kind = Kind::hopf;
  return end;
}

std::optional<Vector> solve_branch_point(const InitialEquilibria& initial, const Vector& u, int across,
                                         double reach) {
  const int size = initial.study.system.size();
  const int inputs = size + static_cast<int>(initial.study.system.free.size());
  Seed seed{.definition = {.kind = Kind::branch, .pins = equilibria::Pins(size)},
            .u = Vector::Zero(inputs + 2)};
  seed.u.head(inputs) = u.head(inputs);
  if (inputs == size + 2) seed.definition.held = 1 - across;
  CurveContext crossing(initial, seed);
  continuation::CorrectorOptions options = crossing.follow_options().corrector;
  options.max_iterations = 8;
  const auto solved = correct_holding(crossing.problem, seed.u, inputs + 1, options);
  if (!solved || !is_genuine(crossing, solved->point.u) || crossing.distance(u, solved->point.u) > reach)
    return {};
  Equilibrium point = crossing.equilibrium(solved->point.u);
  crossing.search.domain().pin(crossing.search.steady(), point, initial.scaling.sizes);
  if (!crossing.search.domain().is_defined_at(crossing.search.steady(), point)) return {};
  return unknowns_of(point);
}

bool lies_on_branch_curve(const InitialEquilibria& initial, const Vector& u) {
  return solve_branch_point(initial, u, 0, 1e-5) && solve_branch_point(initial, u, 1, 1e-5);
}

}  // namespace taufold::curves

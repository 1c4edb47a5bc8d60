#include "curves/steady/singular_points.hpp"

#include <algorithm>
#include <cmath>
#include <functional>

#include "curves/steady/kind.hpp"

namespace taufold::curves {
namespace {

// A coefficient is degenerate on the edge of the box if it is < degenerate_share of its value a scaled
// distance inward_shift inside.
constexpr double inward_shift = 1e-3;
constexpr double degenerate_share = 1e-2;
// A step has fallen onto a face if a state that was > off_face, scaled, has shrunk by the factor collapse.
constexpr double off_face = 1e-8;
constexpr double collapse = 1e-6;
// At a junction a root has |z| < zero_root_share * (a typical rate), and a branch point lies within
// junction_reach, scaled.
constexpr double zero_root_share = 1e-4;
constexpr double junction_reach = 3e-3;
// Where many branches meet, they are sought this share of the parameter's scale to either side.
constexpr double side_offset = 2e-3;
// A branch that starts at a branch point has that point's error, start_slope, in its first tangent. It is
// vertical if the next has a scaled slope < exact_slope.
constexpr double start_slope = 1e-9;
constexpr double exact_slope = 1e-20;
// Two frequencies are distinct, and not zero, if they are so by this share of the larger.
constexpr double distinct_frequencies = 1e-4;
// The unfolding of a true crossing is <= max(unfolding_noise, unit_rounding * states^2) of its scale: the
// rounding of a discretised Laplacian grows so.
constexpr double unfolding_noise = 1e-12;
constexpr double unit_rounding = 1e-16;
// The turning point of a fold curve is located to this scaled distance, as its test has a zero of higher
// order where it meets a curve of branch points.
constexpr double cusp_blur = 1e-5;

// Whether there are coefficients at u, and none is far smaller there than a little way into the box.
bool keeps_its_size(const CurveContext& context, const Vector& u,
                    const std::function<NamedValues(const Vector&)>& coefficients) {
  Vector shift = inward_shift * context.problem.scale(u);
  for (int k = 0; k < context.inputs() - context.size(); ++k) {
    if (fraction_of(context.initial.study.settings.vary[k], u[context.size() + k]) > 0.5)
      shift[context.size() + k] *= -1;
  }
  const auto comparable = [](const auto& here, const auto& beside) {
    return std::abs(here.second) > degenerate_share * std::abs(beside.second);
  };
  const NamedValues here = coefficients(u);
  return !here.empty() && std::ranges::equal(here, coefficients(u + shift), comparable);
}

bool gains_pins(CurveContext& context, const Vector& u) {
  return std::ranges::count(context.pinned(u).pins, true) > std::ranges::count(context.definition.pins, true);
}

}  // namespace

bool touches_edge(const CurveContext& context, const Vector& u) {
  const equilibria::Domain& domain = context.search.domain();
  for (int i = 0; i < context.size(); ++i) {
    const double gap = std::min(u[i] - domain.lower()[i], domain.upper()[i] - u[i]);
    if (!context.definition.pins[i] && gap < edge_reach * context.initial.scaling.sizes[i]) return true;
  }
  return false;
}

bool has_jumped_to_face(const CurveContext& context, const continuation::Arc& arc) {
  for (int i = 0; i < context.size(); ++i) {
    const double before = std::abs(arc.start().u[i]);
    const double after = std::abs(arc.end().u[i]) + arc.length() * std::abs(arc.end().tangent[i]);
    if (context.search.domain().pinnable()[i] && before > off_face * arc.scale()[i] &&
        after < collapse * before)
      return true;
  }
  return false;
}

bool is_junction(CurveContext& context, const Vector& u) {
  const spectrum::LinearSystem& linear = context.site(u).linear;
  if (!equilibria::is_finite(linear)) return false;
  const double small = zero_root_share * equilibria::typical_rate(linear, context.initial.scaling.sizes);
  const auto near_zero = std::ranges::count_if(list_roots(roots_near_zero(linear)),
                                               [&](auto root) { return std::abs(root) < small; });
  if (near_zero != 1 || context.kind.lies_on_crossings()) return near_zero > 1;
  for (int across = 0; across < context.inputs() - context.size(); ++across) {
    if (across != context.definition.held && solve_branch_point(context.initial, u, across, junction_reach))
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
  return context.is_branch() && at_end_of_range(context, u) && touches_edge(context, u) &&
         gains_pins(context, u);
}

bool is_vertical(const CurveContext& context, const continuation::Arc& arc) {
  const int varied = context.varied();
  const double before = std::abs(arc.start().tangent[varied]) / arc.scale()[varied];
  const double after = std::abs(arc.end().tangent[varied]) / arc.scale()[varied];
  // A start at a branch point has only the accuracy of that.
  const bool vertical =
      std::max(before, after) < parameter_rounding || (before < start_slope && after < exact_slope);
  return context.is_branch() && vertical;
}

bool at_end_of_range(const CurveContext& context, const Vector& u) {
  const InitialEquilibria& initial = context.initial;
  for (int k = 0; k < context.inputs() - context.size(); ++k) {
    if (end_near(initial.study.settings.vary[k], initial.study.core[k], u[context.size() + k],
                 end_of_range_reach))
      return true;
  }
  return false;
}

bool is_nondegenerate(CurveContext& context, const SpecialPoint& special) {
  equilibria::NormalForms& forms = context.forms;
  const Vector& u = special.point.u;
  const double other = special.root.value.imag();
  const double omega = context.kind.frequency(context, u).value_or(other);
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
      return std::min({omega, other, std::abs(omega - other)}) >
             distinct_frequencies * std::max(omega, other);
    default: return false;
  }
}

bool is_genuine(const CurveContext& context, const Vector& u) {
  const equilibria::Condition* condition = context.problem.condition();
  if (!condition || !condition->unfolding()) return true;
  const double tolerance = std::max(unfolding_noise, unit_rounding * context.size() * context.size());
  return std::abs(context.problem.extra(u)) <= tolerance * condition->extra_scale(0);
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

std::vector<Equilibrium> equilibria_around(CurveContext& context, const Vector& u) {
  const equilibria::Scaling& scaling = context.initial.scaling;
  const equilibria::Domain& domain = context.search.domain();
  const int varied = context.varied() - context.size();
  std::vector<Equilibrium> near;
  for (const double side : {-1.0, 1.0}) {
    Equilibrium centre = context.equilibrium(u);
    centre.pins.assign(context.size(), false);
    double& parameter = centre.parameters[varied];
    parameter = std::clamp(parameter + side * side_offset * scaling.parameter_scale(varied, parameter),
                           scaling.box.low[varied], scaling.box.high[varied]);
    std::vector<Equilibrium> guesses(24 + 8 * std::min(context.size(), 16), centre);
    for (std::size_t k = 0; k < guesses.size(); ++k) {
      for (int i = 0; i < context.size(); ++i) {
        const double offset = 2 * equilibria::quasi_random(static_cast<int>(k), i) - 1;
        guesses[k].state[i] =
            std::clamp(centre.state[i] + (k % 2 == 0 ? 0.2 : 0.01) * offset * scaling.sizes[i],
                       domain.lower()[i], domain.upper()[i]);
      }
    }
    for (Equilibrium& found : context.search.find_all(centre.parameters, guesses, 0).equilibria) {
      if (context.distance(u, unknowns_of(found)) < 0.3) near.push_back(std::move(found));
    }
  }
  return near;
}

bool lies_on_branch_curve(const InitialEquilibria& initial, const Vector& u) {
  return solve_branch_point(initial, u, 0, cusp_blur) && solve_branch_point(initial, u, 1, cusp_blur);
}

}  // namespace taufold::curves

#include <algorithm>
#include <cmath>

#include "curves/steady/seeds.hpp"
#include "curves/steady/singular_points.hpp"
#include "curves/steady/zero_root_kind.hpp"

namespace taufold::curves {
namespace {

// The cusp test is zero by rounding while |test| <= cusp_noise * (a typical rate).
constexpr double cusp_noise = 1e-10;
// Parameters do not move an equilibrium if |w^T f_p| < unmoved_share * (that a scaled probe_length along the
// null vector).
constexpr double unmoved_share = 1e-3;
constexpr double probe_length = 1e-2;

// Whether the arc passes through an invariant face at u, which is then put on the face.
bool crosses_face(CurveContext& context, const continuation::Arc& arc, Vector& u) {
  const Equilibrium point = context.pinned(u);
  for (int i = 0; i < context.size(); ++i) {
    if (!point.pins[i] || !(arc.start().u[i] * arc.end().u[i] < 0)) continue;
    u.head(context.inputs()) = unknowns_of(point);
    return true;
  }
  return false;
}

// At a fold some parameter has w^T f_p != 0. At a branch point all vanish, by comparison with their values a
// little way along the null vector.
bool is_unmoved_by_parameters(CurveContext& context, const Vector& u) {
  const spectrum::NullVectors vectors = null_vectors(context.site(u).linear, 0);
  const Vector scale = context.input_scale(u);
  const auto push = [&](const Vector& at) {
    spectrum::ComplexVector sums = spectrum::ComplexVector::Zero(2);
    for (const equilibria::Entry& entry : context.problem.at(at).jacobian()) {
      if (entry.column >= context.size())
        sums[entry.column - context.size()] += vectors.left[entry.row] * entry.value * scale[entry.column];
    }
    return sums.norm();
  };
  const Vector direction = vectors.right.real();
  Vector beside = u;
  beside.head(context.size()) +=
      probe_length * direction / continuation::scaled_norm(direction, scale.head(context.size()));
  return push(u) < unmoved_share * push(beside);
}

// A curve of folds, with its cusps. See docs/methods/diagrams.md.
class FoldKind final : public ZeroRootKind {
 public:
  FoldKind() : ZeroRootKind(Kind::fold) {}

  // The curve also turns back where it meets a curve of branch points, but that is no cusp.
  void find_events(StepEvents& step) const override {
    ZeroRootKind::find_events(step);
    CurveContext& context = step.context;
    auto& zero_root = static_cast<equilibria::ZeroRoot&>(*context.problem.condition());
    const auto cusp = [&](const continuation::Point& point) {
      return zero_root.cusp_test(context.problem.at(point.u));
    };
    auto point = step.zero_of(cusp, step.arc.start(), step.arc.end(),
                              cusp_noise * context.rate_at(step.arc.start().u));
    if (!point || touches_edge(context, point->u)) return;
    const bool meets_branch =
        crosses_face(context, step.arc, point->u) || lies_on_branch_curve(context.initial, point->u);
    step.add(meets_branch ? Kind::branch : Kind::cusp, std::move(*point));
  }

  void describe(CurveContext& context, const SpecialPoint& special, Solution& solution) const override {
    solution.coefficients = context.forms.fold(context.site(special.point.u));
  }

  // From a degenerate seed, a curve of branch points may get traced as one of folds.
  std::optional<Seed> true_seed(const InitialEquilibria& initial, const TracedCurve& curve) const override {
    CurveContext plain = plain_context(initial, curve);
    const Vector& u = ordinary_point(curve);
    if (!is_unmoved_by_parameters(plain, u) ||
        !is_unmoved_by_parameters(plain, curve.nodes[2 * curve.nodes.size() / 3].u))
      return {};
    return zero_root_seed(plain, u, Kind::branch);
  }
};

}  // namespace

const SteadyKind& fold_kind() {
  static const FoldKind kind;
  return kind;
}

}  // namespace taufold::curves

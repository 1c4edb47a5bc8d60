#include "diagram/plane/curve_seeds.hpp"

#include <algorithm>
#include <cmath>

#include "curves/steady/singular_points.hpp"

namespace taufold::diagram {
namespace {

using continuation::Vector;
using equilibria::Equilibrium;

curves::CurveContext plain_context(const curves::InitialEquilibria& initial, const curves::TracedCurve& on) {
  return {initial, {.definition = {.pins = on.definition.pins, .held = 0}}};
}

int block_of_zero_root(curves::CurveContext& context, const Equilibrium& point) {
  const spectrum::Spectrum spectrum = leading_roots(context.site(curves::unknowns_of(point)).linear);
  const auto nearest =
      std::ranges::min_element(spectrum.roots, {}, [](const auto& root) { return std::abs(root.value); });
  return nearest == spectrum.roots.end() ? 0 : nearest->block;
}

// A branch point is followed on its face if it has one, and otherwise as a crossing.
curves::Seed zero_root_seed(curves::CurveContext& context, const Vector& u, Kind kind) {
  Equilibrium point = context.equilibrium(u);
  context.search.domain().pin(context.search.steady(), point, context.initial.scaling.sizes, 1e-7);
  const int block = block_of_zero_root(context, point);
  if (point.pins[block])
    return {{.kind = Kind::branch, .pins = point.pins, .block = block}, curves::unknowns_of(point)};
  if (kind == Kind::branch)
    return {{.kind = Kind::branch, .pins = point.pins}, curves::unknowns_of(point, 0)};
  return {{.kind = Kind::fold, .pins = point.pins, .block = block}, curves::unknowns_of(point)};
}

curves::Seed zero_root_seed(curves::CurveContext& context, const Vector& u) {
  return zero_root_seed(context, u, lies_on_branch_curve(context.initial, u) ? Kind::branch : Kind::fold);
}

// At a fold some parameter has w^T f_p != 0. At a branch point all vanish, by comparison with their values a
// little way along the null vector.
bool is_unmoved_by_parameters(curves::CurveContext& context, const Vector& u) {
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
      1e-2 * direction / continuation::scaled_norm(direction, scale.head(context.size()));
  return push(u) < 1e-3 * push(beside);
}

curves::Seed root_seed(Kind kind, const Equilibrium& point, int block, double extra) {
  return {{.kind = kind, .pins = point.pins, .block = block}, curves::unknowns_of(point, extra)};
}

// The frequency at which the Hopf curve is near the point, but not too near, is not known beforehand.
std::optional<curves::Seed> hopf_seed_at_double_zero(curves::CurveContext& context, const Vector& u) {
  const Equilibrium point = context.equilibrium(u);
  const int block = block_of_zero_root(context, point);
  double omega = 0.1 * equilibria::typical_rate(context.site(u).linear, context.initial.scaling.sizes);
  for (int attempt = 0; attempt < 12; ++attempt, omega /= 3) {
    curves::Seed seed = root_seed(Kind::hopf, point, block, omega);
    seed.hold = context.inputs();
    curves::CurveContext curve(context.initial, seed);
    const auto solved = correct_holding(curve.problem, seed.u, *seed.hold, curve.follow_options().corrector);
    if (!solved || curve.distance(u, solved->point.u) > 0.01) continue;
    seed.u = solved->point.u;
    return seed;
  }
  return {};
}

// Where a Hopf curve crosses a curve of branch points, the other branch has a Hopf curve too.
void seed_off_branch(curves::CurveContext& context, const Vector& u, const curves::Seed& hopf,
                     std::vector<curves::Seed>& seeds) {
  const auto sizes = Eigen::Map<const Vector>(context.initial.scaling.sizes.data(), context.size());
  Vector direction = null_vectors(context.site(u).linear, 0).right.real().cwiseQuotient(sizes);
  Eigen::Index largest = 0;
  direction /= direction.cwiseAbs().maxCoeff(&largest);
  for (Eigen::Index i = 0; i < direction.size(); ++i) {
    if (hopf.definition.pins[i] &&
        (!hopf.definition.pins[largest] || std::abs(direction[i]) > std::abs(direction[largest]))) {
      if (std::abs(direction[i]) > 1e-6) largest = i;
    }
  }
  for (const double side : {-2e-3, 2e-3}) {
    curves::Seed seed = hopf;
    seed.u.head(context.size()) += side * direction.cwiseProduct(sizes);
    Equilibrium point = context.equilibrium(seed.u);
    context.search.domain().pin(context.search.steady(), point, context.initial.scaling.sizes);
    if (!context.search.domain().contains(context.search.steady(), point)) continue;
    seeds.push_back(root_seed(Kind::hopf, point, *hopf.definition.block, hopf.u[context.inputs()]));
    seeds.back().hold = static_cast<int>(largest);
  }
}

bool has_hopf_curve(const curves::CurveContext& context, const curves::SpecialPoint& point,
                    std::span<const curves::TracedCurve> known) {
  return std::ranges::any_of(known, [&](const curves::TracedCurve& curve) {
    return curve.definition.kind == Kind::hopf &&
           std::ranges::any_of(curve.special_points, [&](const curves::SpecialPoint& other) {
             return other.kind == point.kind && context.distance(other.point.u, point.point.u) < 1e-6;
           });
  });
}

}  // namespace

std::vector<curves::Seed> seeds_on_cut(const curves::InitialEquilibria& initial,
                                       const curves::TracedCurve& branch) {
  if (branch.special_points.empty() && branch.exits.empty()) return {};
  curves::CurveContext context = plain_context(initial, branch);
  std::vector<curves::Seed> seeds;
  const auto add_level = [&](const curves::SpecialPoint& special) {
    Equilibrium point = context.equilibrium(special.point.u);
    context.search.domain().pin(context.search.steady(), point, initial.scaling.sizes, 1e-7);
    seeds.push_back(
        {{.kind = Kind::watch, .pins = point.pins, .level = special.level}, curves::unknowns_of(point)});
  };
  for (const curves::SpecialPoint& special : branch.special_points) {
    const Equilibrium point = context.equilibrium(special.point.u);
    const spectrum::Root& root = special.root;
    switch (special.kind) {
      case Kind::hopf: seeds.push_back(root_seed(Kind::hopf, point, root.block, root.value.imag())); break;
      case Kind::node_focus:
        seeds.push_back(root_seed(Kind::node_focus, point, root.block, root.value.real()));
        break;
      case Kind::watch: add_level(special); break;
      default: seeds.push_back(zero_root_seed(context, special.point.u, special.kind));
    }
  }
  const int varied = 1 - *branch.definition.held;
  for (const curves::SpecialPoint& exit : branch.exits) {
    const auto place_of = [&](const Vector& u) {
      return curves::fraction_of(initial.study.settings.vary[varied], u[context.size() + varied]);
    };
    const double place = place_of(exit.point.u);
    const bool wraps =
        exit.level.of == equilibria::Level::Of::state && context.search.domain().is_angle(exit.level.index);
    const bool vertical = std::abs(place - place_of(branch.nodes[branch.nodes.size() / 2].u)) < 1e-12;
    if (!wraps && !vertical && place > 1e-3 && place < 1 - 1e-3) add_level(exit);
  }
  for (curves::Seed& seed : seeds) seed.hold = context.size() + *branch.definition.held;
  return seeds;
}

std::vector<curves::Seed> seeds_at(const curves::InitialEquilibria& initial, const curves::TracedCurve& curve,
                                   const curves::SpecialPoint& point,
                                   std::span<const curves::TracedCurve> known) {
  if (point.kind != Kind::bogdanov_takens && point.kind != Kind::zero_hopf && point.kind != Kind::double_hopf)
    return {};
  curves::CurveContext context = plain_context(initial, curve);
  const Vector u = point.point.u.head(context.inputs());
  const bool on_hopf_curve = curve.definition.kind == Kind::hopf;
  std::vector<curves::Seed> seeds;
  if (point.kind == Kind::double_hopf || (point.kind == Kind::zero_hopf && !on_hopf_curve)) {
    seeds.push_back(root_seed(Kind::hopf, context.equilibrium(u), point.root.block, point.root.value.imag()));
    const bool switches = curve.definition.kind == Kind::branch && initial.study.system.form.has_states;
    if (switches) seed_off_branch(context, u, curves::Seed(seeds.back()), seeds);
  } else if (on_hopf_curve) {
    seeds.push_back(zero_root_seed(context, u));
  } else if (!has_hopf_curve(context, point, known)) {
    if (auto seed = hopf_seed_at_double_zero(context, u)) seeds.push_back(std::move(*seed));
  }
  return seeds;
}

std::optional<curves::Seed> seed_of_mistaken_fold(const curves::InitialEquilibria& initial,
                                                  const curves::TracedCurve& curve) {
  if (curve.definition.kind != Kind::fold) return {};
  curves::CurveContext context = plain_context(initial, curve);
  const Vector& u = ordinary_point(curve);
  if (!is_unmoved_by_parameters(context, u) ||
      !is_unmoved_by_parameters(context, curve.nodes[2 * curve.nodes.size() / 3].u))
    return {};
  return zero_root_seed(context, u, Kind::branch);
}

}  // namespace taufold::diagram

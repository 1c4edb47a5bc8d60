#include "curves/steady/zero_root_kind.hpp"

#include <algorithm>
#include <cmath>

#include "curves/steady/seeds.hpp"

namespace taufold::curves {
namespace {

// A Hopf point belongs to a double zero if its scaled distance from there <= farthest_hopf_seed.
constexpr double farthest_hopf_seed = 0.01;

}  // namespace

// The frequency at which the Hopf curve is near the point, but not too near, is not known beforehand.
std::optional<Seed> hopf_seed_at_double_zero(CurveContext& context, const Vector& u, Mode mode, int block) {
  const Equilibrium point = context.equilibrium(u);
  double omega = 0.1 * context.rate_at(u);
  for (int attempt = 0; attempt < 12; ++attempt, omega /= 3) {
    Seed seed = root_seed(Kind::hopf, point, block, omega);
    seed.definition.mode = mode;
    seed.hold = context.inputs();
    CurveContext curve(context.initial, seed);
    const auto solved = correct_holding(curve.problem, seed.u, *seed.hold, curve.follow_options().corrector);
    if (!solved || curve.distance(u, solved->point.u) > farthest_hopf_seed) continue;
    seed.u = solved->point.u;
    return seed;
  }
  return {};
}

bool has_hopf_curve(const CurveContext& context, const SpecialPoint& point,
                    std::span<const TracedCurve> known) {
  return std::ranges::any_of(known, [&](const TracedCurve& curve) {
    return curve.definition.kind == Kind::hopf &&
           std::ranges::any_of(curve.special_points, [&](const SpecialPoint& other) {
             return other.kind == point.kind &&
                    context.distance(other.point.u, point.point.u) < same_special_point;
           });
  });
}

std::unique_ptr<equilibria::Condition> ZeroRootKind::condition(const InitialEquilibria& initial,
                                                               const Seed& seed) const {
  if (!seed.definition.block) return std::make_unique<equilibria::Crossing>(initial.scaling.sizes);
  return std::make_unique<equilibria::ZeroRoot>(initial.scaling.sizes, *seed.definition.block);
}

void ZeroRootKind::find_events(StepEvents& step) const {
  auto& zero_root = static_cast<equilibria::ZeroRoot&>(*step.context.problem.condition());
  const auto test = [&](const continuation::Point& point) {
    return zero_root.double_root_test(step.context.problem.at(point.u));
  };
  const auto double_zero = step.zero_of(test, step.arc.start(), step.arc.end(), 0);
  if (double_zero) step.add(Kind::bogdanov_takens, *double_zero);
  for (const spectrum::RootEvent& event : step.crossings) {
    const bool is_born = double_zero && std::abs(double_zero->position - event.position) < near_end;
    if (step.is_oscillation(event) && !is_born) step.add(Kind::zero_hopf, step.point_of(event), event.root);
  }
}

std::optional<Seed> ZeroRootKind::seed_through(CurveContext& plain, const SpecialPoint& special) const {
  return zero_root_seed(plain, special.point.u, kind);
}

std::vector<Seed> ZeroRootKind::seeds_at(CurveContext& plain, const SpecialPoint& special,
                                         std::span<const TracedCurve> known) const {
  if (special.kind == Kind::zero_hopf) return {hopf_seed(plain, special)};
  if (special.kind != Kind::bogdanov_takens || has_hopf_curve(plain, special, known)) return {};
  const Vector u = special.point.u.head(plain.inputs());
  std::optional<Seed> seed =
      hopf_seed_at_double_zero(plain, u, {}, block_of_zero_root(plain, plain.equilibrium(u)));
  if (!seed) return {};
  return {std::move(*seed)};
}

}  // namespace taufold::curves

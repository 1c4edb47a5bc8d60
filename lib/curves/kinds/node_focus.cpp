#include <cmath>

#include "curves/steady/kind.hpp"
#include "curves/steady/seeds.hpp"

namespace taufold::curves {
namespace {

// The double root goes to minus infinity once it is below -runaway_root * (a typical rate).
constexpr double runaway_root = 1e3;

// A curve on which two real roots meet, so that a node becomes a focus. See docs/methods/diagrams.md.
class NodeFocusKind final : public SteadyKind {
 public:
  NodeFocusKind() : SteadyKind(Kind::node_focus) {}

  std::unique_ptr<equilibria::Condition> condition(const InitialEquilibria& initial,
                                                   const Seed& seed) const override {
    return std::make_unique<equilibria::DoubleRoot>(initial.scaling.sizes, *seed.definition.block,
                                                    std::abs(seed.u[seed.u.size() - 1]));
  }

  // As a lag goes to zero, the double root may go to minus infinity.
  std::optional<Ending> natural_ending(CurveContext& context, const continuation::Point& point,
                                       const Vector& origin) const override {
    if (-context.problem.extra(point.u) > runaway_root * context.rate_at(point.u))
      return Ending{End::unbounded};
    return SteadyKind::natural_ending(context, point, origin);
  }

  std::optional<Seed> seed_through(CurveContext& plain, const SpecialPoint& special) const override {
    return root_seed(kind, plain.equilibrium(special.point.u), special.root.block, special.root.value.real());
  }
};

}  // namespace

const SteadyKind& node_focus_kind() {
  static const NodeFocusKind kind;
  return kind;
}

}  // namespace taufold::curves

#include "curves/steady/kind.hpp"

namespace taufold::curves {
namespace {

// A curve on which the essential radius of a neutral equation is 1. See docs/neutral-equations.md.
class EssentialKind final : public SteadyKind {
 public:
  EssentialKind() : SteadyKind(Kind::essential) {}

  std::unique_ptr<equilibria::Condition> condition(const InitialEquilibria& /*initial*/,
                                                   const Seed& /*seed*/) const override {
    return equilibria::essential_condition();
  }

  std::optional<Seed> seed_through(CurveContext& plain, const SpecialPoint& special) const override {
    const Equilibrium point = plain.pinned(special.point.u);
    return Seed{{.kind = kind, .pins = point.pins}, unknowns_of(point)};
  }
};

}  // namespace

const SteadyKind& essential_kind() {
  static const EssentialKind kind;
  return kind;
}

}  // namespace taufold::curves

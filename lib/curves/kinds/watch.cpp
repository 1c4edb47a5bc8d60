#include <algorithm>
#include <cmath>

#include "curves/steady/kind.hpp"
#include "curves/steady/seeds.hpp"
#include "model/algebra/traversal.hpp"

namespace taufold::curves {
namespace {

// Two curves end in one place if |p - q| <= same_end * |p| for each parameter: the corrector's error.
constexpr double same_end = 1e-10;

bool depends_on_state(const model::System& system, model::Node quantity) {
  return std::ranges::any_of(model::reachable(system.graph, {&quantity, 1}),
                             [&](model::Node node) { return system.graph.op(node) == model::Op::variable; });
}

// A curve on which a quantity of the equilibrium keeps a value: a watched one, or what makes a border. See
// docs/methods/diagrams.md.
class WatchKind final : public SteadyKind {
 public:
  WatchKind() : SteadyKind(Kind::watch) {}

  std::unique_ptr<equilibria::Condition> condition(const InitialEquilibria& initial,
                                                   const Seed& seed) const override {
    return level_condition(initial.study.system, seed.definition.level);
  }

  bool bounds_regions(const CurveDefinition& definition) const override { return is_border(definition); }

  std::optional<Seed> seed_through(CurveContext& plain, const SpecialPoint& special) const override {
    const Equilibrium point = plain.pinned(special.point.u);
    return Seed{{.kind = kind, .pins = point.pins, .level = special.level}, unknowns_of(point)};
  }

  // A quantity of the parameters alone has the same zero curve on every equilibrium.
  bool repeats(const model::System& system, const TracedCurve& curve,
               const TracedCurve& earlier) const override {
    const auto same_place = [](const Solution& a, const Solution& b) {
      const auto close = [](double p, double q) { return std::abs(p - q) <= same_end * std::abs(p); };
      return std::ranges::equal(a.parameters, b.parameters, close);
    };
    return earlier.definition.level == curve.definition.level &&
           same_place(earlier.branch.solutions.front(), curve.branch.solutions.front()) &&
           same_place(earlier.branch.solutions.back(), curve.branch.solutions.back()) &&
           !depends_on_state(system, system.aux[curve.definition.level.index].value);
  }
};

}  // namespace

const SteadyKind& watch_kind() {
  static const WatchKind kind;
  return kind;
}

}  // namespace taufold::curves

#include "curves/modes/mode_points.hpp"
#include "curves/steady/kind.hpp"
#include "curves/steady/seeds.hpp"
#include "equilibria/modes/in_mode.hpp"

namespace taufold::curves {
namespace {

// A curve on which a root of a spatial mode other than the uniform one stays at zero. See
// docs/methods/diffusion.md.
class TuringKind final : public SteadyKind {
 public:
  TuringKind() : SteadyKind(Kind::turing) {}

  std::unique_ptr<equilibria::Condition> condition(const InitialEquilibria& initial,
                                                   const Seed& seed) const override {
    return condition_in_mode(initial, seed, [&](std::span<const double> sizes) {
      return std::make_unique<equilibria::ZeroRoot>(sizes, seed.definition.block.value_or(0));
    });
  }

  // These crossings are of the uniform mode. Those of the others are the same on every kind of curve.
  void find_events(StepEvents& step) const override {
    auto& in_mode = static_cast<equilibria::InMode&>(*step.context.problem.condition());
    auto& zero_root = static_cast<equilibria::ZeroRoot&>(in_mode.inner());
    const auto test = [&](const continuation::Point& point) {
      return zero_root.double_root_test(in_mode.lifted(step.context.problem.at(point.u)));
    };
    if (const auto double_zero = step.zero_of(test, step.arc.start(), step.arc.end(), 0))
      step.add(Kind::bogdanov_takens, *double_zero);
    for (const spectrum::RootEvent& event : step.crossings) {
      if (step.is_oscillation(event)) step.add(Kind::turing_hopf, step.point_of(event), event.root);
      if (event.kind == spectrum::EventKind::real_crossing)
        step.add(Kind::turing, step.point_of(event), event.root);
    }
  }

  std::optional<Seed> seed_through(CurveContext& plain, const SpecialPoint& special) const override {
    return turing_seed(plain.equilibrium(special.point.u), special.mode, special.root.block);
  }
};

}  // namespace

const SteadyKind& turing_kind() {
  static const TuringKind kind;
  return kind;
}

}  // namespace taufold::curves

#include "curves/periodic/kind.hpp"

namespace taufold::curves {
namespace {

// Torus (Neimark-Sacker) points: a pair of multipliers stays on the unit circle. See docs/methods/cycles.md.
class TorusKind final : public PeriodicKind {
 public:
  TorusKind() : PeriodicKind(Kind::torus) {}

  cycles::Criterion criterion(std::complex<double> pair) const override {
    return cycles::MultiplierPair{pair};
  }

  Emergence emerges_from(Kind point) const override {
    if (point == Kind::double_hopf) return Emergence::always;
    return point == Kind::zero_hopf ? Emergence::sometimes : Emergence::never;
  }

  // Where the pair meets at 1 or -1, the curve ends on one of folds or doublings.
  bool cut_at_natural_end(cycles::CurveProblem& problem, continuation::Arc& arc) const override {
    const auto discriminant = [&](const continuation::Point& point) { return problem.discriminant(point.u); };
    const double at_end = discriminant(arc.end());
    if (at_end < 0) return false;
    arc.shorten_to(arc.locate(discriminant, arc.start(), discriminant(arc.start()), arc.end(), at_end));
    return true;
  }
};

}  // namespace

const PeriodicKind& torus_kind() {
  static const TorusKind kind;
  return kind;
}

}  // namespace taufold::curves

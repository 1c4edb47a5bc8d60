#include "curves/periodic/kind.hpp"

namespace taufold::curves {
namespace {

// Branch points of cycles, where a symmetry breaks or an absent population can invade: a second multiplier
// stays at 1, and the parameter does not turn. See docs/methods/cycles.md.
class CycleBranchPointKind final : public PeriodicKind {
 public:
  CycleBranchPointKind() : PeriodicKind(Kind::cycle_branch) {}

  cycles::Criterion criterion(std::complex<double> /*pair*/) const override {
    return cycles::CrossingMultiplier{};
  }

  // There a curve of branch points of equilibria crosses a Hopf curve.
  Emergence emerges_from(Kind point) const override {
    return point == Kind::zero_hopf ? Emergence::only_as_end : Emergence::never;
  }
};

}  // namespace

const PeriodicKind& cycle_branch_point_kind() {
  static const CycleBranchPointKind kind;
  return kind;
}

}  // namespace taufold::curves

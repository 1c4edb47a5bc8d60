#include "curves/periodic/kind.hpp"

namespace taufold::curves {
namespace {

// Folds of cycles: a second multiplier stays at 1. See docs/methods/cycles.md.
class CycleFoldKind final : public PeriodicKind {
 public:
  CycleFoldKind() : PeriodicKind(Kind::cycle_fold) {}

  cycles::Criterion criterion(std::complex<double> /*pair*/) const override {
    return cycles::RealMultiplier{1};
  }

  Emergence emerges_from(Kind point) const override {
    return point == Kind::generalized_hopf ? Emergence::always : Emergence::never;
  }
};

}  // namespace

const PeriodicKind& cycle_fold_kind() {
  static const CycleFoldKind kind;
  return kind;
}

}  // namespace taufold::curves

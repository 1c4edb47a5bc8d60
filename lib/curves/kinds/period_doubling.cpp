#include "curves/periodic/kind.hpp"

namespace taufold::curves {
namespace {

// Period doublings: a multiplier stays at -1. See docs/methods/cycles.md.
class PeriodDoublingKind final : public PeriodicKind {
 public:
  PeriodDoublingKind() : PeriodicKind(Kind::period_doubling) {}

  cycles::Criterion criterion(std::complex<double> /*pair*/) const override {
    return cycles::RealMultiplier{-1};
  }
};

}  // namespace

const PeriodicKind& period_doubling_kind() {
  static const PeriodDoublingKind kind;
  return kind;
}

}  // namespace taufold::curves

#pragma once

#include "curves/steady/kind.hpp"

namespace taufold::curves {

/// What curves of folds and of branch points share: a root stays at zero, and Hopf curves meet them.
class ZeroRootKind : public SteadyKind {
 public:
  using SteadyKind::SteadyKind;

  std::unique_ptr<equilibria::Condition> condition(const InitialEquilibria& initial,
                                                   const Seed& seed) const override;
  void find_events(StepEvents& step) const override;
  std::optional<Seed> seed_through(CurveContext& plain, const SpecialPoint& special) const override;
  std::vector<Seed> seeds_at(CurveContext& plain, const SpecialPoint& special,
                             std::span<const TracedCurve> known) const override;
};

}  // namespace taufold::curves

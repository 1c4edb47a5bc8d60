#pragma once

#include "curves/steady/kind.hpp"

namespace taufold::curves {

/// The seed of the Hopf curve that leaves a Bogdanov-Takens point, and whether one of the known curves does.
std::optional<Seed> hopf_seed_at_double_zero(CurveContext& context, const Vector& u, Mode mode, int block);
bool has_hopf_curve(const CurveContext& context, const SpecialPoint& point,
                    std::span<const TracedCurve> known);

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

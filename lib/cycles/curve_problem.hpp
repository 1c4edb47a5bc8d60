#pragma once

#include <variant>

#include "cycles/cycle.hpp"
#include "cycles/floquet/floquet.hpp"

namespace taufold::cycles {

/// What stays on the unit circle: a real multiplier, or a conjugate pair.
struct RealMultiplier {
  double value;  ///< 1 or -1.
};
struct MultiplierPair {
  std::complex<double> near;  ///< Roughly the member with Im > 0.
};
/// A multiplier 1 at which branches of cycles cross, by a symmetry or on an invariant face. The collocation
/// equations are singular there, so the curve is followed at a small distance, and each point moved onto it.
struct CrossingMultiplier {};
using Criterion = std::variant<RealMultiplier, MultiplierPair, CrossingMultiplier>;

/// The folds, doublings or torus points of cycles in two parameters: the collocation equations, and a test
/// function of the multipliers. The test's derivative is needed along two directions only, where a difference
/// gives it; that slows Newton's method a little and leaves the solution exact.
class CurveProblem : public CycleProblem {
 public:
  /// The orbit's tangent points along the cycles but across the curve, so that the test changes along it.
  CurveProblem(const CycleContext& context, const Orbit& across, Criterion criterion);

  bool residual(const Vector& u, Vector& f) override;
  bool factor(const Vector& u, const Vector& border) override;
  void solve(Vector& x) override;
  bool adapt(Point& point) override;

  /// A second problem for the same curve, in the present layout.
  CurveProblem twin(const Vector& u);

  /// The cycle of the curve itself that belongs to a solution, with the same value of one parameter.
  Vector on_curve(const Vector& u, int holding);

  /// How many of the multipliers are unstable, without those that the criterion keeps on the circle.
  int unstable_besides_critical(Multipliers multipliers) const;

  /// (mu_1 - mu_2)^2 for the critical pair of a torus point: negative until the pair turns real.
  double discriminant(const Vector& u);
  /// (mu_1 + mu_2) / 2 for that pair: the cosine of its angle.
  double pair_real_part(const Vector& u);

 private:
  void layout_changed() override;
  Multipliers multipliers_at(const Vector& u);
  double test(const Vector& u);
  double test_slope(const Vector& direction);

  Criterion criterion_;
  CycleProblem tester_;  // Linearises for the test, which leaves this problem's factorisation alone.
  Floquet floquet_;
  Orbit across_;  // Where it was last factored.
  Vector scale_;
  double residual_test_ = 0;
  double factored_test_ = 0;
  double slope_across_ = 0;
};

}  // namespace taufold::cycles

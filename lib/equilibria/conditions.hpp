#pragma once

#include <Eigen/Core>
#include <memory>

#include "equilibria/bordered_root.hpp"

namespace taufold::equilibria {

/// What makes an equilibrium special: one or two more equations, with at most one more unknown, `extra`.
/// The steady state is at the point in question whenever a member is called.
class Condition {
 public:
  virtual ~Condition() = default;

  /// Two equations come with the extra unknown; one comes without.
  virtual int equations() const = 0;
  virtual bool evaluate(SteadyState& steady, double extra, std::span<double> values) = 0;
  /// Follows evaluate(). A row for each equation; the columns are the states, the parameters and `extra`.
  virtual void differentiate(SteadyState& steady, Eigen::MatrixXd& rows) = 0;

  /// Called once, first, at a point in general position near the curve.
  virtual void learn_structure(SteadyState& /*steady*/) {}
  /// Adapts the equations to the point, without moving their solutions. `across` is a direction in the
  /// parameters that is transversal to the curve.
  virtual void renew(SteadyState& /*steady*/, double /*extra*/, std::span<const double> /*across*/) {}
  virtual double extra_scale(double /*extra*/) const { return 1; }
  /// If not null, the equilibrium equations become f + extra * unfolding = 0.
  virtual const Eigen::VectorXd* unfolding() const { return nullptr; }
  /// The root that the condition keeps on the imaginary axis.
  virtual std::optional<Complex> held_root(double /*extra*/) const { return {}; }
};

/// A condition on the roots of one block, or of all.
class RootCondition : public Condition {
 public:
  RootCondition(std::span<const double> sizes, std::optional<int> block) : root_(sizes, block) {}
  void learn_structure(SteadyState& steady) override { root_.find_block(steady.linearization()); }

 protected:
  BorderedRoot root_;
};

/// A zero root of one block: a fold or, where the block's states are pinned, a branch point on their face.
class ZeroRoot : public RootCondition {
 public:
  ZeroRoot(std::span<const double> sizes, int block) : RootCondition(sizes, block) {}
  int equations() const override { return 1; }
  bool evaluate(SteadyState& steady, double extra, std::span<double> values) override;
  void differentiate(SteadyState& steady, Eigen::MatrixXd& rows) override;
  void renew(SteadyState& steady, double extra, std::span<const double> across) override;
  std::optional<Complex> held_root(double /*extra*/) const override { return 0; }

  /// w^T f_xx(v, v), which vanishes at a cusp. Comparable between two calls of renew(), like the next.
  double cusp_test(SteadyState& steady);
  /// dg/dz, which vanishes where the zero root is double. At a branch point, the coefficient of the lowest
  /// power.
  double double_root_test(SteadyState& steady);

 protected:
  explicit ZeroRoot(std::span<const double> sizes) : RootCondition(sizes, std::nullopt) {}
};

/// A branch point that no invariant face explains, such as the pitchfork of a symmetry. After Moore (1980):
/// f + extra * b = 0, g(0) = 0 and w^T f_p = 0. This is regular where two branches cross, and there extra =
/// 0.
class Crossing : public ZeroRoot {
 public:
  explicit Crossing(std::span<const double> sizes) : ZeroRoot(sizes), sizes_(sizes.begin(), sizes.end()) {}
  int equations() const override { return 2; }
  bool evaluate(SteadyState& steady, double extra, std::span<double> values) override;
  void differentiate(SteadyState& steady, Eigen::MatrixXd& rows) override;
  void renew(SteadyState& steady, double extra, std::span<const double> across) override;
  double extra_scale(double /*extra*/) const override { return rate_; }
  const Eigen::VectorXd* unfolding() const override { return &unfolding_; }

  /// The tangents, in states and parameters, of the two branches that cross as the parameters move across.
  /// None if the point is degenerate.
  std::vector<Eigen::VectorXd> branch_directions(SteadyState& steady);

 private:
  std::vector<double> sizes_;
  std::vector<double> across_;
  double rate_ = 1;
  Eigen::VectorXd unfolding_;
  ComplexVector by_parameter_;  // f_p in the direction across.
};

/// A pair of roots +-i extra.
class ImaginaryPair : public RootCondition {
 public:
  ImaginaryPair(std::span<const double> sizes, int block) : RootCondition(sizes, block) {}
  int equations() const override { return 2; }
  bool evaluate(SteadyState& steady, double extra, std::span<double> values) override;
  void differentiate(SteadyState& steady, Eigen::MatrixXd& rows) override;
  void renew(SteadyState& steady, double extra, std::span<const double> across) override;
  /// Relative, so that no step can reach a frequency of zero.
  double extra_scale(double extra) const override { return 6 * std::abs(extra); }
  std::optional<Complex> held_root(double extra) const override { return Complex(0, extra); }
};

/// A double real root at extra, where a node becomes a focus.
class DoubleRoot : public RootCondition {
 public:
  /// `typical` is a size for the root, which may pass through zero.
  DoubleRoot(std::span<const double> sizes, int block, double typical)
      : RootCondition(sizes, block), typical_(typical) {}
  int equations() const override { return 2; }
  bool evaluate(SteadyState& steady, double extra, std::span<double> values) override;
  void differentiate(SteadyState& steady, Eigen::MatrixXd& rows) override;
  void renew(SteadyState& steady, double extra, std::span<const double> across) override;
  double extra_scale(double extra) const override { return 4 * std::max(std::abs(extra), typical_); }

 private:
  double typical_;
};

/// A quantity of the equilibrium, and a value for it.
struct Level {
  enum class Of { aux, state, margin };
  Of of = Of::aux;
  int index = 0;
  double value = 0;

  bool operator==(const Level&) const = default;
};

std::unique_ptr<Condition> level_condition(const model::System& system, const Level& level);

/// The essential radius of a neutral equation is 1.
std::unique_ptr<Condition> essential_condition();

}  // namespace taufold::equilibria

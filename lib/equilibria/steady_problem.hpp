#pragma once

#include <functional>
#include <memory>

#include "continuation/problem.hpp"
#include "equilibria/conditions.hpp"
#include "equilibria/domain.hpp"

namespace taufold::equilibria {

/// How lengths along a branch are measured, and where it must stop.
struct Scaling {
  std::vector<double> sizes;  ///< Of each state, over the whole diagram.
  ParameterBox box;
  std::function<double(int parameter, double value)> parameter_scale;
};

/// f(x, p) = 0, with a condition or without, for the engine. The unknowns are the states, the free
/// parameters, and the condition's extra unknown if it has one. Pinned states and a held parameter keep their
/// values exactly.
///
/// With a condition and only one parameter to move, the solution is a point. A spare unknown, last of all,
/// then makes it a line. See docs/methods/diagrams.md.
class SteadyProblem : public continuation::Problem {
 public:
  using Vector = continuation::Vector;

  SteadyProblem(SteadyState& steady, const Domain& domain, const Scaling& scaling, Pins pins,
                std::optional<int> held_parameter, std::unique_ptr<Condition> condition);

  int unknowns() const { return unknowns_; }
  Condition* condition() const { return condition_.get(); }
  double extra(const Vector& u) const { return has_extra_ ? u[inputs_] : 0; }

  /// Moves the steady state to u.
  SteadyState& at(const Vector& u);
  /// Adapts the condition to u, where the curve runs across the given parameter.
  void prepare(const Vector& u, int across);

  bool residual(const Vector& u, Vector& f) override;
  bool factor(const Vector& u, const Vector& border) override;
  void solve(Vector& x) override { matrix_.solve(x); }
  Vector scale(const Vector& u) const override;
  std::vector<continuation::Bound> bounds() const override;
  bool adapt(continuation::Point& point) override;

 private:
  SteadyState& steady_;
  const Domain& domain_;
  const Scaling& scaling_;
  std::unique_ptr<Condition> condition_;
  std::optional<int> held_parameter_;
  int size_;
  int inputs_;
  bool has_extra_;
  int unknowns_;
  std::vector<bool> fixed_;  // By unknown.
  Eigen::MatrixXd rows_;
  continuation::LinearSolver<double> matrix_;
};

}  // namespace taufold::equilibria

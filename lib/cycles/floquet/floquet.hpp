#pragma once

#include <complex>
#include <limits>
#include <vector>

#include "cycles/collocation/collocation.hpp"

namespace taufold::cycles {

/// The Floquet multipliers of a cycle.
struct Multipliers {
  /// All but the trivial one, largest modulus first. With delays or many states, the leading ones.
  std::vector<std::complex<double>> values;
  double trivial = 1;
  bool has_trivial = true;  ///< The response to a forcing has none.
  /// By how much the linearised equations fail to carry the cycle's own velocity around it.
  double error = std::numeric_limits<double>::infinity();

  /// log |values[k]|, which is continuous along a branch.
  double growth(int k) const;
  /// The least |growth| of any.
  double gap() const;
  /// Whether the error is small enough to believe them.
  bool trusted() const;
  /// A growth is certain of its sign if it is further than this from zero.
  double uncertainty() const { return 3 * error; }
  /// Whether it is also certain on which side of the unit circle each lies.
  bool decisive() const { return trusted() && gap() > uncertainty(); }
  /// How many have a growth above the margin.
  int outside(double margin = 0) const;
};

/// A state that is absent from a cycle, and whose multiplier is known apart from the others.
struct Invader {
  int state;
  double multiplier;
};

/// Computes multipliers from the collocation equations. The motion along the cycle is projected out after
/// each interval, so that it neither hides a second multiplier at 1 nor amplifies errors near a saddle.
/// What is projected out makes the trivial multiplier. See docs/methods/cycles.md.
class Floquet {
 public:
  explicit Floquet(const CycleContext& context) : field_(context.field) {}

  /// The accuracy is that of the problem's mesh.
  Multipliers operator()(CycleProblem& problem, const Vector& u, Accuracy accuracy);

  /// The same, on the problem's mesh whatever the stiffness, so that they are smooth functions of u.
  Multipliers on_own_mesh(CycleProblem& problem, const Vector& u, Accuracy accuracy, double tolerance);

 private:
  // Up to so many states, the matrices of the intervals cost less than Arnoldi's method.
  static constexpr int most_dense_states = 100;

  bool dense() const { return field_.system().size() <= most_dense_states && field_.lag_count() == 0; }
  bool planar() const { return field_.system().size() == 2 && field_.lag_count() == 0; }
  Eigen::MatrixXd rates(const OrbitLayout& layout, const Vector& u);
  // `velocities` has a column for each node.
  Multipliers from_steps(const Variational& steps, const Eigen::MatrixXd& velocities, Accuracy accuracy,
                         double tolerance, std::span<const Invader> invaders = {});

  // With no motion to project out or to check by. The mesh answers for the error.
  Multipliers of_response(const Variational& steps, const Mesh& mesh, Accuracy accuracy, double tolerance,
                          std::span<const Invader> invaders = {});
  Multipliers with_invaders(Multipliers multipliers, std::span<const Invader> invaders) const;

  Field field_;
  Variational steps_;
  std::array<int, 2> vectors_{};  // How many Arnoldi last needed, at each accuracy.
};

}  // namespace taufold::cycles

#pragma once

#include <optional>

#include "continuation/linear_solver.hpp"
#include "equilibria/domain.hpp"

namespace taufold::equilibria {

/// A parameter that Newton's method may move too, so that it goes to the nearest branch wherever that is.
struct Roaming {
  int parameter;
  double low;
  double high;
};

struct NewtonSettings {
  int max_iterations = 60;
  /// Divide each rate by the distance from the invariant face of its state, so that the face does not
  /// attract.
  bool per_capita = false;
  /// Equilibria that are known already. The iteration gives up near them, and if `deflate`, is repelled by
  /// them.
  std::span<const Equilibrium> known;
  bool deflate = false;
  std::span<const Roaming> roaming;
};

/// Damped Newton's method for an equilibrium, which stays in the domain's bounds and leaves pinned states
/// alone. Known equilibria are deflated after Farrell, Birkisson and Funke (2015). See
/// docs/methods/diagrams.md.
class Newton {
 public:
  /// Moves the point to an equilibrium; false if it reaches none. `sizes` measures states that are near zero.
  bool solve(SteadyState& steady, const Domain& domain, Equilibrium& point, std::span<const double> sizes,
             const NewtonSettings& settings = {});

  /// Whether the Jacobian was singular at the start of the last solve.
  bool began_singular() const { return began_singular_; }

  /// Whether it took all the iterations that it was allowed.
  bool ran_out() const { return ran_out_; }

 private:
  struct Task;
  bool find_step(const Task& task, bool per_capita);
  bool factor(const Task& task, std::span<const Entry> jacobian, bool per_capita, double shift);
  void let_parameter_roam(const Task& task, const Roaming& roaming, std::span<const Entry> jacobian);
  bool avoid_known(const Task& task);
  double damping(const Task& task);
  bool take_step(const Task& task, double fraction);
  bool residual_is_small(const Task& task);
  bool has_stalled_in_rounding(const Task& task);
  bool hides_behind_one_term(const Task& task);

  continuation::LinearSolver<double> matrix_;
  Eigen::VectorXd step_, previous_, scale_, work_;
  std::vector<double> parameter_steps_;
  bool began_singular_ = false;
  bool ran_out_ = false;
};

/// The largest difference between two states, each relative to its value or, near zero, to a part of its
/// size.
double distance(std::span<const double> a, std::span<const double> b, std::span<const double> sizes);

}  // namespace taufold::equilibria

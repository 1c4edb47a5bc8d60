#pragma once

#include <optional>
#include <span>
#include <vector>

#include "continuation/linear_solver.hpp"
#include "simulation/field.hpp"
#include "simulation/fractional_memory.hpp"

namespace taufold::simulation {

/// One step of equations with Caputo derivatives: collocation of their integral form at the Radau nodes,
/// solved by simplified Newton iteration. For order 1 that is Radau's method. See "Fractional order" in
/// docs/methods/simulation.md.
class FractionalStep {
 public:
  explicit FractionalStep(const model::System& system) : orders_(system.graph, system.orders) {}

  /// For a run of this duration from `start`. `sizes` are positive, and typical of the states.
  void restart(std::span<const double> parameters, const Eigen::VectorXd& start, const Eigen::VectorXd& sizes,
               double duration, double tolerance);
  double least_order() const;
  /// The largest |x| so far, or the typical size.
  double largest(int state) const { return states_[state].largest; }

  /// Sets the step's increments from its time, length and start. Returns the error as a multiple of what is
  /// allowed; nothing if the iteration failed.
  std::optional<double> attempt(Field& field, Segment& step);

  /// Adds the step last attempted to the memory, as far as a fraction of it.
  void accept(const Segment& step, double fraction);

 private:
  /// Besides the nodes, the solution is had at two probes.
  static constexpr int points = stages + 2;

  struct State {
    FractionalMemory memory;
    std::array<StageWeights, points> responses;
    std::array<double, points> recalled{};
    double power = 0;      ///< length^order.
    double last_rate = 0;  ///< At the end of the step before.
    double largest = 0;    ///< Of |x| so far.
    double allowed = 0;    ///< Its error in this step.
  };

  double value(int state, int point) const;
  void set_increments(Segment& step);
  bool factor(Field& field, const Segment& step);
  bool iterate(Field& field, Segment& step);
  double error(Field& field, const Segment& step);

  model::Tape orders_;
  std::vector<State> states_;
  double tolerance_ = 0;
  double duration_ = 0;
  int unchecked_steps_ = 0;
  Stages impulses_;
  Stages rates_;
  std::vector<double> jacobian_;
  Eigen::VectorXd work_;
  continuation::LinearSolver<double> matrix_;
};

}  // namespace taufold::simulation

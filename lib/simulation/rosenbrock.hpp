#pragma once

#include <array>
#include <span>
#include <vector>

#include "continuation/linear_solver.hpp"
#include "simulation/flow.hpp"
#include "simulation/path.hpp"

namespace taufold::simulation {

/// The derivatives of a flow's rates by its components, its delayed terms and time.
struct FlowJacobian {
  explicit FlowJacobian(const Flow& flow);

  struct Entry {
    int row;
    int variable;
  };
  std::vector<Entry> entries;
  model::Tape tape;
  /// What a Rosenbrock step costs beyond its rates, in the units of Flow::cost.
  double step_cost = 0;
};

/// One step of Hairer and Wanner's RODAS, a linearly implicit, L-stable method of order 4 with six stages.
/// The caller evaluates the rates. See docs/methods/simulation.md.
class Rosenbrock {
 public:
  /// Where in the step each stage lies, and then its end.
  static constexpr std::array<double, 7> fractions{0, 0.386, 0.21, 0.63, 1, 1, 1};

  /// Linearises at the flow's variables, with these lags. If that fails, the step's values are NaN. The
  /// equations are solved in units of `magnitudes`, so that rounding in large components spares tiny ones.
  void begin(const Flow& flow, FlowJacobian& jacobian, std::span<const double> variables,
             std::span<const double> lags, std::span<const double> magnitudes, double length);

  /// From the rates at a stage, the values at the next one. Components lie `stride` apart.
  void next_stage(int stage, const double* start, const double* rates, double* values, int stride);

  double error(int component) const { return increments_[5][component]; }
  Quartic dense_output(int component, double start, double end) const;

  /// An estimate of the largest modulus of the Jacobian's eigenvalues, by the power method.
  double spectral_radius() const;

 private:
  struct Element {
    int row;
    int column;
    double value;
  };

  double length_ = 0;
  bool factored_ = false;
  std::vector<double> partials_;
  std::vector<double> magnitudes_;
  std::vector<Element> matrix_;  ///< The Jacobian, in those units.
  continuation::LinearSolver<double> solver_;
  Eigen::VectorXd drift_;  ///< The rates' derivative by time, through the delayed terms too.
  std::array<Eigen::VectorXd, 6> increments_;
};

}  // namespace taufold::simulation

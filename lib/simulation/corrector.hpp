#pragma once

#include <array>
#include <vector>

#include "continuation/linear_solver.hpp"
#include "simulation/field.hpp"

namespace taufold::simulation {

/// Solves the Radau collocation equations of a step, by fixed-point or simplified Newton iteration, and
/// estimates its error from the defect. It takes the cheapest iteration that converges, which is how
/// stiffness is met. See docs/methods/simulation.md.
class Corrector {
 public:
  /// An error in state i is measured against tolerance * |x_i|, down to a tiny fraction of sizes[i].
  /// `least`, if given, has a larger such floor for each state.
  void restart(double tolerance, const Eigen::VectorXd& sizes, std::span<const double> least = {});

  /// Asks less of the states that are at zero, until they have left it well behind. One that a delayed term
  /// wakes is at first made of that term's rounding errors, so no step could follow it relative to its size.
  void ease_waking(const Eigen::VectorXd& state);

  /// `step` holds a guess, and then the solution. False if no iteration converged.
  bool solve(Field& field, Segment& step);

  /// The largest error inside the step just solved, as a multiple of what is allowed. May be NaN.
  double error(Field& field, const Segment& step);

  /// Below these, the error allowed in each state is absolute.
  const Eigen::VectorXd& floors() const { return floor_; }
  /// Whether the last step was too stiff for the fixed-point iteration.
  bool needed_jacobian() const { return method_ != Method::fixed_point; }

  /// Whether a step as long as the last one could use its factorisations again.
  bool keeps_factors() const { return method_ != Method::fixed_point && factored_length_ > 0; }

 private:
  enum class Method {
    fixed_point,  ///< Needs no Jacobian. Converges unless the equations are stiff.
    decoupled,    ///< Newton, with one system of n equations for each mode of the tableau.
    coupled       ///< Newton on all stages at once, for stiff terms whose lag is shorter than the step.
  };

  bool attempt(Field& field, Segment& step);
  bool iterate(Field& field, Segment& step);
  void correct(const Segment& step);
  void correct_decoupled();
  void correct_coupled();
  bool factor(Field& field, const Segment& step);
  bool factor_coupled(const Field& field, const Segment& step);
  void weigh(const Segment& step);

  double tolerance_ = 0;
  Eigen::VectorXd sizes_;
  Eigen::VectorXd least_floor_;
  Eigen::VectorXd floor_;  ///< Below this, the error allowed in a state is absolute.
  Method method_ = Method::fixed_point;
  int patience_ = 0;   ///< Steps between tries of the cheapest method.
  int countdown_ = 0;  ///< Steps until the next such try.

  double factored_length_ = 0;  ///< Zero if the factorisations are out of date.
  double contraction_ = 0;
  bool overlaps_ = false;  ///< Some lag is shorter than the step.
  std::vector<double> jacobian_;
  continuation::LinearSolver<double> real_mode_;
  std::array<continuation::LinearSolver<std::complex<double>>, stages / 2> complex_modes_;
  continuation::LinearSolver<double> all_stages_;

  Eigen::VectorXd damping_;   ///< |df_i/dx_i| where the equations are stiff.
  Eigen::VectorXd rounding_;  ///< The rounding error of each rate.
  Eigen::ArrayXd noise_;      ///< The error that it may cause in each state over the step.
  Eigen::ArrayXd moved_;
  Eigen::VectorXd allowed_;
  Stages guess_, rates_, correction_;
  Eigen::Matrix<double, Eigen::Dynamic, 2, Eigen::RowMajor> probe_rates_;
  Eigen::VectorXd real_work_, stage_work_;
  Eigen::VectorXcd complex_work_;
};

}  // namespace taufold::simulation

#pragma once

#include <vector>

#include "simulation/field.hpp"

namespace taufold::simulation {

/// One step of Dormand and Prince's explicit method of order 8. Its dense output has degree 7, so it makes
/// the same Segment as a Radau step. No lag may reach into the step. See docs/methods/simulation.md.
class ExplicitStep {
 public:
  /// An error in state i is measured against tolerance * max(|x_i|, floors[i]).
  void restart(double tolerance, const Eigen::VectorXd& floors);

  /// Takes the step from its time, length and start. Returns the error as a multiple of what is allowed; NaN
  /// if it met something undefined.
  double attempt(Field& field, const Segment& step);
  /// Of each state over that step.
  const Eigen::VectorXd& change() const { return change_; }
  /// At least the largest |x_i| at its end.
  double largest_state() const { return largest_state_; }
  /// Its length times an estimate of the largest |eigenvalue| that acted in it.
  double reach() const { return reach_; }
  /// Sets the step's increments, at the cost of three more stages. False if they are not finite.
  bool interpolate(Field& field, Segment& step);

  /// The next step begins at the end of that one, with the same equations, so it has its first stage already.
  void carry_on();
  /// The next step begins elsewhere.
  void start_afresh() { has_first_stage_ = false; }

 private:
  // Size is the number of states, or 0 for any. With few states, loops of known length save a tenth of the
  // time.
  template <int Size>
  double attempt_sized(Field& field, const Segment& step);
  template <int Stage, int Size = 0>
  void take_stage(Field& field, const Segment& step, double* point);
  template <int Size>
  double error(const Segment& step) const;
  void allow_for_rounding(Field& field, const Segment& step);

  double tolerance_ = 0;
  Eigen::VectorXd floors_;
  bool has_first_stage_ = false;
  int until_rounding_ = 0;  ///< Steps until the rounding error is next bounded.
  double largest_state_ = 0;
  double reach_ = 0;
  std::vector<double> rates_;  ///< A row of states for each stage.
  Eigen::VectorXd change_;
  std::vector<double> last_stage_;
  std::vector<double> weights_;  ///< The inverse of the error allowed in each state.
};

}  // namespace taufold::simulation

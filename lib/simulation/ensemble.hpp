#pragma once

#include <array>
#include <limits>
#include <optional>
#include <span>
#include <vector>

#include "simulation/orbit.hpp"
#include "simulation/rosenbrock.hpp"

namespace taufold::simulation {

/// Advances many orbits of one flow at a moderate tolerance, each with its own steps, but with their rates
/// evaluated in one batch. A step is Dormand and Prince's of order 5, or Rosenbrock's where that orbit is
/// stiff; both take six evaluations. Steps end at the switches of a periodic forcing; other switches and
/// breakpoints are left to the error control. Each thread needs its own.
/// See docs/methods/simulation.md.
class Ensemble {
 public:
  /// The flow must outlive it.
  Ensemble(const Flow& flow, std::span<const double> parameters);

  /// Tries this many steps on each orbit, or fewer if it meets a fault or reaches the time `until`.
  void advance(std::span<Orbit* const> orbits, int tries, double tolerance,
               double until = std::numeric_limits<double>::infinity());

  /// The longest lag of an orbit that rests at the state, which is in the flow's coordinates.
  double longest_lag(std::span<const double> state, std::span<const double> units);

  /// So far, and of one explicit step of one orbit, in the units of Flow::cost.
  double work() const { return work_; }
  double step_cost() const { return step_cost_; }

 private:
  struct Lane {
    Orbit* orbit = nullptr;
    double length = 0;
    double end = 0;          ///< Of the step.
    double offset = 0;       ///< Of the stage from the start of the step.
    bool at_switch = false;  ///< The step was cut short for one.
  };

  void gather();
  void scatter();
  bool is_running(const Orbit& orbit) const { return !orbit.fault && orbit.time < until_; }

  void try_steps();
  void choose_length(int lane);
  double time_to_switch(int lane) const;
  double first_length(int lane) const;
  void make_jacobian();
  void linearise();
  template <int Stage>
  void take_stage();
  void evaluate(model::Tape& tape, std::span<double> values);
  void load_past(bool slopes);
  void read_past(int lane, int lag, bool slopes);

  void weigh(int lane);
  double error(int lane) const;
  bool breaks_fence(int lane);
  void judge(int lane);
  void accept(int lane);
  void vote_on_stiffness(int lane);

  int width() const { return static_cast<int>(lanes_.size()); }

  const Flow& flow_;
  std::vector<double> parameters_;
  model::Tape rate_tape_;
  model::Tape lag_tape_;
  std::optional<FlowJacobian> jacobian_;  ///< Made when an orbit first turns stiff.
  std::vector<double> switches_;          ///< The phases of those of the flow's clock.
  double step_cost_;
  double work_ = 0;
  double tolerance_ = 0;
  double stiff_reach_ = 0;  ///< An explicit step with h |lambda| beyond this is held back by a fast mode.
  double until_ = 0;

  std::vector<Lane> lanes_;
  std::vector<int> stiff_lanes_;
  std::vector<Rosenbrock> implicit_;  ///< By lane.
  // Quantity i of lane j is at i * width() + j.
  std::vector<double> variables_;  ///< The flow's, at the current stage.
  std::vector<double> start_;
  std::vector<double> lengths_;
  std::vector<double> last_stage_;
  std::array<std::vector<double>, 7> rates_;
  std::vector<double> lags_;
  std::vector<int> pieces_;  ///< Where each lag read last.
  // Of one lane.
  std::vector<double> allowed_;
  std::vector<double> magnitudes_;
  std::vector<double> lane_variables_;
  std::vector<double> lane_lags_;
};

}  // namespace taufold::simulation

#pragma once

#include <span>
#include <vector>

#include "model/algebra/tape.hpp"
#include "simulation/convolver.hpp"
#include "simulation/expressions.hpp"
#include "simulation/history.hpp"

namespace taufold::simulation {

/// The derivative of rate `row` with respect to `state`, taken at a lag unless `lag` is negative.
struct JacobianEntry {
  int row;
  int state;
  int lag;
};

/// The right-hand side, together with the past that it reads. First load some points of a step, then evaluate
/// at them; quantity i at point j is at index i * points + j. Each thread needs its own copy.
class Field {
 public:
  explicit Field(const model::System& system);

  /// Forgets the past, for a run that begins at `time`.
  void restart(std::span<const double> parameters, double time);
  /// The model's state at the start of a run.
  Eigen::VectorXd initial_state();

  /// Loads the points at the given fractions of the step. A lag that reaches into the step reads the step.
  void load(const Segment& step, std::span<const double> fractions);
  void load(const Segment& step, double fraction) { load(step, {&fraction, 1}); }
  /// Loads the stages. With `again`, only their increments have changed since the last call.
  void load_stages(const Segment& step, bool again);
  /// For an explicit step, into which no lag may reach: loads one point, and returns where its states are to
  /// be written before each call of rates_at_point.
  double* load_point(const Segment& step);
  void rates_at_point(const Segment& step, double time, double* values) {
    variables_[time_variable_] = time;
    if (!readers_.empty()) read_all(step, time);
    rates_.evaluate(variables_, {values, static_cast<std::size_t>(size_)});
  }
  /// Loads one point, and gives the value there of each entry of the pattern.
  void jacobian(const Segment& step, double fraction, std::span<double> values);

  void rates(std::span<double> values) { evaluate(rates_, values); }
  void rounding(std::span<double> values) { evaluate(rounding_, values); }
  void switches(std::span<double> values) { evaluate(switches_, values); }
  void firm_switches(std::span<double> values) { evaluate(firm_switches_, values); }
  /// For each switch, not zero if the equations depend on it while the others keep their held values.
  void awake_switches(std::span<double> values) { evaluate(awake_, values); }
  void levels(std::span<double> values) { evaluate(levels_, values); }
  void aux(std::span<double> values) { evaluate(aux_, values); }
  double lag(int index, int point) const { return lags_[index * points_ + point]; }
  double time(int point) const { return variables_[time_variable_ * points_ + point]; }

  int size() const { return size_; }
  int lag_count() const { return static_cast<int>(readers_.size()); }
  int aux_count() const { return aux_.output_count(); }
  bool has_switches() const { return !held_.empty(); }
  /// Whether there may be events that are not known ahead.
  bool has_events() const { return has_switches() || varying_lags_; }
  /// Whether the terms of this lag are derivatives.
  bool is_derivative(int lag) const { return readers_[lag].derivative; }
  bool is_neutral() const { return neutral_; }
  /// The shortest lag of a derivative that is not zero; infinite if there is none.
  double shortest_derivative_lag() const { return shortest_derivative_lag_; }
  bool forced() const { return forced_; }
  bool varying_lags() const { return varying_lags_; }
  const std::vector<JacobianEntry>& pattern() const { return pattern_; }

  /// The held value of each switch.
  std::vector<double>& held() { return held_; }
  /// Chooses between the model's history and the computed solution, which may differ at the start of the run.
  /// Until it is told otherwise a lag stays on its side, so that no step meets that jump.
  void read_solution(int lag, bool solution) { readers_[lag].reads_solution = solution; }

  /// Adds a finished step to the past, and drops what no lag is expected to reach.
  void remember(const Segment& step);
  /// No lag is expected to reach further back than this.
  double horizon() const { return horizon_; }
  /// Of those that do not vary; zero if any does, and with integrals.
  double shortest_lag() const { return shortest_lag_; }
  double longest_lag() const { return longest_lag_; }
  /// Whether a point loaded last needed a part of the past that had been dropped.
  bool lost_past() const { return lost_past_; }

 private:
  /// The delayed terms of one lag.
  struct Reader {
    int first_term = 0;
    std::vector<int> states;
    std::vector<int> rows;  ///< Of those states in the History.
    model::Tape history;
    bool nested = false;
    bool derivative = false;
    bool reads_solution = false;
    std::size_t hint = 0;
  };

  Field(const model::System& system, std::span<const model::Convolution> convolutions);
  void make_readers(const model::System& system, const Expressions& expressions);
  void make_jacobian(const model::System& system, Expressions& expressions);
  void evaluate(model::Tape& tape, std::span<double> values) {
    tape.evaluate_batch(points_, variables_, values);
  }
  void load_clock(const Segment& step, std::span<const double> fractions);
  void load_delayed(const Segment& step, bool again);
  void load_integrals(const Segment& step, std::span<const double> fractions);
  void read_all(const Segment& step, double time);
  void read(Reader& reader, const Segment& step, double time, int point);
  void read_derivatives(Reader& reader, const Segment& step, double time, int point);

  int size_;
  int time_variable_;
  bool forced_ = false;
  bool neutral_ = false;
  bool varying_lags_ = false;
  model::Tape rates_, lag_tape_, rounding_, jacobian_, switches_, firm_switches_, awake_, levels_, aux_,
      initial_;
  std::vector<JacobianEntry> pattern_;
  std::vector<Reader> readers_;
  std::vector<int> remembered_states_;
  std::vector<int> remembered_rows_;  ///< Of each state.
  std::vector<Convolver> convolvers_;
  std::vector<double> point_variables_;
  std::vector<double> held_;

  History past_;
  double start_time_ = 0;
  double horizon_ = 0;
  double shortest_lag_ = 0;
  double shortest_derivative_lag_ = 0;
  double longest_lag_ = 0;
  bool lost_past_ = false;

  int points_ = 1;
  std::vector<double> variables_;
  std::vector<double> lags_;
  std::vector<double> history_variables_;
  std::vector<double> history_values_;
};

}  // namespace taufold::simulation

#pragma once

#include <map>
#include <optional>
#include <vector>

#include "simulation/field.hpp"

namespace taufold::simulation {

/// The places where the solution is not smooth, at each of which a step must end: a switch flips, or t - lag
/// passes an earlier such place, a breakpoint. The start of the run is the first breakpoint. Those
/// not known ahead are found by probes along each step, and located by bisection. See
/// docs/methods/simulation.md.
class Events {
 public:
  /// Each passage through a lag makes a discontinuity smoother by `order`, the least order of a derivative.
  void restart(const Field& field, double time, double tolerance, double order = 1);

  /// The next time at which a constant lag meets a breakpoint; these are known ahead. May be infinite.
  double next_known() const { return next_known_; }

  struct Scan {
    std::optional<double> fraction;  ///< Of the step, just past its first event.
    bool resolved = true;            ///< False if forcing turns so often that a switch could go unseen.
  };
  /// Looks through a solved step for events that are not known ahead, and locates the first to `resolution`
  /// in time.
  Scan scan(Field& field, const Segment& step, double resolution);

  /// Brings the switches and the lags up to date at a point of the step. True if anything changed.
  bool pass(Field& field, const Segment& step, double fraction, double resolution);

  /// Whether a lag was negative at the point last passed.
  bool negative_lag() const { return negative_lag_; }

 private:
  bool add_probes_at_turns(Field& field);
  std::optional<int> first_pending(Field& field, int points);
  bool is_negative(const Field& field, int lag, int point) const;
  double breakpoint_after(int lag) const;
  bool pass_breakpoints(Field& field, double resolution);
  bool pass_switches(Field& field, bool all);
  void add_breakpoint(double time, int generation);

  /// By time, how many lags have passed a discontinuity on; each makes it smoother, but for the lag of a
  /// derivative.
  std::map<double, int> breakpoints_;
  int last_generation_ = 0;
  std::vector<double> passed_;  ///< For each lag, the last breakpoint before t - lag.
  double next_known_ = 0;
  double start_time_ = 0;
  double tolerance_ = 0;
  bool negative_lag_ = false;
  std::vector<double> awake_;  ///< For each switch, as of the last time that any changed.
  std::vector<double> probes_;
  std::vector<double> values_;
};

}  // namespace taufold::simulation

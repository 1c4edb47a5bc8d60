#pragma once

#include <deque>
#include <functional>
#include <optional>
#include <span>
#include <vector>

#include "simulation/integrator.hpp"
#include "simulation/lyapunov.hpp"

namespace taufold::simulation {

/// The Lyapunov exponents of a simulation. It watches the Integrator's run, takes over its solution half way
/// through the transient, and carries that on with tangents. See docs/methods/simulation.md.
class ExponentRun {
 public:
  explicit ExponentRun(const model::System& system);

  /// Before each run. The exponents are measured from the time `transient`.
  void restart(const Settings& span, double transient);
  void observe(Field& field, const Segment& step, double end);
  /// No step that ends before this time needs to be observed.
  double next_look() const { return start_ ? span_.end : handover_; }

  enum class Fault {
    jumps,      ///< The rates jump where the state passes a switch, which the tangents do not follow.
    too_short,  ///< The run ends before it has outlasted its lags.
    broke_off,
    cancelled
  };
  struct Outcome {
    std::vector<GrowthRate> exponents;  ///< The largest first. Empty after a fault.
    std::optional<Fault> fault;
  };

  /// After a run that finished. `go_on` is told the time reached and the steps taken, and may cancel.
  Outcome finish(std::span<const double> parameters, int count,
                 const std::function<bool(double, long)>& go_on);

 private:
  void watch_switches(Field& field, const Segment& step);
  Orbit first_orbit(const Flow& flow) const;

  const model::System& system_;
  std::vector<bool> state_switches_;  ///< Whether each switch depends on the state.

  Settings span_;
  double transient_ = 0;
  double handover_ = 0;
  std::optional<double> start_;  ///< When it did take over.
  double longest_lag_ = 0;
  std::deque<Segment> past_;
  std::vector<double> held_;
  std::vector<double> stops_;  ///< Times that no step may pass over.
  bool jumps_ = false;
};

}  // namespace taufold::simulation

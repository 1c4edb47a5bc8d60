#pragma once

#include <functional>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "model/system/system.hpp"
#include "simulation/corrector.hpp"
#include "simulation/events.hpp"
#include "simulation/explicit_step.hpp"
#include "simulation/fractional_step.hpp"
#include "simulation/method_choice.hpp"

namespace taufold::simulation {

struct Settings {
  double start = 0;  ///< The time at which the model's history ends.
  double end = 0;
  /// In each step, and everywhere inside it, the estimated error of each state is at most tolerance *
  /// |state|.
  double tolerance = 1e-9;
  /// Steps of this length, whatever their error: for measuring the order.
  std::optional<double> fixed_step;
  /// Radau's method throughout, and no explicit steps.
  bool implicit = false;
  /// If given, the error of state i is relative only down to |state| = floors[i].
  std::vector<double> floors;
};

enum class Stop {
  finished,
  cancelled,
  blow_up,       ///< A state grows without bound.
  singular,      ///< The equations are undefined or infinite.
  negative_lag,  ///< They would need the future.
  lost_past      ///< A lag grew so suddenly that the past it needs had been dropped.
};

struct Summary {
  Stop stop = Stop::singular;
  double time = 0;  ///< How far the solution reaches.
  int state = 0;    ///< For a blow-up, the one that grows fastest.
  long steps = 0;
  long explicit_steps = 0;  ///< Of those.
  /// From this time on a switch flipped back and forth without end, and was followed in small fixed steps.
  std::optional<double> chatter;
};

/// What went wrong in a run, in words, a sentence each.
std::vector<std::string> describe_faults(const Summary& summary, const model::System& system);

/// Integrates one system, any number of times, with steps that follow the error and end on each event. They
/// are Dormand and Prince's of order 8 where that will do, and otherwise Radau IIA collocation. Each thread
/// needs its own. See docs/methods/simulation.md.
class Integrator {
 public:
  explicit Integrator(const model::System& system) : system_(system), field_(system) {
    if (!system.orders.empty()) fractional_.emplace(system);
  }

  /// Called at the start and after each step. The solution can be read from `step` up to the time `end`, and
  /// `field` can load it. Returning false cancels the run.
  using Observer = std::function<bool(Field& field, const Segment& step, double end)>;

  Summary run(std::span<const double> parameters, const Settings& settings, const Observer& observer);

  /// For the observer to call: it has no use for steps that end before this time. It is still shown some. The
  /// solution is the same either way.
  void skip_until(double time) { unobserved_until_ = time; }

 private:
  void begin(std::span<const double> parameters);
  std::optional<Stop> advance();
  bool may_be_explicit(double length, int tries);
  std::optional<double> try_step(double end, int tries);
  bool is_unobserved(double end) const;
  void accept_unobserved(double end);
  void predict(bool extrapolate);
  std::optional<Stop> force_step();
  Stop stop_with_memory();
  bool nudge_start();
  std::optional<Stop> bridge();
  std::optional<Stop> accept(double fraction, double end);
  void watch_for_chatter(double progress);
  double resolution() const;
  double duration() const { return settings_.end - settings_.start; }

  const model::System& system_;
  Field field_;
  Corrector corrector_;
  ExplicitStep explicit_step_;
  std::optional<FractionalStep> fractional_;  ///< With fractional orders it takes every step.
  MethodChoice choice_;
  Events events_;

  Settings settings_;
  const Observer* observer_ = nullptr;
  Summary summary_;
  Segment step_;
  Segment previous_;
  bool smooth_ = false;       ///< The previous step joins this one smoothly.
  bool is_explicit_ = false;  ///< The step last tried.
  double unobserved_until_ = 0;
  bool nudged_ = false;
  double proposal_ = 0;  ///< The length that the error suggests for the next step.
  int forced_steps_ = 0;
  int idle_events_ = 0;
  double blind_until_ = 0;  ///< While a switch chatters, events are not located before this time.
};

}  // namespace taufold::simulation

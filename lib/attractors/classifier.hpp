#pragma once

#include <optional>

#include "attractors/trial.hpp"
#include "simulation/lyapunov.hpp"

namespace taufold::attractors {

/// Decides on one orbit that nothing listed has captured. A recurrence is a cycle if it lasts at a tight
/// tolerance, and comes back after a push. Anything else is classed by its leading Lyapunov exponents. See
/// docs/methods/attractors.md.
class Classifier {
 public:
  Classifier(SearchContext& context, Catalogue& catalogue) : context_(context), catalogue_(catalogue) {}

  /// The attractor's index in the catalogue. Without one, the trial has moved on, and may be followed
  /// further.
  std::optional<int> classify(Trial& trial, const std::optional<Recurrence>& recurrence);
  /// The same, if it is a cycle. The trial stays as it is.
  std::optional<int> classify_as_cycle(const Trial& trial, const Recurrence& recurrence);

 private:
  void take_up(const Trial& trial);

  /// Where an orbit went at the tight tolerance: to something listed, to a cycle, or to neither.
  struct Arrival {
    std::optional<int> attractor;
    std::optional<Attractor> cycle;
    int loops = 0;  ///< In its period.
  };
  Arrival settle(Trial& trial, double period);
  Arrival push_off(const Trial& settled, const Attractor& cycle, double share);
  std::optional<int> confirm_cycle(const Orbit& orbit, const Recurrence& recurrence);

  Exponent cycle_exponent(const Orbit& orbit, double period);

  std::optional<int> follow_exponents(Trial& trial);
  void advance(simulation::Lyapunov& run);
  std::optional<Fate> judge(const std::vector<simulation::GrowthRate>& exponents, const Window& window,
                            const Returns& returns, double loops, bool last_chance) const;
  double loops_for_chaos() const;
  bool out_of_work() { return context_.must_stop() || context_.work() >= work_limit_; }

  SearchContext& context_;
  Catalogue& catalogue_;
  double work_limit_ = 0;             ///< For the present orbit.
  std::optional<int> start_;          ///< Its number.
  bool neutral_ = false;              ///< It is periodic, but so are its neighbours.
  std::optional<Recurrence> barren_;  ///< The last that took much work, and was no cycle.
  double longest_transient_ = 0;      ///< The most loops that an orbit has made chaotically before it left.
};

}  // namespace taufold::attractors

#pragma once

#include "tests/robustness/orbit.hpp"

namespace taufold::robustness {

enum class Fate { equilibrium, cycle, aperiodic, escape, undecided };

/// What an orbit tends to, with each state in its own unit.
struct LimitSet {
  Fate fate = Fate::undecided;
  std::vector<double> min;
  std::vector<double> max;
  double period = 0;  ///< Of a cycle.
  int loops = 0;      ///< How often a cycle crosses its section in a period.
};

/// How hard to look.
struct Scrutiny {
  double tolerance;   ///< Of a step.
  double recurrence;  ///< A cycle returns to |difference| <= recurrence * swing, in every state and twice
                      ///< running.
  int returns;        ///< An aperiodic orbit makes this many in the later half of its run.
  int most_steps;
};

/// Enough to recognise what a diagram shows.
constexpr Scrutiny quick_look{.tolerance = 1e-6, .recurrence = 1e-3, .returns = 60, .most_steps = 12'000};
/// Enough to contradict a diagram.
constexpr Scrutiny long_look{.tolerance = 1e-9, .recurrence = 1e-5, .returns = 600, .most_steps = 400'000};

/// Finds attractors at one parameter value by simulation. An orbit has reached an equilibrium if it keeps
/// near one that has no unstable root; a cycle if its returns to a section repeat; and an aperiodic attractor
/// if they do not, and neither their irregularity nor the orbit's extent changes any more. See
/// docs/performance.md.
class AttractorOracle {
 public:
  struct Outcome {
    LimitSet limit;
    History onward;  ///< The end of the orbit, slightly pushed, so that it would leave a saddle.
  };

  AttractorOracle(const RandomModel& model, double varied) : model_(model), varied_(varied) {}

  Outcome follow(const History& start, const Scrutiny& scrutiny);

 private:
  std::optional<LimitSet> equilibrium_reached(const Orbit& orbit);

  const RandomModel& model_;
  double varied_;
  std::vector<std::pair<std::vector<double>, bool>> equilibria_;  // Those met so far, and which are stable.
};

/// A wave about a random point: within `box` if that is given, and otherwise within several units of the
/// origin.
History random_history(const RandomModel& model, double varied, std::mt19937& random,
                       const LimitSet* box = nullptr);

}  // namespace taufold::robustness

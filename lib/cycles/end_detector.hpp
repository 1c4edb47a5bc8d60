#pragma once

#include <optional>
#include <vector>

#include "continuation/follow.hpp"
#include "cycles/collocation/collocation.hpp"
#include "cycles/cycle.hpp"

namespace taufold::cycles {

/// Watches a branch or curve for the ends that it approaches without reaching: an equilibrium, an infinite
/// period, infinite size, a face of the domain. Each is told by its limiting behaviour over the last steps;
/// see docs/methods/cycles.md.
class CycleEndDetector {
 public:
  /// An equilibrium counts as reached at the scaled distance `arrival`.
  CycleEndDetector(const CycleProblem& problem, const Vector& start, double arrival);

  /// Whether the step has passed through an equilibrium, and must be taken again shorter.
  bool overshoots(const continuation::Arc& arc) const;

  /// Takes in a step; `cycles` ends with the cycle at its end. `joined` stands for a face.
  std::optional<Ending> see(const continuation::Arc& arc, const std::vector<Cycle>& cycles);

  /// The longest step that stops short of an equilibrium.
  double next_step() const { return next_step_; }
  /// The root mean square of the oscillation, in scaled variables.
  double amplitude() const { return amplitude_; }
  double largest_amplitude() const { return largest_amplitude_; }
  /// The factor by which the state that has grown most has grown.
  double expansion() const { return expansion_; }

  /// Whether the cycle is slow as one near a homoclinic orbit is.
  bool slow(const Cycle& cycle) const;

  /// The meaning of the engine's reason for stopping.
  End explain(continuation::Stop reason, const std::vector<Cycle>& cycles) const;

 private:
  // The response to a forcing neither ends at an equilibrium nor slows down by itself.
  bool has_free_period() const { return !problem_.layout().closure.forcing_periods; }
  Vector oscillation(const Vector& u, const Vector& scale) const;
  bool shrinks_to_equilibrium(const continuation::Arc& arc);
  bool has_settled(const std::vector<Cycle>& cycles, double span, double allowed, double share) const;
  bool converges(const std::vector<Cycle>& cycles) const;
  std::optional<Ending> watch_sizes(const continuation::Arc& arc);

  const CycleProblem& problem_;
  double arrival_;
  std::vector<Coordinate> first_coordinates_;
  double shortest_period_;
  double first_period_;
  double amplitude_ = 0;
  double largest_amplitude_ = 0;
  double expansion_ = 1;
  double next_step_ = 1;
};

}  // namespace taufold::cycles

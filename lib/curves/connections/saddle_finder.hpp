#pragma once

#include <optional>

#include "curves/connections/itinerary.hpp"
#include "cycles/cycle.hpp"

namespace taufold::curves {

class CycleRows;

/// Solves for the equilibria at which a cycle dwells, by Newton's method from its slowest places, and times
/// its passes. It belongs to one thread. See docs/methods/connections.md.
class SaddleFinder {
 public:
  explicit SaddleFinder(const InitialEquilibria& initial) : initial_(initial), search_(initial.search) {}

  /// With every saddle that the cycle comes near, the slowest place first. Nothing if there is none.
  std::optional<Itinerary> find(const cycles::Cycle& cycle);
  /// With the saddles of a nearby cycle. Nothing if one is lost.
  std::optional<Itinerary> track(const cycles::Cycle& cycle, const Itinerary& nearby);
  /// With the fold at the cycle's slowest place. In two parameters, one is `held`.
  std::optional<Itinerary> find_fold(const cycles::Cycle& cycle, std::optional<int> held);

  /// With the saddle beyond a branch point, at which the cycle all but stops in an invariant face. It has the
  /// parameter of the connection, which the cycle only nears. For one parameter.
  std::optional<Itinerary> find_past_branch_point(const cycles::Cycle& cycle);

  /// The nearby fold of equilibria, if it is a regular one.
  std::optional<Equilibrium> fold_near(const Equilibrium& guess, std::optional<int> held);
  /// Whether two states of the system are one place, as seen from the cycle.
  bool coincide(const cycles::Cycle& cycle, const std::vector<double>& a, const std::vector<double>& b) const;

  /// The connection as the result holds it.
  Solution describe(cycles::Cycle cycle, const Itinerary& itinerary);
  /// Gives a solution the parameters, state and roots of an equilibrium with a root on the axis near
  /// `critical`.
  void move_to(const Equilibrium& point, spectrum::Complex critical, Solution& solution);

 private:
  spectrum::Spectrum roots_at(const Equilibrium& point, const spectrum::Spectrum* nearby);
  std::optional<Saddle> saddle_from(const CycleRows& profile, std::size_t row, const Saddle* nearby);

  const InitialEquilibria& initial_;
  equilibria::Search search_;
};

}  // namespace taufold::curves

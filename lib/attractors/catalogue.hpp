#pragma once

#include <optional>
#include <utility>
#include <vector>

#include "attractors/traps.hpp"
#include "attractors/ways.hpp"

namespace taufold::attractors {

/// The attractors that are known or have been found, each once, with the traps about them. Each is named by
/// its index.
class Catalogue {
 public:
  /// With the stable solutions of the query. Before them, entry k < starts stands for wherever start k is
  /// going, so that other orbits can be found to go there too.
  Catalogue(SearchContext& context, int starts);

  /// The attractor that has captured the orbit.
  std::optional<int> captor(const Window& window) const;

  // Each returns the index of the attractor, which may be an earlier one.
  int add_equilibrium(Attractor equilibrium);
  int add_cycle(Attractor cycle);
  /// With a trap about the window's stretch of the orbit, which has so many loops.
  int add_aperiodic(Attractor attractor, const Window& window, double loops);
  /// Orbits that follow that stretch are taken to end in the attractor.
  void trap_stretch(int index, const Window& window, double loops);
  /// Without a trap. But for an equilibrium, one entry stands for all that have this fate.
  int add_other(Attractor attractor);

  /// A start has ended in the attractor, and with it those that were going its way.
  void resolve(int start, int attractor);
  /// How many orbits wait on those that have not.
  int waiting_orbits() const;
  Ways& ways() { return ways_; }
  const std::vector<std::pair<int, PointTrap>>& points() const { return points_; }

  Fate fate(int index) const { return attractors_[index].fate; }
  bool has(Fate fate) const;
  bool resembles_unstable_cycle(const Attractor& cycle) const;
  /// The longest that an orbit must stay in a trap to be held by it.
  double longest_stay() const;
  /// Those that some orbit has reached.
  std::vector<Attractor> reached() const;

 private:
  int add(Attractor attractor);
  void trap_cycle(int index, const Samples& profile, double radius);

  SearchContext& context_;
  int starts_;
  Ways ways_;
  std::vector<Attractor> attractors_;
  std::vector<std::pair<int, PointTrap>> points_;
  std::vector<std::pair<int, TubeTrap>> tubes_;
};

/// The largest difference of two cycles in period and in range, as a share of those.
double cycle_distance(const SearchContext& context, const Attractor& a, const Attractor& b);

}  // namespace taufold::attractors

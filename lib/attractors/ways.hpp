#pragma once

#include <optional>
#include <vector>

#include "attractors/returns.hpp"

namespace taufold::attractors {

/// The slow spirals that orbits have followed, each as a series of loops. Another orbit that creeps between
/// two loops of one is going the same way, and need not be followed. See docs/methods/attractors.md.
class Ways {
 public:
  /// What tells one loop from another: its period, the range of each state, and the sense in which it turns.
  struct Loop {
    Loop(const Window& window, const Recurrence& recurrence);

    std::vector<double> marks;
    std::vector<double> slack;  ///< Of each mark.
  };

  /// An orbit went from one loop to the other. `destination` names where it leads.
  void add(Loop from, Loop to, int destination) {
    stretches_.push_back({std::move(from), std::move(to), destination});
  }
  /// The destination of a way through this loop, other than the given one.
  std::optional<int> destination(const Loop& loop, int other_than) const;
  void redirect(int from, int to);

 private:
  struct Stretch {
    Loop from;
    Loop to;
    int destination;
  };
  std::vector<Stretch> stretches_;
};

}  // namespace taufold::attractors

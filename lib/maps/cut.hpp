#pragma once

#include "maps/line.hpp"

namespace taufold::maps {

using Place = std::array<double, 2>;

/// The diagram along a line of the plane on which one parameter is held. It is checked by iteration, and
/// tells what is stable at any of its places.
class Cut {
 public:
  /// The line passes through the place, which is among those that are iterated.
  Cut(const Context& context, int moving, Place through, int longest_period);
  Cut(const Cut&) = delete;
  Cut& operator=(const Cut&) = delete;

  /// Searches for fixed points and attractors, and follows their branches.
  void explore();
  /// Follows the branches on which a curve crosses the cut.
  void meet(const Trace& curve);

  bool passes(int moving, Place place) const {
    return moving == branches_.moving() && place[1 - moving] == through_[1 - moving];
  }
  const Branches& branches() const { return branches_; }
  const std::vector<Site>& sites() const { return sites_; }

  struct Contents {
    std::vector<Solution> fixed_points;
    std::vector<Solution> stable_cycles;  ///< In order of their periods.
  };
  Contents contents_at(std::span<const double> place);

 private:
  Context context_;
  Place through_;
  int longest_period_;
  Branches branches_;
  std::vector<Site> sites_;
};

}  // namespace taufold::maps

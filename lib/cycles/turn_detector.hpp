#pragma once

#include <optional>
#include <vector>

#include "cycles/event_locator.hpp"

namespace taufold::cycles {

/// Gives a fold to each turn of a branch at which the multipliers have shown none.
///
/// On a canard, or beside a kink in the equations, a multiplier passes 1 within less than rounding, and the
/// slope of the parameter is mostly the error of the mesh. So a turn counts once the parameter has come back
/// from its extreme by far more than new meshes have moved it. See docs/methods/cycles.md.
class TurnDetector {
 public:
  explicit TurnDetector(CycleProblem& problem);

  /// Takes in a step, whose rows end `cycles`: one for each position, and then perhaps its end. It may insert
  /// a fold among earlier rows.
  void see(const continuation::Arc& arc, std::size_t first_row, std::vector<double> positions,
           std::vector<Cycle>& cycles);

 private:
  // The step that goes farthest in the present direction.
  struct Apex {
    Point start;
    Point end;
    Vector scale;
    double reach;  // The parameter at its farthest, times the direction.
    std::size_t first_row;
    std::vector<double> positions;
    std::optional<Event> fold;  // Once it has been located.
  };

  void measure_noise(const continuation::Arc& arc);
  void note_apex(const continuation::Arc& arc, std::size_t first_row, std::vector<double> positions,
                 double reach_so_far);
  bool has_point(const std::vector<Cycle>& cycles, double reach) const;
  Event locate_fold(const Apex& apex);

  CycleProblem& problem_;
  CycleProblem at_apex_;
  std::optional<Apex> apex_;
  double direction_ = 0;  // Of the parameter since the last turn; zero until it has left its first value.
  std::optional<double> extreme_;
  std::size_t turn_row_ = 0;  // The first row after the last turn.
  double last_value_ = 0;
  double noise_ = 0;  // In the parameter.
};

}  // namespace taufold::cycles

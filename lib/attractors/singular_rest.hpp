#pragma once

#include "attractors/window.hpp"

namespace taufold::attractors {

/// An orbit that sinks towards a point where the rates are 0/0, as x / (x + y) is at 0. There they depend on
/// the ratios of the populations that vanish, so it may sink for a long time, and come back once a ratio has
/// turned.
class SingularApproach {
 public:
  SingularApproach(const Window& window, const std::vector<double>& rest);

  /// Whether one of them has turned to rise since it sank.
  bool has_turned() const;
  /// Whether each of those ratios is steady, or is extreme and grows more so.
  bool is_final() const;

  /// The orbit with those populations raised, and their ratios moved on. Near the point the rates are all but
  /// homogeneous in them, so this is much like a later state.
  Orbit lifted() const;

 private:
  struct Population {
    int state;
    double level;  ///< Its logarithm, at the last step on which the rates saw the true ratios.
    double fall;   ///< Of that, in the step.
  };

  const Window& window_;
  std::vector<Population> vanishing_;
};

}  // namespace taufold::attractors

#pragma once

#include <map>
#include <string>
#include <vector>

#include "curves/steady/events.hpp"
#include "equilibria/modes/modal_spectrum.hpp"

namespace taufold::curves {

using TrackedModes = std::map<Mode, spectrum::TrackedSpectrum>;

/// What the modes do over one step.
struct ModeStep {
  std::vector<ModeCrossing> crossings;
  std::vector<NearMiss> near_misses;
  bool resolved = true;  ///< As in TrackedStep, like the next.
  double next_step = INFINITY;
  /// Why the modes could not be followed, unless that is because infinitely many are unstable all along.
  std::string trouble;
  /// They could be at some place of the step, so a shorter one may do.
  bool partly_bounded = false;
  TrackedModes end;
};

/// The most modes that a branch or curve follows at once.
int most_followed_modes(const Study& study);

/// Follows the roots of each mode but the uniform one along a branch or curve. In each step it takes the
/// modes that may be unstable somewhere in it. Without diffusion it does nothing. See
/// docs/methods/diffusion.md.
class ModeTracker {
 public:
  ModeTracker(CurveContext& context, Detail detail)
      : context_(context),
        detail_(detail),
        active_(context.initial.study.system.space && detail != Detail::outline) {}

  ModeStep track(const continuation::Arc& arc);

  /// Goes on from the end of this step.
  void accept(const continuation::Arc& arc, ModeStep step);

  /// The spectra at u, if that is where the last step ended.
  const TrackedModes* at(const Vector& u) const { return is_at(u) ? &tracked_ : nullptr; }

 private:
  bool is_at(const Vector& u) const { return !tracked_.empty() && point_.u == u; }
  std::optional<std::vector<Mode>> modes_in(const continuation::Arc& arc, ModeStep& step);
  std::vector<continuation::ArcPoint> knots_of(const continuation::Arc& arc);
  std::optional<spectrum::PathPoint> path_point(const continuation::Point& point, Mode mode);
  std::vector<bool> silent_at(const Vector& u);
  void rescale_to(const continuation::Arc& arc);
  void follow(const continuation::Arc& arc, std::span<const continuation::ArcPoint> knots, Mode mode,
              ModeStep& step);

  CurveContext& context_;
  Detail detail_;
  bool active_;
  // Where the spectra are, and the tangent along which they have their velocities.
  continuation::Point point_;
  TrackedModes tracked_;
  std::vector<bool> silent_;  // The states whose crossings in the step are no points.
};

}  // namespace taufold::curves

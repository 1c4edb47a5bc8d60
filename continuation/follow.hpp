#pragma once

#include <limits>
#include <optional>

#include "continuation/arc.hpp"

namespace taufold::continuation {

struct FollowOptions {
  /// Steps are scaled lengths; see Problem::scale.
  double first_step = 0.005;
  double min_step = 1e-11;
  double max_step = 0.04;
  /// The step control aims at this angle between successive tangents, in radians, and rejects 2.5 times as
  /// much.
  double turn = 0.12;
  /// Likewise for the contraction of Newton's method; a step is rejected only if that diverges.
  double contraction = 0.1;
  int max_steps = 20000;
  /// Stop on returning to the start. It needs unknowns that keep their meaning along the curve.
  bool detect_loop = true;
  /// Stop where F jumps. Otherwise go on along whatever curve the corrector finds beyond the jump.
  bool stop_at_jump = false;
  CorrectorOptions corrector;
};

enum class Stop {
  stalled,     ///< No step of at least min_step succeeded.
  undefined,   ///< The same, because F is not defined further on, or jumps.
  bound,       ///< The last point lies exactly on a bound.
  closed,      ///< The last point is the first.
  observer,    ///< The observer asked to stop.
  step_limit,  ///< max_steps were taken.
};

struct Summary {
  Stop reason = Stop::stalled;
  std::optional<Bound> bound;  ///< The one that was reached.
};

/// What an observer makes of a step.
struct Verdict {
  enum class Action { accept, retry_shorter, stop };
  Action action = Action::accept;
  /// The longest next step that the observer wants.
  double next_step = std::numeric_limits<double>::infinity();
};

/// Sees each step: evaluates test functions, locates events on the arc and records what it wants to keep.
/// When it is called, the problem is factored at the end of the arc, unless a bound or the closing of a loop
/// cut the arc. An arc starts exactly where the last one ended, unless the problem has adapted the point or a
/// corner lies between them.
using Observer = std::function<Verdict(Arc& arc)>;

/// Follows the curve from `start`, in the direction of its tangent. The start may be a singular point, such
/// as a branch point, as it is never corrected.
Summary follow(Problem& problem, Point start, const Observer& observer, const FollowOptions& options = {});

}  // namespace taufold::continuation

#pragma once

#include <cstdint>
#include <functional>
#include <limits>
#include <optional>

#include "continuation/follow.hpp"
#include "linalg/work.hpp"
#include "taufold/result.hpp"

namespace taufold::curves {

/// What a follower makes of a step, before anything of it is recorded.
struct Review {
  enum class Action { record, retry_shorter, end_before };
  Action action = Action::record;
  End end = End::stalled;  ///< For `end_before`.

  static Review retry() { return {Action::retry_shorter}; }
  static Review ends(End reason) { return {Action::end_before, reason}; }
};

/// What the driver needs of a branch or curve of any kind. The members are called in this order.
class Follower {
 public:
  virtual ~Follower() = default;

  virtual continuation::Problem& problem() = 0;
  virtual continuation::FollowOptions follow_options() const = 0;

  /// Judges a step. It may shorten the arc to where the curve ends.
  virtual Review review(continuation::Arc& arc) = 0;
  /// Keeps the rows and special points of the step just reviewed. Returns why the curve ends there, if it
  /// does.
  virtual std::optional<End> record(continuation::Arc& arc) = 0;
  /// The longest step that may follow the one just recorded.
  virtual double next_step(const continuation::Arc& arc) = 0;

  /// What it means for this kind of curve that the engine has stopped by itself.
  virtual End explain(const continuation::Summary& summary) = 0;
};

/// What stops a curve of any kind. Work is counted from the making of the limits, on the thread that made
/// them.
struct Limits {
  std::function<bool()> cancelled = [] { return false; };
  std::int64_t most_work = std::numeric_limits<std::int64_t>::max();
  /// Asked after each step. If it is true the curve ends `effort`, and can be taken up again from there.
  std::function<bool()> pause = [] { return false; };
  linalg::WorkMeter meter;
};

/// Follows a branch or curve by pseudo-arclength continuation from `start`, along its tangent, and returns
/// why it ends. See docs/methods/continuation.md.
End drive(Follower& follower, const continuation::Point& start, const Limits& limits);

}  // namespace taufold::curves

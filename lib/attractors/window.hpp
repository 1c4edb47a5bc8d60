#pragma once

#include <algorithm>
#include <limits>
#include <vector>

#include "attractors/context.hpp"

namespace taufold::attractors {

struct Range {
  double low = std::numeric_limits<double>::infinity();
  double high = -std::numeric_limits<double>::infinity();

  void include(double value) {
    low = std::min(low, value);
    high = std::max(high, value);
  }
  double width() const { return high - low; }
  double largest_size() const { return std::max(-low, high); }
};

/// The later half of an orbit's steps, by which its fate is judged, in an early and a late part. Values are
/// as the orbit holds them. It is of use until the orbit moves on.
class Window {
 public:
  /// The orbit must have taken at least four steps.
  Window(SearchContext& search, const Orbit& seen);

  /// How many of an orbit's steps are worth keeping.
  static long steps_to_keep(const Orbit& orbit);

  double start() const { return orbit.path.time(first); }
  /// Whether each part lasts as long as the lags, so that it shows the whole state.
  bool covers_lags() const;
  Range whole(int state) const {
    return {std::min(early[state].low, late[state].low), std::max(early[state].high, late[state].high)};
  }
  /// What a change of the state is compared with.
  double magnitude(int state) const;
  /// Whether every state has stopped, or is dying out steadily.
  bool is_at_rest() const;
  /// Whether the ranges of the two parts agree to this share of their width.
  bool is_stationary(double share) const;
  /// The model's values at the end, with zero for what dies out.
  std::vector<double> final_state() const;

  SearchContext& context;
  const Orbit& orbit;
  int first;   ///< The piece with which the early part begins,
  int middle;  ///< and the late part.
  std::vector<Range> early;
  std::vector<Range> late;
  std::vector<bool> dying;  ///< A population that is negligible, and falling.

 private:
  void find_dying();
  double logarithm(int state, double held) const;
  bool has_stopped(int state) const;
  bool falls_steadily(int state) const;
};

/// A new orbit whose history is history(t, state) for t up to `end`, a time of the old one. Its clock starts
/// at zero.
Orbit restarted(const SearchContext& context, const Orbit& old, double end, const Path::Function& history);
/// The same with its own history, and without any tangents.
Orbit resumed(const SearchContext& context, const Orbit& old);

}  // namespace taufold::attractors

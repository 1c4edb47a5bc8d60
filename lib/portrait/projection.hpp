#pragma once

#include <limits>
#include <span>
#include <string>
#include <vector>

#include "portrait/subject.hpp"

namespace taufold::portrait {

/// The least interval that holds some values.
struct Extent {
  double low = std::numeric_limits<double>::infinity();
  double high = -std::numeric_limits<double>::infinity();

  void add(double value) {
    if (!std::isfinite(value)) return;
    low = std::min(low, value);
    high = std::max(high, value);
  }
  double span() const { return high - low; }
  bool holds(double value) const { return low <= value && value <= high; }
};

/// A state or an aux quantity, at present or at an earlier time; or its rate.
struct AxisQuantity {
  std::string name;      ///< "x(t-tau)".
  std::string quantity;  ///< "x".
  double lag = 0;
  bool is_rate = false;
  std::optional<int> state;  ///< If the quantity is one of the system's.
  bool is_angle = false;
  std::optional<Extent> window;  ///< If it was given.

  bool is_state() const { return state && lag == 0 && !is_rate; }
};

/// Rows of a solution, with the names of their columns.
struct Rows {
  const Trajectory& trajectory;
  const Result& names;
  bool periodic = false;  ///< They are one period, with both ends.
};

/// What the axes show.
class Projection {
 public:
  /// Throws InputError for an axis or a window that the model does not have. An axis that is not given
  /// shows one of `constant_states` only if no other state is left.
  explicit Projection(const Subject& subject, std::span<const int> constant_states = {});

  const std::vector<AxisQuantity>& axes() const { return axes_; }
  double longest_lag() const;
  /// Those of the system's states that vary on none of the curves added so far.
  std::vector<int> constant_states() const;

  /// Sets the positions of the equilibria. One at which an axis is undefined has none.
  void place_equilibria(Result& result) const;
  /// Adds the curve at these times, or else at each row. Where an angle completes a turn, a new piece begins.
  void add(Result& result, PortraitCurve curve, const Rows& rows, std::span<const double> times = {});
  /// Sets the window, around the curves and the equilibria that are stable or near.
  void frame(Result& result) const;

 private:
  const Subject& subject_;
  std::vector<AxisQuantity> axes_;
  std::vector<Extent> drawn_;  ///< Of each state, on the curves.
};

/// Notes the equilibria that the window leaves out.
void note_hidden_equilibria(Result& result);

}  // namespace taufold::portrait

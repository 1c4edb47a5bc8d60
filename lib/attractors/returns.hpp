#pragma once

#include <optional>
#include <vector>

#include "attractors/window.hpp"

namespace taufold::attractors {

/// The last period of an orbit that repeats itself.
struct Recurrence {
  int loops = 0;        ///< Returns in a period.
  double distance = 0;  ///< Between returns a period apart, as a share of the swings.
  double start = 0;
  double end = 0;
};

/// A window's returns to a Poincaré section, where the state that swings most passes the middle of its range,
/// or a turning angle passes zero. See docs/methods/attractors.md.
class Returns {
 public:
  explicit Returns(const Window& window);

  int count() const { return static_cast<int>(times_.size()); }
  /// How many oscillations of the leading state there would be in this time, at the present rate. Not each of
  /// them need cross the section.
  double loops_within(double duration) const;
  /// What a change of the state's held value is compared with: its swing, unless that is negligible.
  double scale(int state) const { return scales_[state]; }

  /// The least period with which the returns repeat to within `distance`.
  std::optional<Recurrence> recurrence(double distance) const;
  /// That by which the returns are extrapolated.
  std::optional<Recurrence> rough_recurrence() const;
  /// The given period, or a divisor of it after which they repeat to within `distance`.
  Recurrence simplest(const Recurrence& recurrence, double distance) const;

  /// Where the returns creep along a line by more than `least_change` a period, an orbit that starts many
  /// periods further on. This is Aitken's extrapolation, cut short where the line bends.
  std::optional<Orbit> extrapolated(double least_change) const;

  /// Whether the returns are spread out, and yet the last is close to an early one, as on a torus.
  bool fill_a_curve() const;

 private:
  void find_crossings(int lead);
  void describe_crossings();
  double measured(int state, double held) const;
  double change(int later, int earlier, int feature) const;
  double distance_between(int later, int earlier) const;
  std::optional<Recurrence> recurrence_after(int loops, double distance) const;
  double periods_to_skip(int loops, double least_change) const;

  const Window& window_;
  int lead_ = 0;
  std::vector<double> scales_;
  std::vector<bool> by_ratio_;  ///< Whether a state is positive throughout, and compared by its logarithm.
  std::vector<double> measured_scales_;
  std::vector<double> times_;
  std::vector<int> features_;   ///< The state of each: those that live, and then those at earlier times.
  std::vector<double> points_;  ///< A row of features for each return.
};

}  // namespace taufold::attractors

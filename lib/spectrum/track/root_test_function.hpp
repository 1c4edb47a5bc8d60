#pragma once

#include <optional>
#include <vector>

#include "spectrum/roots.hpp"

namespace taufold::spectrum {

/// A smooth quantity whose change of sign along a path is an event: the real part of a root, or the square of
/// the difference of two roots that may merge.
struct RootTestFunction {
  double value = 0;
  double slope = 0;
  /// Where it is, which tells it from the others: the root's frequency, or the mean of the two roots.
  double place = 0;
  double drift = 0;  ///< The slope of `place`.
  bool drift_known = true;
  double unit = 1;   ///< Converts a difference of places to one of values.
  double noise = 0;  ///< The error of `value`.
  bool zero = false;
  /// The sign of the value. Where that is zero, the sign that it had last in this step, if any.
  int side = 0;
  int root = 0;    ///< Its index in the spectrum.
  int copies = 1;  ///< The roots from there on that are equal to it, one in each of many identical blocks.
};

/// One for each root but the held one. A velocity that would carry a root absurdly far in `length` is
/// ignored.
std::vector<RootTestFunction> axis_tests(const Spectrum& spectrum, std::optional<Complex> held,
                                         double length);

/// One for each pair, each multiple real root, and each two neighbouring real roots of one block.
std::vector<RootTestFunction> merge_tests(const Spectrum& spectrum, std::optional<Complex> held);

/// The discriminant of each such two roots with the nearest real one. It changes sign wherever any two of the
/// three merge, and stays smooth where all three are close, which the square of a difference does not.
std::vector<RootTestFunction> triple_tests(const Spectrum& spectrum, std::optional<Complex> held);

/// Whether the test function is zero, or heads for zero fast enough to matter over a change of s by
/// `distance`.
bool is_active(const RootTestFunction& test, double distance);

/// The test function that continues the given one after a change of s by `distance`; null if there are none.
RootTestFunction* find_partner(const RootTestFunction& test, std::vector<RootTestFunction>& candidates,
                               double distance);

/// A test function over an interval, as the cubic in t from 0 to 1 that has its values and slopes at the
/// ends.
class Course {
 public:
  Course(const RootTestFunction& from, const RootTestFunction& to, double width);

  /// Whether values and slopes agree so well that the two ends are surely the same test function.
  bool is_smooth() const;

  /// For ends of opposite signs.
  double first_zero() const;

  /// For ends that are not: the place, if any, where the test function may reach the other side by more than
  /// `slack`.
  std::optional<double> possible_excursion(double slack) const;

 private:
  double at(double t) const { return c0_ + t * (c1_ + t * (c2_ + t * c3_)); }
  double slope_at(double t) const { return c1_ + t * (2 * c2_ + 3 * t * c3_); }

  double c0_;
  double c1_;
  double c2_;
  double c3_;
  double end_;
  double distance_;  // Between the ends, in value and place.
  double defect_;    // Of the trapezoidal rule, likewise.
};

}  // namespace taufold::spectrum

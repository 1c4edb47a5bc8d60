#pragma once

#include <limits>

#include "curves/steady/trace.hpp"

namespace taufold::curves {

inline constexpr std::string_view missing_point =
    "a special point is missing (a narrower range may show it): the number of unstable roots changes";

/// Gathers what the user must be told of one branch or curve, as it is followed.
class CurveDiagnostics {
 public:
  explicit CurveDiagnostics(CurveContext& context) : context_(context) {}

  /// Warns of a trouble near u, unless that is on the very end of a range, where a model may be singular.
  void caution(std::string_view trouble, const Vector& u);

  /// Forgets the count of unstable roots, and takes that of the spectrum if there is one.
  void restart_count(const spectrum::Spectrum* spectrum);
  /// Warns if the count has changed with no point to show for it.
  void audit_count(const continuation::Arc& arc, std::span<const SpecialPoint> special_points,
                   const spectrum::TrackedStep& step);

  /// Takes in a step of a branch, with the spectra at its ends, and a corner at which the count changes.
  void see_step(const continuation::Arc& arc, const spectrum::Spectrum& start, const spectrum::Spectrum& end);
  void see_corner(double parameter) { corners_.push_back(parameter); }

  const std::vector<std::string>& warnings() const { return warnings_; }
  std::vector<std::string> notes() const;

 private:
  void warn_once(std::string_view trouble, const Vector& u);
  bool agrees_with_count(const spectrum::Spectrum& spectrum);

  CurveContext& context_;
  std::vector<std::string> warnings_;
  // The counts that agree with every spectrum since the last bifurcation: a root on the axis may be on either
  // side.
  int least_count_ = 0;
  int most_count_ = std::numeric_limits<int>::max();
  std::vector<double> corners_;
  std::vector<double> neutral_values_;  // The parameter where roots stay on the axis and none is unstable.
  double neutral_length_ = 0;
};

}  // namespace taufold::curves

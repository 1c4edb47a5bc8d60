#pragma once

#include "cycles/curve_problem.hpp"

namespace taufold::curves {

/// A kind of curve of special cycles in two parameters. Each has a file in kinds/, and a line in
/// kinds/registry.cpp.
class PeriodicKind {
 public:
  /// What a point of codimension two on the equilibria says of a curve of this kind. With
  /// `only_as_end`, a curve may end there, but its test is too faint for one to be started.
  enum class Emergence { never, only_as_end, sometimes, always };

  explicit PeriodicKind(Kind of_points) : kind(of_points) {}
  virtual ~PeriodicKind() = default;

  const Kind kind;

  /// The defining condition, at a cycle whose pair of multipliers nearest the unit circle is about `pair`.
  virtual cycles::Criterion criterion(std::complex<double> pair) const = 0;

  virtual Emergence emerges_from(Kind /*point*/) const { return Emergence::never; }

  /// Shortens the arc to where the curve joins one of another kind, if it does.
  virtual bool cut_at_natural_end(cycles::CurveProblem& /*problem*/, continuation::Arc& /*arc*/) const {
    return false;
  }
};

}  // namespace taufold::curves

#pragma once

#include "continuation/corrector.hpp"
#include "continuation/linear_solver.hpp"
#include "maps/context.hpp"

namespace taufold::maps {

/// What puts a multiplier on the unit circle all along a curve.
struct CriticalCondition {
  Kind kind = Kind::fold;  ///< `fold`, `branch`, `period_doubling` or `torus`.
  /// The coordinates whose block of the linearisation has the multiplier: those along the orbit's invariant
  /// face, or those across it.
  std::vector<int> block;
  bool is_across = false;
};

/// What is followed: the orbits of one period on one face, as one parameter moves; or those that are
/// critical, as two do.
struct Family {
  int period = 1;
  equilibria::Pins pins;
  int moving = 0;  ///< The parameter that moves along a branch. Any other is held.
  std::optional<CriticalCondition> condition;
};

/// The coordinates across an invariant face, or along it.
std::vector<int> block_of(const Map& map, const equilibria::Pins& pins, bool across);

/// The two multipliers whose product is nearest to 1. There must be two.
std::array<Complex, 2> reciprocal_pair(const Multipliers& multipliers);

/// F(x[j]) = x[j + 1] for all the points of an orbit at once, which stays well conditioned however unstable
/// the orbit is. A curve adds det(M - 1) = 0, det(M + 1) = 0, or that two multipliers have the product 1.
///
/// A branch point within a face makes those equations singular. There, after Moore, the last step gets a term
/// beta * b whose beta is one more unknown, and the parameters must not move the orbit off the range of M
/// - 1. See docs/methods/maps.md.
class OrbitProblem final : public continuation::Problem {
 public:
  OrbitProblem(Context& context, Family family);

  const Family& family() const { return family_; }
  /// The index of a parameter among the unknowns.
  int index_of(int parameter) const { return points_ + parameter; }
  bool is_unfolded() const { return unfolded_; }
  /// The unknowns of an orbit, with the equations adapted to it. The curve runs across the given parameter.
  Vector prepare(const Orbit& orbit, int across);
  Orbit orbit_at(const Vector& u) const;

  bool residual(const Vector& u, Vector& f) override;
  bool factor(const Vector& u, const Vector& border) override;
  void solve(Vector& x) override { matrix_.solve(x); }
  Vector scale(const Vector& u) const override { return context_.scale(family_.period, u); }
  std::vector<continuation::Bound> bounds() const override;
  bool adapt(continuation::Point& point) override;

 private:
  std::array<double, 2> conditions(const Vector& u);
  double parameter_defect(const Vector& u);
  Eigen::MatrixXd monodromy_along_face(const Vector& u);
  void renew_borders(const Vector& u);
  void add_condition_rows(const Vector& u);

  Context& context_;
  Family family_;
  int points_;  // The number of their coordinates.
  int inputs_;  // With the parameters.
  bool unfolded_;
  std::vector<bool> pinned_;  // By coordinate.
  Vector left_, right_;       // Near the null vectors of M - 1.
  std::array<double, 2> across_{};
  std::vector<double> image_;
  continuation::LinearSolver<double> matrix_, bordered_;
};

/// Orbits are solved to rounding, since their multipliers may be very sensitive.
inline constexpr continuation::CorrectorOptions orbit_corrector{.to_rounding = true};

/// The orbit near a guess, at the guess's parameters.
std::optional<Orbit> solve_orbit(Context& context, const Orbit& guess);

}  // namespace taufold::maps

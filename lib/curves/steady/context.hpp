#pragma once

#include <limits>
#include <optional>
#include <vector>

#include "continuation/follow.hpp"
#include "curves/initial_equilibria.hpp"
#include "curves/kinds/registry.hpp"
#include "spectrum/track/tracking.hpp"

namespace taufold::curves {

using continuation::Vector;
using equilibria::Mode;

/// Which equations define a branch of equilibria, or a curve of special ones.
struct CurveDefinition {
  Kind kind = Kind::equilibrium;
  equilibria::Pins pins;
  /// On a cut through the plane of two parameters, the one that stays fixed.
  std::optional<int> held;
  /// A state of the block that has the critical root. A branch point that no face explains has none.
  std::optional<int> block;
  equilibria::Level level;  ///< For `watch`.
  /// With diffusion, the mode of the critical root. In any but the uniform one, `block` is a reported state.
  Mode mode{};
};

/// A curve on which an equilibrium leaves the domain or goes to infinity. It bounds regions, but is no
/// bifurcation.
inline bool is_border(const CurveDefinition& definition) {
  return definition.level.of != equilibria::Level::Of::aux;
}

/// Where to begin a branch or curve.
struct Seed {
  CurveDefinition definition;
  Vector u;  ///< States, parameters and, for two equations, the extra unknown.
  /// Given only at a branch point, where the equations cannot tell it.
  Vector tangent;
  /// The unknown to hold while solving for the first point, if one suits.
  std::optional<int> hold;
};

/// A definition made ready to compute with, near a seed. It belongs to one thread.
class CurveContext {
 public:
  CurveContext(const InitialEquilibria& known, const Seed& seed);

  const InitialEquilibria& initial;
  const CurveDefinition definition;
  const SteadyKind& kind;
  equilibria::Search search;
  equilibria::NormalForms forms;
  equilibria::SteadyProblem problem;

  /// Whether it is a branch of equilibria, of which nothing more is asked.
  bool is_branch() const { return !problem.condition(); }
  int size() const { return search.steady().size(); }
  int inputs() const { return size() + search.steady().parameter_count(); }
  /// For a branch of equilibria: the unknown that is its parameter.
  int varied() const { return size() + (definition.held == 0 ? 1 : 0); }
  continuation::FollowOptions follow_options() const;

  /// The point of the curve at the seed, with the first parameter that moves increasing.
  std::optional<continuation::Point> settle(const Seed& seed);

  /// Whether u, which satisfies this definition, lies on the curve through the nodes.
  bool lies_on(const std::vector<continuation::Point>& nodes, const Vector& u);

  Equilibrium equilibrium(const Vector& u) const;
  /// The same, put on each invariant face that it all but touches.
  Equilibrium pinned(const Vector& u);
  /// Whether the equations are defined at u.
  bool is_defined_at(const Vector& u);
  /// A typical rate of the linearisation.
  double rate_at(const Vector& u);
  /// Valid until the next evaluation.
  equilibria::Site site(const Vector& u);
  std::optional<spectrum::Complex> hopf_coefficient(const Vector& u, double omega, Mode mode);
  /// Its real part is exactly 0 where it is only rounding error, as in a family of centres.
  std::optional<spectrum::Complex> rounded_hopf_coefficient(const Vector& u, double omega, Mode mode);
  /// With diffusion only. Valid until the next evaluation.
  equilibria::ModalState& modes_at(const Vector& u);
  /// The root that the curve keeps on the axis, if it keeps one in this mode.
  std::optional<spectrum::Complex> held_root(const Vector& u, Mode mode = {}) const;
  std::optional<spectrum::PathPoint> path_point(const continuation::Point& point);

  /// The scale of the states and parameters, and the distance in it. Any extra unknown is ignored.
  Vector input_scale(const Vector& u) const;
  double distance(const Vector& a, const Vector& b) const;
};

/// Two solved points within this scaled distance are the same: well above the corrector's error.
inline constexpr double same_node = 1e-7;

/// The most roots that an ordinary solution keeps.
inline constexpr std::size_t roots_in_a_row = 24;

inline constexpr std::string_view estimated_counts =
    "the system is large, so its unstable roots come from Arnoldi iteration: the counts are not proven";

/// The linearisation and its slope in a direction of the inputs. Nothing where it is not finite.
std::optional<spectrum::PathPoint> path_point_of(equilibria::SteadyState& steady,
                                                 std::span<const double> direction);

/// Each arc has its own parameter. This is the factor that takes velocities along an earlier tangent at its
/// start to that parameter, or nothing if the direction has changed.
std::optional<double> velocity_factor(const continuation::Arc& arc, const Vector& earlier_tangent);

/// Null if there are no roots.
const spectrum::Root* root_nearest_zero(const spectrum::Spectrum& spectrum);

/// The states, the parameters and, if given, the extra unknown.
Vector unknowns_of(const Equilibrium& point, std::optional<double> extra = {});

/// An equilibrium as the result holds it, with at most `most_roots` of its roots.
Solution describe_equilibrium(equilibria::SteadyState& steady, const spectrum::Spectrum& spectrum,
                              std::size_t most_roots = std::numeric_limits<std::size_t>::max());

}  // namespace taufold::curves

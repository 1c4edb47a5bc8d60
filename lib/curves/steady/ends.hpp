#pragma once

#include "curves/steady/trace.hpp"

// Why and where a branch of equilibria, or a curve of special ones, ends.
namespace taufold::curves {

struct Ending {
  End reason = End::stalled;
  /// What the equilibrium reaches, if it ceases to exist there without a bifurcation.
  std::optional<equilibria::Level> level;
  /// A singular last point, which lies beyond the last step.
  std::optional<SpecialPoint> last;
};

/// The longest lag times the typical rate, with which the number of unstable roots grows.
double lag_in_time_scales(CurveContext& context, const Vector& u);

/// Whether the unstable roots at u are beyond the limit of what a branch tracks.
bool has_too_many_roots(CurveContext& context, const Vector& u);

/// Ends the arc where a constraint or a lag first turns negative, if one does.
std::optional<Ending> cut_at_margin(CurveContext& context, continuation::Arc& arc);

/// Whether to stop at this point, with `unstable` roots, of a branch that began at `origin`.
std::optional<Ending> natural_ending(CurveContext& context, const continuation::Point& point,
                                     const Vector& origin, int unstable);

/// A curve may near the edge of the box for ever. It goes on only if it could as well lie on that edge, and
/// either began there or makes headway along it.
bool creeps_to_edge(CurveContext& context, const continuation::Point& point, const Vector& origin);

/// What it means that the engine stopped after these nodes.
Ending engine_ending(CurveContext& context, const continuation::Summary& summary,
                     std::span<const continuation::Point> nodes);

/// An equilibrium a little beyond the last point of a branch, if the equations jump there and have one.
std::optional<Equilibrium> beyond_jump(CurveContext& context, const continuation::Point& last);

/// The turn of an angle has no edge: a branch that ends there is closed, or joins the one that goes on.
void rename_ends_at_full_turn(const CurveContext& context, TracedCurve& traced);

/// A point of the border at which the equilibrium ceases to exist without a bifurcation, if it does.
std::optional<SpecialPoint> exit_at(CurveContext& context, const Ending& ending,
                                    std::span<const continuation::Point> nodes);

}  // namespace taufold::curves

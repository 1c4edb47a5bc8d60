#pragma once

#include "maps/context.hpp"

// The normal-form coefficients that a result gives, under their names. See docs/methods/maps.md.
namespace taufold::maps {

/// At a doubling or a torus point, |w| -> |w| (1 + l1 |w|^2 + ...). Nothing where that is zero within
/// rounding, as in a linear map, or cannot be had.
std::optional<double> first_coefficient(Context& context, int period, const Vector& u, Complex multiplier);

/// Adds those of a kind of point, whose critical multiplier is given.
void add_coefficients(Context& context, Kind kind, int period, const Vector& u, Complex multiplier,
                      Solution& solution);

/// Gives the branch points of fixed points, in a diagram in one parameter, their type and direction.
void classify_branch_points(const curves::InitialEquilibria& initial, Result& result);

}  // namespace taufold::maps

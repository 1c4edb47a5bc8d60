#pragma once

#include <optional>
#include <span>
#include <vector>

#include "maps/map.hpp"

// Stability with the unit circle as its boundary.
namespace taufold::maps {

/// Largest modulus first. Empty where the map has no derivative.
using Multipliers = std::vector<Complex>;

/// A multiplier is on the unit circle if |ln |mu|| <= on_circle, which is above the error of a solved orbit.
inline constexpr double on_circle = 1e-9;

/// Throws InputError for a map of too many coordinates to have its multipliers computed.
void require_dense_size(const Map& map);

/// The eigenvalues of the product of the linearisations at the points of an orbit, which follow one another
/// in `points`. With `kept`, those of the block of these coordinates.
Multipliers multipliers_of(Map& map, std::span<const double> points, std::span<const int> kept = {});

/// ln |mu|, kept finite.
double growth(Complex multiplier);

std::optional<int> count_unstable(const Multipliers& multipliers, double tolerance = on_circle);

/// The distance from a value to the nearest multiplier.
double distance_to(const Multipliers& multipliers, Complex value);

/// Removes the multiplier nearest to a value, and returns it. There must be one.
Complex take_nearest(Multipliers& multipliers, Complex value);

/// How far the multipliers have moved, as seen from the unit circle: one far outside counts only by its
/// direction, and one far inside hardly at all.
double movement(const Multipliers& from, const Multipliers& to);

}  // namespace taufold::maps

#pragma once

#include <array>
#include <optional>

#include "maps/map.hpp"

namespace taufold::maps {

/// The derivative of the whole way round an orbit, from its first point.
Eigen::MatrixXd monodromy(Map& map, std::span<const double> points);

/// With norm 1, and its largest component real and positive.
std::optional<Eigen::VectorXcd> eigenvector(const Eigen::MatrixXd& matrix, Complex eigenvalue);

/// The coefficients of a normal form, by degree.
using NormalForm = std::array<Complex, 6>;

/// The return map of an orbit on the centre manifold of one critical multiplier or pair, up to a degree:
///
///     mu = 1:       w -> w + c2 w^2 + c3 w^3
///     mu = -1:      w -> -w + c3 w^3 + c5 w^5
///     otherwise:    w -> mu w + c3 w |w|^2 + c5 w |w|^4
///
/// with x = x0 + w q + ..., or x0 + w q + conj(w q) + ..., at the orbit's first point, and |q| = 1. It solves
/// F(W(w)) = W(g(w)) degree by degree, with the map run on power series. See docs/methods/maps.md. Nothing at
/// a resonance, or where other multipliers are so large that rounding hides the result.
std::optional<NormalForm> normal_form(Map& map, std::span<const double> points, Complex multiplier,
                                      int degree);

}  // namespace taufold::maps

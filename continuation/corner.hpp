#pragma once

#include <optional>

#include "continuation/corrector.hpp"

namespace taufold::continuation {

/// A place where the curve meets the border between two smooth pieces of F.
struct Corner {
  Point before;  ///< The last point of this piece.
  /// The first point of the next, within rounding of `before`. There is none if F jumps at the border.
  std::optional<Point> after;
};

/// The corner that lies less than about 1e-6 ahead of a point, if there is one. The tangent has
/// scaled length 1.
std::optional<Corner> corner_ahead(Problem& problem, const Point& last, const Vector& scale);

}  // namespace taufold::continuation

#pragma once

#include <optional>
#include <span>
#include <vector>

#include "model/system/system.hpp"

namespace taufold::simulation {

/// How a state is held, and what its error is measured against.
enum class Scale {
  plain,        ///< It may change sign, so values far below its size are as good as zero.
  positive,     ///< It stays positive, so its error is relative however small it gets.
  logarithmic,  ///< Its rate is proportional to it, and it is held as ln |x / size|.
  angle
};

struct Coordinate {
  Scale scale = Scale::plain;
  double size = 1;
  /// Of a positive state: no rate points out through zero, so a step that ends below it has gone wrong.
  bool is_fenced = false;
  /// The held value at which a share, such as the x of x (1 - x), is full. Orbits come near but never cross,
  /// so the error is relative to the room that is left.
  std::optional<double> ceiling;

  /// The size of the number that is held.
  double held_size() const { return scale == Scale::plain || scale == Scale::positive ? size : 1; }
};

/// The rates see a logarithmic state as no smaller than exp(least_logarithm) = 1e-100 times its size. There
/// it is far too small to act on anything, and a product of three such states does not yet underflow.
inline constexpr double least_logarithm = -230;

/// The error of a positive state is relative while |x| >= least_positive * size, which is clear of underflow.
inline constexpr double least_positive = 1e-250;

/// Rounding blurs the room below a ceiling once it is less than this share of the held size.
inline constexpr double least_room = 1e-14;

/// Tells the scale of each state from the rates at some probes on its face x = 0. A wrong choice costs time
/// or accuracy near that face, and no more. `angles` may be empty.
std::vector<Coordinate> choose_coordinates(const model::System& system, std::span<const double> parameters,
                                           std::span<const double> sizes, const std::vector<bool>& angles);

}  // namespace taufold::simulation

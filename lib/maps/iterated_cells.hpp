#pragma once

#include <functional>
#include <string_view>

#include "maps/map.hpp"

namespace taufold::maps {

/// A positive whole number of steps. Throws an InputError that names the setting.
long whole_steps(double value, std::string_view setting);

/// What the orbit from the initial values does after the transient, in one cell of a sweep.
struct IteratedCell {
  bool is_bounded = false;  ///< If not, it overflows or becomes undefined, and the rest means nothing.
  std::vector<double> min, max;
  double exponent = 0;
  double exponent_error = 0;
  std::optional<int> period;  ///< If it has settled on one of at most longest_swept_period.
};

inline constexpr int longest_swept_period = 64;

struct IterationSpan {
  double start = 0;
  long steps = 1;
  long transient = 0;
};

/// Iterates the cells together. What one gives does not depend on the others. Nothing if it is cancelled.
std::vector<IteratedCell> iterate_cells(Map& map, std::span<const std::vector<double>> cells,
                                        const IterationSpan& span, const std::function<bool()>& cancelled);

}  // namespace taufold::maps

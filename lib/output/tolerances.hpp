#pragma once

// When figures and tables take two numbers for the same.
namespace taufold::output {

/// Computed values are the same if |a - b| <= same_value * |a|. That is the accuracy of cycles, the least
/// accurate results, and an axis that was narrower would magnify nothing but their errors.
inline constexpr double same_value = 1e-7;

/// A variation shows in a panel if variation > least_visible * the panel's extent. No print resolves less.
inline constexpr double least_visible = 1e-6;

/// A place on an axis is within it if -axis_rounding <= fraction <= 1 + axis_rounding, so that rounding loses
/// nothing that lies on its end. Likewise for a logarithm or a ratio that should be whole.
inline constexpr double axis_rounding = 1e-9;

}  // namespace taufold::output

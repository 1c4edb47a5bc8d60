#pragma once

#include <array>
#include <span>

#include "output/figures/chart.hpp"
#include "taufold/result.hpp"

namespace taufold::output::figures {

/// The window of a portrait with three axes, seen from above and from one side, without perspective.
class ViewBox {
 public:
  /// From the side on which the curves hide the least of themselves.
  explicit ViewBox(const Portrait& portrait);

  /// Not finite outside the window.
  Vec place(std::span<const double> values) const;

  /// An empty chart with the far walls of the box, and its axes with these titles.
  Chart chart(std::span<const Text> titles) const;

 private:
  using Triple = std::array<double, 3>;

  /// Of a point of the unit cube.
  Vec project(Triple unit) const;
  void add_axis(Chart& chart, int axis, Triple edge, Vec outward, const Text& title) const;

  const Portrait& portrait_;
  double azimuth_ = 0;
};

}  // namespace taufold::output::figures

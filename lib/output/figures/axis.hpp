#pragma once

#include <array>
#include <vector>

#include "output/figures/chart.hpp"
#include "output/tolerances.hpp"

namespace taufold::output::figures {

/// The values that an axis spans.
struct Scale {
  double low = 0;
  double high = 1;
  bool logarithmic = false;

  /// 0 at `low` and 1 at `high`. Not finite where a logarithmic axis has no place for the value.
  double fraction(double value) const;
};

/// The scales of a chart, and its place on the page.
struct PlotArea {
  Scale x;
  Scale y;
  Box box{0, 0, 1, 1};

  Vec place(Vec data) const {
    return {box.left + x.fraction(data.x) * box.width(), box.bottom - y.fraction(data.y) * box.height()};
  }
  Polyline place(const Polyline& data) const;
  bool shows(Vec data) const { return box.grown(least_visible * box.width()).contains(place(data)); }
};

/// Chooses the limits that the chart leaves open: the horizontal ones from all the data, then the vertical
/// ones from what lies between them. Throws InputError if the limits given are impossible.
PlotArea fit(const Chart& chart);

struct Tick {
  double value = 0;
  Text label;  ///< Empty for a minor tick.
};

/// Round values, with at most about `most` of them labelled.
std::vector<Tick> ticks(const Scale& scale, int most, bool whole_numbers = false);

}  // namespace taufold::output::figures

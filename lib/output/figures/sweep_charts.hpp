#pragma once

#include <array>
#include <string>
#include <vector>

#include "output/figures/chart.hpp"

// The figures of a sweep. Names of parameters and of `symbols` are set as mathematics (tau2 as τ₂).
namespace taufold::output::figures {

/// A raster of at most some hundreds of cells a side.
struct HeatMap {
  struct Category {
    /// Chooses the hue, which is that of such regions in a diagram.
    enum class Stable { one, several, none, no_equilibrium };

    std::string label;
    Stable stable = Stable::one;
    /// Chooses the shade. At 0 it is the lightest, which the regions have.
    double level = 0;
  };

  Range x;  ///< The centres of the first and of the last column.
  Range y;  ///< Likewise for the rows.
  int columns = 0;
  /// Row after row, from the lowest y. NaN where there is no value.
  std::vector<double> values;
  /// If there are any, each value is an index into them. Otherwise the values get a colour bar.
  std::vector<Category> categories;
  std::string quantity;    ///< The label of the colour bar.
  bool diverging = false;  ///< The sign matters: zero is white.
  std::vector<std::string> symbols;
  std::string title;
  bool periods =
      false;  ///< The values are periods, each with a colour of its own; 0 is none, and NaN escape.
};

/// Values against one parameter, as dots: some thousands at most.
struct DotPlot {
  struct Series {
    std::string label;  ///< Series with one label look alike in every panel.
    std::vector<std::array<double, 2>> dots;
  };
  struct Panel {
    std::string quantity;
    std::vector<Series> series;
  };

  Range x;
  int cells = 0;  ///< The fewer, the larger the dots.
  std::vector<Panel> panels;
  std::vector<std::string> symbols;
};

Figure heat_figure(const HeatMap& map);
Figure dot_figure(const DotPlot& plot);

}  // namespace taufold::output::figures

#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "output/files.hpp"
#include "taufold/result.hpp"

namespace taufold::output {

/// What is left empty is chosen to suit the data.
struct AxisSettings {
  std::optional<double> low;
  std::optional<double> high;
  std::optional<bool> logarithmic;
};

/// How any figure is shown.
struct Appearance {
  AxisSettings x;
  AxisSettings y;
  std::optional<double> width;  ///< Of the whole figure, in pixels of 1/96 inch.
  std::optional<double> height;
  std::string title;
  bool legend = true;
};

struct PlotSettings {
  std::string figure;          ///< Only the figure of this name: "diagram", "profile-7".
  std::string x;               ///< The quantity on the horizontal axis.
  std::vector<std::string> y;  ///< The quantities on the vertical axis.
  bool one_panel = false;      ///< The time series of several quantities share a panel.
  Appearance appearance;
};

/// Every figure that the result gives, as SVG, the main one first. There may be none.
std::vector<File> draw_figures(const Result& result);

/// The same with settings. Naming a figure or a quantity gives one figure. Several results must be
/// simulations with the same states, and are laid over each other. Throws InputError.
std::vector<File> draw_figures(std::span<const Result> results, const PlotSettings& settings);

}  // namespace taufold::output

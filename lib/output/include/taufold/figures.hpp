#pragma once

#include <filesystem>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "taufold/output.hpp"

// Each function throws InputError for bad input.
namespace taufold {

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
  /// The titles of the axes, in which the model's names are set as symbols. An empty one leaves it out.
  std::optional<std::string> xlabel;
  std::vector<std::string> ylabels;  ///< One for each panel, from the top.
  /// "grey"; colours for the lines in their order ("red", "#08f"); or "NAME=COLOUR" for a kind, a branch's
  /// id, "stable", "unstable", a state, a region's letter or an entry of the legend.
  std::vector<std::string> colours;
};

struct PlotSettings {
  std::string figure;          ///< Only the figure of this name: "diagram", "profile-7".
  std::string x;               ///< The quantity on the horizontal axis.
  std::vector<std::string> y;  ///< The quantities on the vertical axis.
  bool one_panel = false;      ///< The time series of several quantities share a panel.
  Appearance appearance;
  /// The points of a diagram that are labelled: "none", "thresholds", "all", labels ("H1") and kinds
  /// ("hopf"). By default all, but in a crowd only the thresholds and what was asked for with `at` and
  /// `watch`.
  std::vector<std::string> labels;
  /// What a diagram draws: ids and kinds of branches, and "attractors"; of those only the "stable" or the
  /// "unstable" stretches. By default everything.
  std::vector<std::string> branches;
};

struct FigureFile {
  std::string name;  ///< "diagram.svg".
  std::string content;
};

/// Every figure that the result gives, as SVG, the main one first. There may be none. Naming a figure, a
/// quantity or an axis gives one figure.
std::vector<FigureFile> draw_figures(const Result& result, const PlotSettings& settings = {});
/// Several results must be simulations with the same states, and are laid over each other.
std::vector<FigureFile> draw_figures(std::span<const Result> results, const PlotSettings& settings = {});
/// The same for result documents on disk. One of a sweep may be larger than memory.
std::vector<FigureFile> draw_saved_figures(std::span<const std::filesystem::path> documents,
                                           const PlotSettings& settings = {});

/// What PlotSettings::figure may be, the main one first. Nothing is drawn.
std::vector<std::string> figure_names(std::span<const Result> results, const PlotSettings& settings = {});

/// The figures of draw_figures for another program to draw, as the Python package does: each as JSON, with
/// its lines, marks and labels in the units of the data, and their looks. Its layout may change.
std::vector<std::string> describe_figures(std::span<const Result> results, const PlotSettings& settings = {});

enum class FigureFormat { svg, pdf, png };

/// An SVG figure in the format, with that ending to its name. PDF and PNG need librsvg at run time.
FigureFile convert_figure(const FigureFile& svg, FigureFormat format, double dpi = 300);

/// Writes all the figures or none into a folder, which is made if need be. Without `overwrite` they replace
/// only the files of a result there, and figures that this function wrote and nobody has edited.
void write_figures(std::span<const FigureFile> figures, const std::filesystem::path& folder,
                   Overwrite overwrite = Overwrite::no);

/// Writes one figure under a name of the caller's, whatever has that name.
void write_figure(const FigureFile& figure, const std::filesystem::path& path);

}  // namespace taufold

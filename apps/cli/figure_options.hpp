#pragma once

#include <filesystem>
#include <taufold/figures.hpp>
#include <vector>

#include "apps/cli/command.hpp"

// What `plot` shares with `papers`.
namespace taufold::app {

/// The options that say what a figure shows, and how.
std::vector<Option> figure_options();
PlotSettings plot_settings(const Arguments& arguments);

/// --format, --dpi and --overwrite.
std::vector<Option> format_options();

/// The format that "svg", "pdf" or "png" names.
std::optional<FigureFormat> figure_format(std::string_view name);

/// An SVG figure in the format, at the resolution of --dpi.
FigureFile converted(const FigureFile& figure, std::string_view format, const Arguments& arguments);

/// Converts SVG figures as format_options ask, writes them into the folder, and lists them.
void deliver_figures(std::vector<FigureFile> figures, const std::filesystem::path& folder,
                     const Arguments& arguments);

}  // namespace taufold::app

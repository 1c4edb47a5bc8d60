#pragma once

#include <filesystem>
#include <vector>

#include "apps/cli/command.hpp"
#include "output/figures/figures.hpp"

// What `plot` shares with `papers`.
namespace taufold::app {

/// The options that say what a figure shows, and how.
std::vector<Option> figure_options();
output::PlotSettings plot_settings(const Arguments& arguments);

/// --format and --dpi.
std::vector<Option> format_options();

/// An SVG figure in the format, at the resolution of --dpi.
std::string converted(const output::File& figure, std::string_view format, const Arguments& arguments);

/// Converts SVG figures as format_options ask, writes them into the folder together, and lists them.
void write_figures(std::vector<output::File> figures, const std::filesystem::path& folder,
                   const Arguments& arguments);

}  // namespace taufold::app

#include "apps/cli/figure_options.hpp"

#include <fmt/format.h>

#include <chrono>

#include "apps/cli/printing.hpp"
#include "apps/cli/signals.hpp"
#include "apps/cli/values.hpp"

namespace taufold::app {
namespace {

constexpr int default_dots_per_inch = 300;
constexpr std::chrono::milliseconds writing_interval{500};
constexpr double least_side = 96;  // Pixels.
constexpr double greatest_side = 4800;
constexpr std::pair<std::string_view, double> pixels_per_unit[] = {
    {"mm", 96 / 25.4}, {"cm", 96 / 2.54}, {"in", 96}, {"pt", 96 / 72.0}, {"px", 1}};

AxisSettings axis_settings(const Arguments& arguments, const std::string& axis) {
  AxisSettings settings;
  const std::string limits_option = "--" + axis + "lim";
  if (const auto text = arguments.text(limits_option)) {
    const std::vector<std::string> limits = split(*text, ':');
    if (limits.size() != 2) reject(limits_option, "write LO:HI, as in 0:2.5; either may be left out");
    if (!limits[0].empty()) settings.low = parse_number(limits[0], limits_option);
    if (!limits[1].empty()) settings.high = parse_number(limits[1], limits_option);
  }
  const std::string scale_option = "--" + axis + "scale";
  if (const auto scale = arguments.text(scale_option)) {
    if (*scale != "log" && *scale != "linear") reject(scale_option, "write 'log' or 'linear'");
    settings.logarithmic = *scale == "log";
  }
  return settings;
}

/// Removes the unit from a length, and returns its size in pixels.
std::optional<double> take_unit(std::string& length) {
  for (const auto& [unit, pixels] : pixels_per_unit) {
    if (!length.ends_with(unit)) continue;
    length.resize(length.size() - unit.size());
    return pixels;
  }
  return std::nullopt;
}

/// "85mm", "85x60mm" or "85mmx60mm".
void read_size(std::string text, Appearance& appearance) {
  const double unit = take_unit(text).value_or(1);
  const auto side = [&](std::string length) {
    const double own_unit = take_unit(length).value_or(unit);
    const double pixels = own_unit * parse_number(length, "--size");
    if (pixels < least_side || pixels > greatest_side) {
      reject("--size",
             fmt::format("a side must be from {} to {} pixels; give a unit (mm, cm, in, pt), as in 85x60mm",
                         least_side, greatest_side));
    }
    return pixels;
  };
  const std::size_t cross = text.rfind('x');
  appearance.width = side(text.substr(0, cross));
  if (cross != std::string::npos) appearance.height = side(text.substr(cross + 1));
}

}  // namespace

std::vector<Option> figure_options() {
  return {
      {"--figure", "NAME",
       "Only this figure: diagram, period, spectrum, portrait, time-series, phase, space-time, profile, or "
       "for the mark with id N profile-N, phase-N, multipliers-N"},
      {"--x", "Q",
       "The horizontal quantity: a varied parameter, a state, an aux quantity, max:STATE, min:STATE, "
       "peaks:STATE, period, norm, unstable, rightmost, roots, omega, l1, lyapunov, or t"},
      {"--y", "Q[,Q...]", "The vertical quantities, a panel each", Occurs::any_number},
      {"--one-panel", "", "Draw the time series of several quantities in one panel"},
      {"--xlim", "LO:HI", "Limits of the horizontal axis; either may be left out"},
      {"--ylim", "LO:HI", "Limits of the vertical axis"},
      {"--xscale", "log|linear", "Scale of the horizontal axis"},
      {"--yscale", "log|linear", "Scale of the vertical axis"},
      {"--size", "W[xH]UNIT", "Size of the whole figure in mm, cm, in, pt or px, as in 85x60mm"},
      {"--title", "TEXT", "A title; the model's names in it are set as symbols"},
      {"--xlabel", "TEXT", "The title of the horizontal axis"},
      {"--ylabel", "TEXT", "The title of the vertical axis; once for each panel", Occurs::any_number},
      {"--labels", "WHICH[,...]",
       "The points to label: none, thresholds, all, labels (H1) or kinds (hopf) (default: all, but in a "
       "crowd the thresholds)",
       Occurs::any_number},
      {"--branches", "WHICH[,...]",
       "The branches to draw: ids, kinds (cycle) or attractors; with stable or unstable, only those "
       "stretches",
       Occurs::any_number},
      {"--colours", "[NAME=]COLOUR[,...]",
       "grey; or colours (red, #08f) for the lines in order, or for a kind, a branch's id, stable, unstable, "
       "a state or a region's letter",
       Occurs::any_number},
      {"--no-legend", "", "Leave the legend out"}};
}

PlotSettings plot_settings(const Arguments& arguments) {
  PlotSettings settings;
  settings.figure = std::filesystem::path(arguments.text("--figure").value_or("")).stem().string();
  settings.x = arguments.text("--x").value_or("");
  settings.y = arguments.list("--y");
  settings.labels = arguments.list("--labels");
  settings.branches = arguments.list("--branches");
  settings.one_panel = arguments.has("--one-panel");
  settings.appearance = {.x = axis_settings(arguments, "x"),
                         .y = axis_settings(arguments, "y"),
                         .title = arguments.text("--title").value_or(""),
                         .legend = !arguments.has("--no-legend"),
                         .xlabel = arguments.text("--xlabel"),
                         .ylabels = arguments.all("--ylabel"),
                         .colours = arguments.list("--colours")};
  if (const auto size = arguments.text("--size")) read_size(*size, settings.appearance);
  return settings;
}

std::vector<Option> format_options() {
  return {{"--format", "svg|pdf|png", "The format of the figures in a folder (default: svg)"},
          {"--dpi", "N", fmt::format("Resolution of a PNG (default: {})", default_dots_per_inch)},
          {"--overwrite", "", "Let the figures replace files in the folder that taufold did not write"}};
}

std::optional<FigureFormat> figure_format(std::string_view name) {
  if (name == "svg") return FigureFormat::svg;
  if (name == "pdf") return FigureFormat::pdf;
  if (name == "png") return FigureFormat::png;
  return {};
}

FigureFile converted(const FigureFile& figure, std::string_view format, const Arguments& arguments) {
  const auto known = figure_format(format);
  if (!known) reject("--format", "write 'svg', 'pdf' or 'png'");
  return convert_figure(figure, *known, arguments.integer("--dpi", 30, 2400).value_or(default_dots_per_inch));
}

// Ctrl-C ends the program at once, even within librsvg. So what is converted is written from time to time,
// and signals wait only for that.
void deliver_figures(std::vector<FigureFile> figures, const std::filesystem::path& folder,
                     const Arguments& arguments) {
  using Clock = std::chrono::steady_clock;
  auto last_writing = Clock::now();
  for (auto first = figures.begin(), next = first; next != figures.end();) {
    *next = converted(*next, arguments.text("--format").value_or("svg"), arguments);
    if (++next != figures.end() && Clock::now() - last_writing < writing_interval) continue;
    {
      const HeldSignals held;
      write_figures({first, next}, folder, arguments.overwrite());
    }
    for (; first != next; ++first) print((folder / first->name).string() + "\n");
    last_writing = Clock::now();
  }
}

}  // namespace taufold::app

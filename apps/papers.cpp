// `taufold papers`: redraws the figures that data/paper-figures.txt describes.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "apps/cli/command_line.hpp"
#include "apps/cli/data.hpp"
#include "apps/cli/figure_options.hpp"
#include "apps/cli/printing.hpp"
#include "apps/cli/values.hpp"
#include "apps/commands.hpp"

namespace taufold::app {
namespace {

using Words = std::vector<std::string>;

struct PaperFigure {
  std::string name;
  std::string title;
  std::vector<Words> runs;
  Words plot;
};

std::vector<PaperFigure> paper_figures() {
  std::vector<PaperFigure> figures;
  for (const std::string& line : split(data_file("paper-figures.txt"), '\n')) {
    if (line.empty() || line.starts_with('#')) continue;
    const Words words = split(line, ' ');
    const Words rest(words.begin() + 1, words.end());
    if (words[0] == "figure" && !rest.empty()) {
      figures.push_back({rest[0], fmt::format("{}", fmt::join(rest.begin() + 1, rest.end(), " "))});
    } else if (words[0] == "run" && !figures.empty()) {
      figures.back().runs.push_back(rest);
    } else if (words[0] == "plot" && !figures.empty()) {
      figures.back().plot = rest;
    } else {
      reject("paper-figures.txt", fmt::format("cannot read the line '{}'", line));
    }
  }
  for (std::size_t i = 1; i < figures.size(); ++i) {
    if (figures[i].runs.empty()) figures[i].runs = figures[i - 1].runs;
  }
  return figures;
}

FigureFile draw_paper_figure(const PaperFigure& figure, std::vector<std::string>& warnings) {
  std::vector<Result> results;
  for (const Words& run : figure.runs) {
    results.push_back(compute_on_data(run));
    for (const std::string& warning : results.back().warnings)
      warnings.push_back(figure.name + ": " + warning);
  }
  PlotSettings settings =
      plot_settings(parse_arguments({.name = "plot", .options = figure_options()}, figure.plot));
  settings.appearance.title = figure.title;
  return {figure.name + ".svg", draw_figures(results, settings).at(0).content};
}

Status run_papers(const Arguments& arguments) {
  const std::string prefix = arguments.text("--only").value_or("");
  std::vector<PaperFigure> figures = paper_figures();
  std::erase_if(figures, [&](const PaperFigure& figure) { return !figure.name.starts_with(prefix); });
  if (figures.empty())
    reject("--only", fmt::format("no figure's name starts with '{}'; see 'taufold papers --help'", prefix));
  const std::string folder = arguments.all("--out").front();
  check_writable(folder, Overwrite::yes);

  std::vector<std::string> warnings;
  for (const PaperFigure& figure : figures)
    deliver_figures({draw_paper_figure(figure, warnings)}, folder, arguments);
  show_warnings(warnings);
  return warnings.empty() ? Status::done : Status::incomplete;
}

}  // namespace

Command papers_command() {
  std::vector<Option> options = format_options();
  options.insert(options.begin(),
                 {{"--out", "DIR", "The folder for the figures", Occurs::once},
                  {"--only", "NAME",
                   "Only the figures whose names start so: two-delay, harvested, shared-prey, syrphid or "
                   "state-dependent, or one such as shared-prey-4"}});
  return {"papers",
          "Redraw the figures of the five papers",
          {"taufold papers --out papers", "taufold papers --only syrphid --format pdf --out papers"},
          options,
          run_papers};
}

}  // namespace taufold::app

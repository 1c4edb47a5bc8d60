#include <algorithm>
#include <cctype>

#include "apps/cli/figure_options.hpp"
#include "apps/cli/printing.hpp"
#include "apps/cli/signals.hpp"
#include "apps/cli/values.hpp"
#include "apps/commands.hpp"

namespace taufold::app {
namespace {

/// In lower case, without the dot.
std::string extension_of(const std::filesystem::path& path) {
  std::string extension = path.extension().string();
  std::ranges::transform(extension, extension.begin(),
                         [](unsigned char c) { return static_cast<char>(std::tolower(c)); });
  return extension.erase(0, 1);
}

std::filesystem::path result_file(const std::filesystem::path& path) {
  std::error_code ignored;
  return std::filesystem::is_directory(path, ignored) ? path / "result.json" : path;
}

/// In the format of the name's ending.
void write_named_figure(const FigureFile& figure, const std::filesystem::path& path,
                        const Arguments& arguments) {
  const std::string format = extension_of(path);
  if (arguments.text("--format").value_or(format) != format)
    reject("--format", "it contradicts the name given to --out");
  const FigureFile file = converted(figure, format, arguments);
  const HeldSignals held;
  write_figure(file, path);
  print(path.string() + "\n");
}

Status run_plot(const Arguments& arguments) {
  const std::vector<std::string> paths = arguments.all("RESULT");
  std::vector<std::filesystem::path> documents(paths.size());
  std::ranges::transform(paths, documents.begin(), result_file);
  const std::vector<FigureFile> figures = draw_saved_figures(documents, plot_settings(arguments));
  if (figures.empty()) throw InputError("error: " + paths[0] + " holds nothing to draw");
  const auto out = arguments.text("--out");
  if (out && out->empty()) reject("--out", "the name is empty");
  const std::string ending = extension_of(out.value_or(""));
  for (const std::string_view other :
       {"eps", "ps", "jpg", "jpeg", "tif", "tiff", "gif", "svgz", "html", "json"}) {
    if (ending == other) reject("--out", "a figure is written as .svg, .pdf or .png");
  }
  if (out && figure_format(ending)) {
    write_named_figure(figures.front(), *out, arguments);
  } else {
    deliver_figures(figures, out.value_or(documents[0].parent_path().string()), arguments);
  }
  return Status::done;
}

}  // namespace

Command plot_command() {
  std::vector<Option> options{
      {"RESULT", "FILE", "A result.json, or its folder; several simulations are drawn together",
       Occurs::at_least_once},
      {"--out", "FILE|DIR",
       "A .svg, .pdf or .png file for one figure, or a folder for all (default: the result's folder)"}};
  for (const auto& more : {figure_options(), format_options()})
    options.insert(options.end(), more.begin(), more.end());
  return {
      "plot",
      "Draw the figures of a saved result again",
      {"taufold plot one/result.json --format pdf",
       "taufold plot one/result.json --y y --xlim 0.5:2 --size 85x65mm --title Predator --out predator.png"},
      options,
      run_plot};
}

}  // namespace taufold::app

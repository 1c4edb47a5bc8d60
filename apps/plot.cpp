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

/// A name that ends in a few letters after a dot means a file, unless it is a folder already.
void refuse_unknown_ending(const std::filesystem::path& out) {
  constexpr std::size_t longest_ending = 4;
  const std::string ending = extension_of(out);
  const auto is_letter = [](char c) { return c >= 'a' && c <= 'z'; };
  std::error_code ignored;
  if (ending.empty() || ending.size() > longest_ending || !std::ranges::all_of(ending, is_letter) ||
      figure_format(ending) || std::filesystem::is_directory(out, ignored))
    return;
  reject("--out",
         "a figure is written as .svg, .pdf or .png, and the table of points as .tex; for a folder of "
         "this name, end it with /");
}

Status write_latex_table(const std::vector<std::filesystem::path>& documents,
                         const std::filesystem::path& path, const Arguments& arguments) {
  if (documents.size() > 1) reject("--out", "a .tex file takes the points of one result");
  for (const auto& [name, values] : arguments.given) {
    if (name != "RESULT" && name != "--out" && name != "--overwrite")
      reject(name, "it is for figures, and a .tex file is a table");
  }
  const FigureFile file{.content = to_latex_table(read_result(documents[0]))};
  const HeldSignals held;
  write_figure(file, path);
  print(path.string() + "\n");
  return Status::done;
}

Status run_plot(const Arguments& arguments) {
  const std::vector<std::string> paths = arguments.all("RESULT");
  std::vector<std::filesystem::path> documents(paths.size());
  std::ranges::transform(paths, documents.begin(), result_file);
  if (const auto name = arguments.text("--out"); name && extension_of(*name) == "tex")
    return write_latex_table(documents, *name, arguments);
  const std::vector<FigureFile> figures = draw_saved_figures(documents, plot_settings(arguments));
  if (figures.empty()) throw InputError("error: " + paths[0] + " holds nothing to draw");
  const auto out = arguments.text("--out");
  if (out && out->empty()) reject("--out", "the name is empty");
  const std::string ending = extension_of(out.value_or(""));
  if (out) refuse_unknown_ending(*out);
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
       "A .svg, .pdf or .png file for one figure, a .tex file for a table of the points, or a folder for all "
       "figures (default: the result's folder)"}};
  for (const auto& more : {figure_options(), format_options()})
    options.insert(options.end(), more.begin(), more.end());
  return {
      "plot",
      "Draw the figures of a saved result again",
      {"taufold plot one/result.json --format pdf",
       "taufold plot one/result.json --y y --xlim 0.5:2 --size 85x65mm --title Predator --out predator.png",
       "taufold plot one/result.json --branches stable --labels hopf --colours cycle=red --out stable.pdf"},
      options,
      run_plot};
}

}  // namespace taufold::app

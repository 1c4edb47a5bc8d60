// Figures from files, and into them.
#include <set>

#include "output/folder.hpp"
#include "output/sweep/saved_sweep.hpp"
#include "result/files.hpp"
#include "taufold/figures.hpp"

namespace taufold {

std::vector<FigureFile> draw_saved_figures(std::span<const std::filesystem::path> documents,
                                           const PlotSettings& settings) {
  std::vector<Result> saved;
  for (const std::filesystem::path& path : documents) {
    std::optional<output::Picture> sweep = output::stream_saved_sweep(path, settings);
    if (!sweep) {
      const std::string document = results::read_file(path);
      saved.push_back(from_json(document, path.string()));
      if (saved.back().command != "sweep") continue;
      sweep = output::parse_saved_sweep(document, path.string(), settings);
    }
    if (documents.size() > 1)
      throw InputError(path.string() +
                       ": error: this is a sweep, and only simulations can be drawn together");
    return sweep->draw(settings);
  }
  return draw_figures(saved, settings);
}

void write_figures(std::span<const FigureFile> figures, const std::filesystem::path& folder,
                   Overwrite overwrite) {
  output::StagedFiles staged(folder);
  std::set<std::string_view> names;
  for (const FigureFile& figure : figures) {
    if (std::filesystem::path(figure.name).filename() != figure.name || !names.insert(figure.name).second)
      throw InputError("error: a figure needs a name of its own, without a folder, not '" + figure.name +
                       "'");
    staged.add(figure.name, figure.content);
  }
  staged.commit_as_figures(overwrite);
}

void write_figure(const FigureFile& figure, const std::filesystem::path& path) {
  output::StagedFiles staged(path.parent_path());
  staged.add(path.filename().string(), figure.content);
  staged.commit();
}

}  // namespace taufold

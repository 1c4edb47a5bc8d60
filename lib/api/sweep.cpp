#include "taufold/sweep.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "curves/parallel.hpp"
#include "output/figures/quantity.hpp"
#include "output/figures/scene.hpp"
#include "output/folder.hpp"
#include "output/stage.hpp"
#include "output/sweep/picture.hpp"
#include "output/sweep/saved_sweep.hpp"
#include "output/sweep/sweep_output.hpp"
#include "result/files.hpp"
#include "result/sweep/held_blocks.hpp"
#include "sweep/sharing.hpp"

namespace taufold {

struct sweep::Access {
  static SweepResult make(SweptCells cells) {
    return SweepResult(std::make_shared<const SweptCells>(std::move(cells)));
  }
  static const SweptCells& cells(const SweepResult& result) { return *result.cells_; }
};

namespace {

sweep::Axis checked_axis(const GridAxis& axis) {
  const Range& range = axis.range;
  const auto require = [&](bool holds, std::string_view rule) {
    if (holds) return;
    throw InputError(
        fmt::format("error: `grid` {}={}:{}:{}: {}", range.name, range.low, range.high, axis.count, rule));
  };
  require(std::isfinite(range.high - range.low) && range.low < range.high,
          "a range runs from a finite number to a greater one");
  require(!range.logarithmic || range.low > 0, "a logarithmic range must be positive");
  require(axis.count >= 2, "a range needs at least 2 values; for one value, use `set`");
  return {range, axis.count};
}

sweep::Grid checked_grid(const SweepSettings& settings) {
  const auto& [names, values, notes] = settings.table;
  if (settings.grid.empty() == names.empty())
    throw InputError("error: a sweep needs either `grid` or `table`");
  if (names.empty()) {
    std::vector<sweep::Axis> axes(settings.grid.size());
    std::ranges::transform(settings.grid, axes.begin(), checked_axis);
    return sweep::Grid(axes);
  }
  if (values.empty() || values.size() % names.size() != 0) {
    throw InputError(fmt::format("error: `table` has {} values, which do not make sets of {} parameters",
                                 values.size(), names.size()));
  }
  for (std::size_t i = 0; i < values.size(); ++i) {
    if (std::isfinite(values[i])) continue;
    throw InputError(fmt::format("error: the value of '{}' in set {} of `table` is not a finite number",
                                 names[i % names.size()], i / names.size() + 1));
  }
  return {names, values};
}

sweep::Settings checked_settings(const SweepSettings& settings) {
  if (settings.transient && !settings.simulate) throw InputError("error: `transient` needs `simulate`");
  if (!std::isfinite(settings.simulate.value_or(0)))
    throw InputError("error: `simulate` needs a finite time");
  if (settings.search_every.value_or(1) < 1) throw InputError("error: `search_every` must be 1 or more");
  return {settings.rightmost, settings.simulate, settings.transient, settings.search_every,
          settings.lyapunov};
}

std::unique_ptr<sweep::Journal> open_journal(const sweep::SweptCells& swept,
                                             const std::optional<std::filesystem::path>& folder,
                                             Overwrite overwrite) {
  if (!folder) return std::make_unique<sweep::Journal>(swept.signature, swept.layout.width());
  output::require_room(*folder, overwrite, swept.signature);
  output::remove_abandoned_stages(*folder);
  return std::make_unique<sweep::Journal>(swept.signature, swept.layout.width(),
                                          *folder / output::journal_name, overwrite == Overwrite::yes);
}

/// A journal takes an open file, and a program may keep thousands of small sweeps.
std::unique_ptr<const sweep::BlockStore> in_memory_if_small(std::unique_ptr<sweep::Journal> journal,
                                                            const sweep::Layout& layout) {
  constexpr sweep::Cell most_held_values = 1 << 17;
  if (journal->tally().rows * layout.width() > most_held_values) return journal;
  auto held = std::make_unique<sweep::HeldBlocks>();
  for (sweep::Cell block = 0; block < journal->block_count(); ++block) held->append(journal->read(block));
  return held;
}

void add_warnings(sweep::SweptCells& swept, bool resumable) {
  const sweep::Tally& tally = swept.blocks->tally();
  std::vector<std::string>& warnings = swept.header.warnings;
  warnings = tally.warnings(swept.grid);
  if (!swept.cancelled) return;
  warnings.insert(warnings.begin(),
                  resumable
                      ? fmt::format("the sweep was interrupted at {}%; run it again to take it up from there",
                                    100 * tally.cells / swept.grid.size())
                      : fmt::format("the sweep was cancelled after {} of {}", tally.cells,
                                    sweep::cells_in_words(swept.grid.size())));
}

std::vector<double> read_column(const sweep::SweptCells& swept, const output::SweepColumn& column) {
  std::vector<double> values;
  values.reserve(swept.blocks->tally().rows);
  for (sweep::Cell block = 0; block < swept.blocks->block_count(); ++block) {
    for (const double stored : swept.blocks->read_column(block, column.source))
      values.push_back(column.value(swept.grid, stored));
  }
  return values;
}

std::vector<output::SweepColumn> number_columns(const sweep::SweptCells& swept) {
  std::vector<output::SweepColumn> columns = output::sweep_columns(swept);
  columns.pop_back();
  return columns;
}

}  // namespace

SweepResult compute_sweep(const Model& model, const SweepSettings& settings, const Options& options) {
  const sweep::Sweep work(model, checked_grid(settings), checked_settings(settings), options);
  sweep::SweptCells swept{.header = work.header(),
                          .grid = work.grid(),
                          .layout = work.layout(),
                          .signature = work.signature(),
                          .threads = curves::thread_count(options.threads)};
  swept.header.notes.insert(swept.header.notes.end(), settings.table.notes.begin(),
                            settings.table.notes.end());

  const bool leads = settings.processes == nullptr || settings.processes->rank() == 0;
  const std::optional<std::filesystem::path> folder = leads ? settings.folder : std::nullopt;
  std::unique_ptr<sweep::Journal> journal = open_journal(swept, folder, settings.overwrite);
  journal->recover(options.cancelled);
  swept.cancelled = !(leads ? fill_journal(work, *journal, settings.processes, options)
                            : assist(work, *settings.processes));
  // A journal in a folder keeps other runs out, until the files are written.
  swept.blocks = folder ? std::move(journal) : in_memory_if_small(std::move(journal), swept.layout);
  if (leads) add_warnings(swept, folder.has_value());
  if (folder && !swept.cancelled) {
    if (options.progress) options.progress("writing", {});
    swept.cancelled = !output::write_sweep_files(swept, *folder, settings.overwrite, options.cancelled);
    add_warnings(swept, true);
  }
  return sweep::Access::make(std::move(swept));
}

SweepResult sweep_from_json(std::string_view json, const std::string& name) {
  return sweep::Access::make(output::parse_swept_cells(json, name));
}

SweepResult read_sweep(const std::filesystem::path& path) {
  return sweep_from_json(results::read_file(path), path.string());
}

const Result& SweepResult::header() const { return cells_->header; }
std::vector<std::int64_t> SweepResult::shape() const { return cells_->grid.shape(); }
bool SweepResult::cancelled() const { return cells_->cancelled; }

std::vector<std::string> SweepResult::keys() const {
  std::vector<std::string> names;
  for (const output::SweepColumn& known : number_columns(*cells_)) names.push_back(known.key());
  return names;
}

std::vector<double> SweepResult::column(const std::string& key) const {
  for (const output::SweepColumn& known : number_columns(*cells_)) {
    if (known.key() == key) return read_column(*cells_, known);
  }
  throw output::figures::unknown_choice("column", key, keys());
}

std::vector<std::string> SweepResult::status() const {
  std::vector<std::string> texts;
  for (const double remarks : read_column(*cells_, output::sweep_columns(*cells_).back()))
    texts.push_back(sweep::status_text(static_cast<unsigned>(remarks)));
  return texts;
}

void write_json(const SweepResult& result, const TextSink& sink) {
  output::write_sweep_json(sweep::Access::cells(result), sink);
}

std::string to_table(const SweepResult& result) { return output::sweep_table(sweep::Access::cells(result)); }

std::vector<FigureFile> draw_figures(const SweepResult& result, const PlotSettings& settings) {
  return output::Picture(sweep::Access::cells(result), settings).draw(settings);
}

std::vector<std::string> figure_names(const SweepResult& result, const PlotSettings& settings) {
  std::vector<std::string> names;
  for (const auto& named : output::Picture(sweep::Access::cells(result), settings).all_figures(settings))
    names.push_back(named.name);
  return names;
}

std::vector<std::string> describe_figures(const SweepResult& result, const PlotSettings& settings) {
  std::vector<std::string> scenes;
  for (FigureFile& file :
       output::Picture(sweep::Access::cells(result), settings).draw(settings, output::figures::to_scene))
    scenes.push_back(std::move(file.content));
  return scenes;
}

void write_result(const SweepResult& result, const std::filesystem::path& folder, Overwrite overwrite) {
  write_result(result, folder, overwrite, {});
}

bool write_result(const SweepResult& result, const std::filesystem::path& folder, Overwrite overwrite,
                  const std::function<bool()>& cancelled) {
  return output::write_sweep_files(sweep::Access::cells(result), folder, overwrite, cancelled);
}

}  // namespace taufold

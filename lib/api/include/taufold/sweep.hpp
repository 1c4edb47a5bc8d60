#pragma once

#include <cstdint>
#include <filesystem>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "taufold/figures.hpp"
#include "taufold/options.hpp"
#include "taufold/parameter_table.hpp"
#include "taufold/processes.hpp"

// Each function throws InputError for bad input, and if a file cannot be written or read.
namespace taufold {

namespace sweep {
struct Access;
struct SweptCells;
}  // namespace sweep

/// `count` values from one end of the range to the other, evenly spaced on the range's own scale.
struct GridAxis {
  Range range;
  std::int64_t count = 0;
};

struct SweepSettings {
  std::vector<GridAxis> grid;  ///< Every combination of their values, the last varying fastest.
  ParameterTable table;        ///< Instead of a grid.
  bool rightmost = false;      ///< Also find the rightmost root of each equilibrium.
  /// Also simulate each cell up to this time, and find the extrema after the transient.
  std::optional<double> simulate;
  std::optional<double> transient;  ///< When it ends. By default, half way.
  /// Search for equilibria in one of this many cells, besides those at bifurcations. By default, in all cells
  /// of a small grid and in ever fewer of a larger one.
  std::optional<int> search_every;
  /// Keep the finished cells in this folder, take up the same sweep if it was stopped there, and write the
  /// files there at the end.
  std::optional<std::filesystem::path> folder;
  Overwrite overwrite = Overwrite::no;
  Processes* processes = nullptr;  ///< Those that share the sweep, if several do.
  bool lyapunov = true;  ///< With `simulate`, also measure the largest Lyapunov exponent after the transient.
};

/// The rows of a sweep: one for each cell and equilibrium, and one for a cell with none. Those of a large
/// one stay on disk until they are asked for. Immutable, cheap to copy and safe to share between threads.
class SweepResult {
 public:
  /// The model, the ranges, the notes and the warnings.
  const Result& header() const;
  /// The number of values along each axis, or of sets in the table.
  std::vector<std::int64_t> shape() const;
  /// Whether the caller stopped it. With a folder, the files are then not written yet.
  bool cancelled() const;

  /// The columns of numbers, by their place in the document's `grid`: "cell", "parameters:tau", "state:x",
  /// "unstable", "rightmost:re", "max:x".
  std::vector<std::string> keys() const;
  /// NaN where a row has no value.
  std::vector<double> column(const std::string& key) const;
  /// For each row "ok", or its remarks.
  std::vector<std::string> status() const;

 private:
  friend struct sweep::Access;
  explicit SweepResult(std::shared_ptr<const sweep::SweptCells> cells) : cells_(std::move(cells)) {}

  std::shared_ptr<const sweep::SweptCells> cells_;
};

/// Finds the equilibria and their stability in every cell. A cell that fails stops nothing, and gives a
/// warning.
SweepResult compute_sweep(const Model& model, const SweepSettings& settings, const Options& options = {});

/// The inverse of write_json, with all the rows in memory. `name` stands for the file in messages.
SweepResult sweep_from_json(std::string_view json, const std::string& name = "result");
SweepResult read_sweep(const std::filesystem::path& path);

// As for a Result.
void write_json(const SweepResult& result, const TextSink& sink);
std::string to_table(const SweepResult& result);
std::vector<FigureFile> draw_figures(const SweepResult& result, const PlotSettings& settings = {});
std::vector<std::string> figure_names(const SweepResult& result, const PlotSettings& settings = {});
std::vector<std::string> describe_figures(const SweepResult& result, const PlotSettings& settings = {});
void write_result(const SweepResult& result, const std::filesystem::path& folder,
                  Overwrite overwrite = Overwrite::no);
/// False if `cancelled` turned true, and then the folder is as it was.
bool write_result(const SweepResult& result, const std::filesystem::path& folder, Overwrite overwrite,
                  const std::function<bool()>& cancelled);

}  // namespace taufold

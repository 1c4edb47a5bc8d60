#pragma once

#include <functional>
#include <map>
#include <optional>

#include "output/figures/layout.hpp"
#include "output/figures/sweep_charts.hpp"
#include "output/sweep/columns.hpp"
#include "result/sweep/outcome.hpp"

namespace taufold::output {

/// The cells of a sweep that its figures show: evenly spread, and few enough to keep the files small. With
/// more than two axes, they lie where the further ones have their first values. A table that could be a map
/// is kept whole, unless the settings choose the parameter for a plot of dots.
class Picture {
 public:
  /// `between_blocks` may throw to stop the reading.
  Picture(const sweep::SweptCells& swept, const PlotSettings& settings,
          const std::function<void()>& between_blocks = {});
  /// Without cells. `shape` is the number of values of each axis, or the number of rows of a table. Besides
  /// the first few states, it has use for the quantities that the settings name.
  Picture(Result header, std::vector<sweep::Cell> shape, const PlotSettings& settings);

  /// The number of cells shown along an axis.
  int side(std::size_t axis) const;
  /// Where a cell is in the picture, if it is. The first axis varies fastest.
  std::optional<int> place(sweep::Cell cell) const;
  bool uses(const SweepColumn& column) const;

  /// The rows of the cells that have a place, by SweepColumn::key.
  std::map<std::string, std::vector<double>> columns;

  /// With only the cells that a plot of dots shows. Nothing if it has no others.
  std::optional<Picture> thinned() const;

  sweep::Outcome outcome(std::size_t first_row, std::size_t rows) const;

  struct NamedFigure {
    std::string name;
    figures::Figure figure;
  };

  /// The main figure first. Both throw InputError.
  std::vector<NamedFigure> all_figures(const PlotSettings& settings) const;
  std::vector<FigureFile> draw(const PlotSettings& settings,
                               figures::Rendering render = figures::to_svg) const;

 private:
  using CellValue = std::function<double(std::size_t first_row, std::size_t rows)>;

  Picture with_rows(std::span<const std::size_t> rows) const;
  std::optional<Picture> as_map() const;
  const std::vector<double>* find(const std::string& key) const;
  std::string key_of(const std::string& quantity) const;
  figures::HeatMap map_of(const std::string& quantity, const CellValue& value) const;
  figures::HeatMap stability_map() const;
  figures::HeatMap quantity_map(const std::string& quantity) const;
  figures::HeatMap amplitude_map(const std::string& state) const;
  std::vector<NamedFigure> maps(const PlotSettings& settings) const;
  figures::DotPlot::Panel panel_of(const std::string& quantity, const std::vector<double>& x) const;
  NamedFigure dots(const PlotSettings& settings) const;

  Result header_;
  std::vector<sweep::Cell> shape_;
  std::vector<std::string> shown_states_;
  std::vector<std::string> asked_;
  bool is_whole_table_ = false;
};

}  // namespace taufold::output

#pragma once

#include <memory>
#include <optional>

#include "result/sweep/block.hpp"
#include "result/sweep/grid.hpp"
#include "taufold/options.hpp"

namespace taufold::sweep {

struct Settings {
  bool rightmost = false;  ///< Also find the rightmost root of each equilibrium.
  /// Also simulate each cell for this long, and find the extrema after the transient.
  std::optional<double> simulation_time;
  std::optional<double> transient;  ///< By default, the first half of the simulation.
  /// Search for equilibria in one of this many cells, besides those at bifurcations. By default, in all cells
  /// of a small grid and in ever fewer of a larger one.
  std::optional<int> search_every;
  bool lyapunov = true;  ///< Whether a simulation also gives the largest Lyapunov exponent.
};

struct Plan;

/// A sweep, cut into blocks of cells. What a block holds depends on the model, the grid and the settings
/// alone, and never on which blocks were computed before it or beside it.
class Sweep {
 public:
  /// Throws InputError.
  Sweep(const Model& model, Grid grid, const Settings& settings, Options options);
  ~Sweep();

  const Grid& grid() const;
  const Layout& layout() const;
  /// The result, without its cells.
  const Result& header() const;
  /// The same for two sweeps only if their blocks are.
  std::uint64_t fingerprint() const;
  /// The same as a line of text, for a journal.
  std::string signature() const;
  Cell block_count() const;

  /// Into how many slices to cut each block, so that there is one for each process if that can be. Each slice
  /// costs the search for the equilibria of the whole block, but only its own share of the roots.
  int slices_for(int processes) const;

  /// Computes slices first, first + stride, ... on all the threads allowed, and hands them over in that
  /// order, one call at a time. They are numbered through all blocks, and those of a block, joined, are the
  /// same for any number of `slices`. False if it was cancelled before the last.
  bool compute(Cell first, Cell stride, const std::function<void(const CellBlock&)>& take,
               int slices = 1) const;

 private:
  std::unique_ptr<const Plan> plan_;
};

}  // namespace taufold::sweep

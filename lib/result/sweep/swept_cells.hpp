#pragma once

#include <map>
#include <memory>

#include "result/sweep/block.hpp"
#include "result/sweep/grid.hpp"
#include "result/sweep/outcome.hpp"

namespace taufold::sweep {

/// How often each outcome and each remark occurs in the first blocks of a sweep.
struct Tally {
  struct Occurrences {
    Cell cells = 0;
    Cell first = 0;
  };

  /// Blocks are added in order.
  void add(const CellBlock& block);
  /// One for each kind of failure.
  std::vector<std::string> warnings(const Grid& grid) const;

  Cell cells = 0;
  Cell rows = 0;
  std::map<Outcome, Cell> outcomes;
  std::array<Occurrences, remark_texts.size()> remarks{};
};

/// The first blocks of a sweep, wherever they are kept. Several threads may read at once.
class BlockStore {
 public:
  virtual ~BlockStore() = default;

  virtual Cell block_count() const = 0;
  virtual CellBlock read(Cell block) const = 0;
  virtual std::vector<double> read_column(Cell block, int column) const = 0;
  virtual const Tally& tally() const = 0;
};

/// What a sweep found. Its rows need not fit in memory.
struct SweptCells {
  Result header;  ///< All but the rows.
  Grid grid;
  Layout layout;
  std::unique_ptr<const BlockStore> blocks;
  std::string signature;  ///< A line that is the same for two sweeps only if their rows are.
  int threads = 1;        ///< For putting the rows into text.
  bool cancelled = false;
};

/// "1 cell", "2 cells".
std::string cells_in_words(Cell count);

}  // namespace taufold::sweep

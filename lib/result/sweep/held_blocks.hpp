#pragma once

#include "result/sweep/swept_cells.hpp"

namespace taufold::sweep {

/// Blocks in memory.
class HeldBlocks final : public BlockStore {
 public:
  void append(CellBlock block) {
    tally_.add(block);
    blocks_.push_back(std::move(block));
  }

  Cell block_count() const override { return std::ssize(blocks_); }
  CellBlock read(Cell block) const override { return blocks_[block]; }
  std::vector<double> read_column(Cell block, int column) const override {
    const std::span<const double> values = blocks_[block].column(column);
    return {values.begin(), values.end()};
  }
  const Tally& tally() const override { return tally_; }

 private:
  std::vector<CellBlock> blocks_;
  Tally tally_;
};

}  // namespace taufold::sweep

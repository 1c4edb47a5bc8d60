#pragma once

#include <functional>

#include "result/files.hpp"
#include "result/sweep/swept_cells.hpp"

namespace taufold::sweep {

/// The finished blocks of a sweep, in order, on disk. Every failure throws InputError.
///
/// It is right without locks, which many cluster file systems lack. A block and its place in the file depend
/// on the sweep alone, so two runs of one sweep write the same bytes to the same places, and neither cuts the
/// file short. A different sweep makes a new file. Each column of each block has a checksum that covers its
/// place and the sweep, and that is verified whenever it is read.
class Journal final : public BlockStore {
 public:
  /// In a temporary file. `signature` is a line, and `width` that of the blocks.
  Journal(const std::string& signature, int width);
  /// Replaces the file unless it has this signature. One that a different build began is refused, unless
  /// `may_discard`.
  Journal(const std::string& signature, int width, std::filesystem::path path, bool may_discard);

  /// Takes up the whole blocks that the file holds, unless it is cancelled first.
  void recover(const std::function<bool()>& cancelled);
  void append(const CellBlock& block);

  Cell block_count() const override { return std::ssize(extents_); }
  CellBlock read(Cell block) const override;
  std::vector<double> read_column(Cell block, int column) const override;
  const Tally& tally() const override { return tally_; }

 private:
  /// A block is its number of rows, and then each column followed by its checksum: 8 bytes each.
  struct Extent {
    std::int64_t offset;
    std::size_t rows;

    std::int64_t column_offset(int column) const {
      return offset + 8 * static_cast<std::int64_t>(1 + column * (rows + 1));
    }
  };

  void open_locked(int flags);
  void write_heading();
  std::uint64_t checksum_of(std::span<const double> column, std::int64_t offset) const;
  /// Nothing if they are not whole.
  std::optional<std::vector<double>> read_columns(const Extent& extent, int first, int count) const;
  std::vector<double> require_columns(Cell block, int first, int count) const;
  void add(const Extent& extent, const CellBlock& block);
  [[noreturn]] void fail(std::string_view action) const;

  std::string heading_;  ///< The signature, and a line for the build.
  int width_;
  std::filesystem::path path_;
  results::Descriptor file_;
  std::int64_t end_ = std::ssize(heading_);
  std::vector<Extent> extents_;
  Tally tally_;
};

}  // namespace taufold::sweep

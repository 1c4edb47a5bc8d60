#pragma once

#include <cstdint>
#include <cstdio>
#include <filesystem>
#include <memory>
#include <optional>
#include <vector>

#include "result/sweep/swept_cells.hpp"

namespace taufold::sweep {

/// The finished blocks of a sweep, in order, on disk. Each has a checksum, so whatever stops the program, the
/// blocks before the last are whole. Every failure throws InputError.
class Journal final : public BlockStore {
 public:
  /// Takes up the blocks that the file holds under this signature, and drops whatever else it holds. Without
  /// a path, the journal is a temporary file. `width` is that of the blocks.
  Journal(std::string signature, int width, const std::optional<std::filesystem::path>& path);

  void append(const CellBlock& block);

  Cell block_count() const override { return std::ssize(extents_); }
  CellBlock read(Cell block) const override;
  std::vector<double> read_column(Cell block, int column) const override;
  const Tally& tally() const override { return tally_; }

 private:
  struct Extent {
    std::int64_t offset;  ///< Of the values.
    std::size_t values;
  };

  void open();
  void recover();
  bool read_at(std::int64_t offset, std::span<std::byte> bytes) const;
  std::vector<double> read_values(std::int64_t offset, std::size_t count) const;
  void write(std::span<const std::byte> bytes);
  [[noreturn]] void fail(const std::string& action) const;

  std::string signature_;
  int width_;
  std::filesystem::path path_;
  std::unique_ptr<std::FILE, int (*)(std::FILE*)> file_{nullptr, std::fclose};
  std::int64_t size_ = 0;
  std::vector<Extent> extents_;
  Tally tally_;
};

}  // namespace taufold::sweep

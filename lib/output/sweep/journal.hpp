#pragma once

#include <cstdint>
#include <cstdio>
#include <filesystem>
#include <memory>
#include <optional>
#include <vector>

#include "output/folder.hpp"
#include "sweep/sweep.hpp"

namespace taufold::output {

/// The finished blocks of a sweep, in order, on disk. Each has a checksum, so whatever stops the program, the
/// blocks before the last are whole. Every failure throws InputError.
class Journal {
 public:
  /// In a folder, takes up the journal that the same sweep left there. A folder that holds a different sweep,
  /// finished or not, is refused unless it may be overwritten. Without a folder, the journal is a temporary
  /// file.
  Journal(const sweep::Sweep& sweep, std::optional<std::filesystem::path> folder, Overwrite overwrite);

  void append(const sweep::CellBlock& block);
  sweep::Cell block_count() const { return std::ssize(extents_); }

  /// Both may be called from several threads.
  sweep::CellBlock read(sweep::Cell block) const;
  std::vector<double> read_column(sweep::Cell block, int column) const;

  /// Moves the staged files into the folder, with a record of whose they are, and takes the journal out of
  /// it.
  void commit(StagedFiles& files);

 private:
  struct Extent {
    std::int64_t offset;  ///< Of the values.
    std::size_t values;
  };

  void open_in(const std::filesystem::path& folder);
  void recover();
  bool read_at(std::int64_t offset, std::span<std::byte> bytes) const;
  std::vector<double> read_values(std::int64_t offset, std::size_t count) const;
  void write(std::span<const std::byte> bytes);
  [[noreturn]] void fail(const std::string& action) const;

  std::string signature_;
  int width_;
  Overwrite overwrite_;
  std::filesystem::path path_;
  std::unique_ptr<std::FILE, int (*)(std::FILE*)> file_{nullptr, std::fclose};
  std::int64_t size_ = 0;
  std::vector<Extent> extents_;
};

}  // namespace taufold::output

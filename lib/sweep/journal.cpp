#include "sweep/journal.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/file.h>
#include <unistd.h>

#include <bit>
#include <cerrno>
#include <cstdlib>

#include "result/checksum.hpp"
#include "sweep/build_digest.hpp"

namespace taufold::sweep {
namespace {

std::string journal_heading(const std::string& signature) {
  return fmt::format("{}build {:016x}\n", signature, build_digest());
}

bool begins_with(const results::Descriptor& file, const std::string& text) {
  std::string found(text.size(), ' ');
  return file.read_at(0, std::as_writable_bytes(std::span(found))) && found == text;
}

}  // namespace

Journal::Journal(const std::string& signature, int width)
    : heading_(journal_heading(signature)), width_(width) {
  const char* folder = std::getenv("TMPDIR");
  path_ = std::filesystem::path(folder != nullptr && *folder != '\0' ? folder : "/tmp") / "taufold-XXXXXX";
  std::string name = path_.string();
  file_ = results::Descriptor(mkostemp(name.data(), O_CLOEXEC));
  if (!file_) fail("make");
  unlink(name.c_str());
  write_heading();
}

Journal::Journal(const std::string& signature, int width, std::filesystem::path path, bool may_discard)
    : heading_(journal_heading(signature)), width_(width), path_(std::move(path)) {
  std::error_code ignored;
  std::filesystem::create_directories(path_.parent_path(), ignored);
  open_locked(O_RDWR | O_CREAT);
  if (begins_with(file_, heading_)) return;
  if (begins_with(file_, signature) && lseek(file_.number(), 0, SEEK_END) > end_ && !may_discard) {
    throw InputError(
        fmt::format("error: the sweep in '{}' was begun by a different version of taufold; finish it with "
                    "that one, or use `overwrite` to begin again",
                    path_.parent_path().string()));
  }
  unlink(path_.c_str());
  open_locked(O_RDWR | O_CREAT | O_EXCL);
  write_heading();
}

// Where there are locks, they save a second run from repeating the work.
void Journal::open_locked(int flags) {
  file_ = results::Descriptor::open(path_, flags);
  if (file_ ? flock(file_.number(), LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK : errno == EEXIST)
    throw InputError(fmt::format("error: another sweep is running in '{}'", path_.parent_path().string()));
  if (!file_) fail("write");
}

void Journal::write_heading() {
  if (!file_.write_at(0, std::as_bytes(std::span(heading_)))) fail("write");
}

void Journal::recover(const std::function<bool()>& cancelled) {
  const std::int64_t length = lseek(file_.number(), 0, SEEK_END);
  for (std::uint64_t rows = 0; file_.read_at(end_, std::as_writable_bytes(std::span(&rows, 1)));) {
    if ((cancelled && cancelled()) || rows > static_cast<std::uint64_t>(length) / sizeof(double) / width_)
      return;
    const Extent extent{end_, rows};
    auto values = read_columns(extent, 0, width_);
    if (!values) return;
    add(extent, {width_, std::move(*values)});
  }
}

void Journal::append(const CellBlock& block) {
  const Extent extent{end_, block.rows()};
  std::vector<std::uint64_t> words{extent.rows};
  words.reserve(1 + block.values.size() + width_);
  for (int column = 0; column < width_; ++column) {
    for (const double value : block.column(column)) words.push_back(std::bit_cast<std::uint64_t>(value));
    words.push_back(checksum_of(block.column(column), extent.column_offset(column)));
  }
  if (!file_.write_at(end_, std::as_bytes(std::span(words)))) fail("write");
  add(extent, block);
}

void Journal::add(const Extent& extent, const CellBlock& block) {
  extents_.push_back(extent);
  tally_.add(block);
  end_ = extent.column_offset(width_);
}

std::uint64_t Journal::checksum_of(std::span<const double> column, std::int64_t offset) const {
  return results::checksum(std::as_bytes(column),
                           results::checksum(std::as_bytes(std::span(heading_)), offset));
}

std::optional<std::vector<double>> Journal::read_columns(const Extent& extent, int first, int count) const {
  std::vector<double> stored(count * (extent.rows + 1));
  if (!file_.read_at(extent.column_offset(first), std::as_writable_bytes(std::span(stored)))) return {};
  std::vector<double> values;
  values.reserve(count * extent.rows);
  for (int k = 0; k < count; ++k) {
    const auto column = std::span(stored).subspan(k * (extent.rows + 1), extent.rows);
    const auto checksum = std::bit_cast<std::uint64_t>(stored[k * (extent.rows + 1) + extent.rows]);
    if (checksum != checksum_of(column, extent.column_offset(first + k))) return {};
    values.insert(values.end(), column.begin(), column.end());
  }
  return values;
}

std::vector<double> Journal::require_columns(Cell block, int first, int count) const {
  if (auto values = read_columns(extents_[block], first, count)) return std::move(*values);
  throw InputError(
      fmt::format("error: the sweep's journal, {}, was damaged or cannot be read; run the sweep again to "
                  "compute what is lost",
                  path_.string()));
}

CellBlock Journal::read(Cell block) const { return {width_, require_columns(block, 0, width_)}; }

std::vector<double> Journal::read_column(Cell block, int column) const {
  return require_columns(block, column, 1);
}

void Journal::fail(std::string_view action) const {
  throw InputError(fmt::format("error: cannot {} the sweep's journal, {}: {}", action, path_.string(),
                               results::last_error().message()));
}

}  // namespace taufold::sweep
